using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Kinship;

/// <summary>
/// Eight SNPs at a chunk of samples, as two bytes a sample. A byte holds four calls, so one addition by way of a table
/// of its 256 values does the work of four multiplications. For one thread.
/// </summary>
internal sealed class SnpOctet(IGenotypes genotypes, int samples)
{
    public const int Snps = 8;

    /// <summary>A chunk is a multiple of this.</summary>
    public const int SampleStep = 32;

    private const int Codes = 4;
    private const int Nibbles = 16;
    private const int Bytes = 256;

    private readonly ulong[] _words = new ulong[Snps * samples / SampleStep];
    private readonly float[] _values = new float[Snps * Codes];
    private readonly LaneArray _tables = new(2 * Bytes);

    // By the calls of each pair of SNPs.
    private readonly LaneArray _pairs = new(Snps / 2 * Nibbles);

    private ReadOnlySpan<byte> Calls => MemoryMarshal.AsBytes(_words.AsSpan());

    /// <summary>A sample's place in a chunk, in the order that regrouping the calls leaves.</summary>
    public static int SlotOf(int sample, int samples) => sample % 4 * (samples / 4) + sample / 4;

    /// <param name="snps">Up to eight. The rest count as zeros.</param>
    public void Load(ReadOnlySpan<KinshipSnp> snps, int firstSample)
    {
        int rowBytes = samples / 4;
        Array.Clear(_values);
        for (int snp = 0; snp < snps.Length; snp++)
        {
            ReadOnlySpan<byte> calls = snps[snp].Rounded ?? genotypes.HardCalls(snps[snp].Variant);
            Span<byte> row = MemoryMarshal.AsBytes(_words.AsSpan()).Slice(snp * rowBytes, rowBytes);
            calls = calls[(firstSample / 4)..];
            calls[..Math.Min(calls.Length, rowBytes)].CopyTo(row);
            for (int code = 0; code < Codes; code++)
            {
                _values[snp * Codes + code] = snps[snp].Standardized(code);
            }
        }

        // Calls left over from other SNPs would change the order of the sums.
        MemoryMarshal.AsBytes(_words.AsSpan())[(snps.Length * rowBytes)..].Clear();
        Regroup(_words.AsSpan(0, _words.Length / 2));
        Regroup(_words.AsSpan(_words.Length / 2));
    }

    /// <summary>Adds each SNP's product with the entries to its score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddScores(ReadOnlySpan<Vector512<float>> entries, Span<Vector512<float>> scores)
    {
        Span<Vector512<float>> tables = _tables.All;
        tables.Clear();
        ref Vector512<float> first = ref tables[0];
        ref Vector512<float> second = ref tables[Bytes];
        ReadOnlySpan<byte> firstCalls = Calls[..entries.Length];
        ReadOnlySpan<byte> secondCalls = Calls.Slice(samples, entries.Length);
        for (int slot = 0; slot < entries.Length; slot++)
        {
            Vector512<float> entry = entries[slot];
            Unsafe.Add(ref first, firstCalls[slot]) += entry;
            Unsafe.Add(ref second, secondCalls[slot]) += entry;
        }

        Span<Vector512<float>> pairs = _pairs.All;
        pairs.Clear();
        for (int place = 0; place < tables.Length; place++)
        {
            pairs[LowPair(place)] += tables[place];
            pairs[HighPair(place)] += tables[place];
        }

        for (int place = 0; place < pairs.Length; place++)
        {
            int snp = place / Nibbles * 2;
            scores[snp] += pairs[place] * _values[snp * Codes + place % Codes];
            scores[snp + 1] += pairs[place] * _values[(snp + 1) * Codes + place / Codes % Codes];
        }
    }

    /// <summary>Adds the SNPs times their scores to the entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddImages(ReadOnlySpan<Vector512<float>> scores, Span<Vector512<float>> entries)
    {
        Span<Vector512<float>> pairs = _pairs.All;
        for (int place = 0; place < pairs.Length; place++)
        {
            int snp = place / Nibbles * 2;
            Vector512<float> ofFirst = scores[snp] * _values[snp * Codes + place % Codes];
            pairs[place] = ofFirst + scores[snp + 1] * _values[(snp + 1) * Codes + place / Codes % Codes];
        }

        Span<Vector512<float>> tables = _tables.All;
        for (int place = 0; place < tables.Length; place++)
        {
            tables[place] = pairs[LowPair(place)] + pairs[HighPair(place)];
        }

        ref Vector512<float> first = ref tables[0];
        ref Vector512<float> second = ref tables[Bytes];
        ReadOnlySpan<byte> firstCalls = Calls[..entries.Length];
        ReadOnlySpan<byte> secondCalls = Calls.Slice(samples, entries.Length);
        for (int slot = 0; slot < entries.Length; slot++)
        {
            entries[slot] += Unsafe.Add(ref first, firstCalls[slot]) + Unsafe.Add(ref second, secondCalls[slot]);
        }
    }

    // The two places among the pairs that a place in the tables is made of.
    private static int LowPair(int place) => (place >> 8) * 2 * Nibbles + (place & 15);

    private static int HighPair(int place) => (place >> 8) * 2 * Nibbles + Nibbles + ((place >> 4) & 15);

    // Four rows hold a SNP each, with four samples in a byte. Afterwards a byte holds one sample's four SNPs.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Regroup(Span<ulong> rows)
    {
        const ulong EvenCalls = 0x3333_3333_3333_3333;
        const ulong EvenNibbles = 0x0f0f_0f0f_0f0f_0f0f;
        int length = rows.Length / 4;
        for (int word = 0; word < length; word++)
        {
            (ulong a, ulong b) = Exchange(rows[word], rows[length + word], 2, EvenCalls);
            (ulong c, ulong d) = Exchange(rows[2 * length + word], rows[3 * length + word], 2, EvenCalls);
            (rows[word], rows[2 * length + word]) = Exchange(a, c, 4, EvenNibbles);
            (rows[length + word], rows[3 * length + word]) = Exchange(b, d, 4, EvenNibbles);
        }
    }

    // Swaps the first word's odd fields with the second's even ones.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (ulong First, ulong Second) Exchange(ulong first, ulong second, int fieldBits, ulong evenFields)
    {
        ulong differences = ((first >> fieldBits) ^ second) & evenFields;
        return (first ^ (differences << fieldBits), second ^ differences);
    }
}
