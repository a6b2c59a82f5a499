using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>
/// What filling the missing calls with their means adds to the products of hard calls. Missing calls are few, so each
/// adds up one sample's calls at all the other SNPs.
/// </summary>
internal static class MissingCallTerms
{
    private const int ChunkBytes = 1024;

    // The sum of so many dosages fits in a byte.
    private const int SamplesAtOnce = 127;

    /// <inheritdoc cref="CallProducts.Fill"/>
    public static void Fill(AxesCohort cohort, SnpSet rows, SnpSet columns, Matrix terms, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        bool isGram = ReferenceEquals(rows, columns);
        bool anyOfRows = Add(cohort, rows, columns, terms, work);
        Matrix ofColumns = isGram ? terms : work.Zeros(columns.Count, rows.Count);
        if (!(isGram ? anyOfRows : Add(cohort, columns, rows, ofColumns, work)))
        {
            return;
        }

        for (int row = 0; row < rows.Count; row++)
        {
            for (int column = 0; column < (isGram ? row + 1 : columns.Count); column++)
            {
                terms[row, column] += ofColumns[column, row];
            }
        }
    }

    // Where both calls are missing, each side adds half. Returns whether any of these SNPs' calls is missing.
    private static bool Add(AxesCohort cohort, SnpSet snps, SnpSet others, Matrix terms, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        int stride = (others.Count + Vector256<byte>.Count - 1) & -Vector256<byte>.Count;
        Span<byte> bySample = MemoryMarshal.AsBytes(work.Take(ChunkBytes * stride / sizeof(double)));
        Span<int> samples = MemoryMarshal.Cast<double, int>(work.Take(2 * ChunkBytes));
        bool any = false;
        for (int start = 0; start < cohort.Outside.Length; start += ChunkBytes)
        {
            bool isTransposed = false;
            for (int snp = 0; snp < snps.Count; snp++)
            {
                int count = FindMissing(Chunk(cohort, snps, snp, start), cohort.Outside.AsSpan(start), samples);
                if (count > 0 && !isTransposed)
                {
                    Transpose(cohort, others, start, bySample, stride);
                    any = isTransposed = true;
                }

                for (int first = 0; first < count; first += SamplesAtOnce)
                {
                    ReadOnlySpan<int> some = samples[first..Math.Min(count, first + SamplesAtOnce)];
                    AddSamples(some, bySample, stride, snps.Means[snp], others.Means, terms.Row(snp));
                }
            }
        }

        return any;
    }

    private static ReadOnlySpan<byte> Chunk(AxesCohort cohort, SnpSet snps, int snp, int start)
    {
        ReadOnlySpan<byte> calls = cohort.Study.Genotypes.HardCalls(snps.Variants[snp])[start..];
        return calls[..Math.Min(ChunkBytes, calls.Length)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int FindMissing(ReadOnlySpan<byte> calls, ReadOnlySpan<byte> outside, Span<int> samples)
    {
        ReadOnlySpan<ulong> whole = MemoryMarshal.Cast<byte, ulong>(calls);
        ReadOnlySpan<ulong> unused = MemoryMarshal.Cast<byte, ulong>(outside);
        ulong last = 0;
        calls[(whole.Length * sizeof(ulong))..].CopyTo(MemoryMarshal.AsBytes(new Span<ulong>(ref last)));
        int count = 0;
        for (int place = 0; place * sizeof(ulong) < calls.Length; place++)
        {
            ulong word = (place < whole.Length ? whole[place] : last) | unused[place];
            for (ulong missing = word & ~(word >> 1) & HardCall.LowBits; missing != 0; missing &= missing - 1)
            {
                samples[count++] = 32 * place + BitOperations.TrailingZeroCount(missing) / 2;
            }
        }

        return count;
    }

    // One row for each four samples, and one column a SNP.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transpose(AxesCohort cohort, SnpSet snps, int start, Span<byte> bySample, int stride)
    {
        // Four SNPs at a time, since scattered stores are what takes the time.
        Span<uint> target = MemoryMarshal.Cast<byte, uint>(bySample);
        for (int snp = 0; snp < snps.Count; snp += 4)
        {
            ReadOnlySpan<byte> first = Chunk(cohort, snps, snp, start);
            ReadOnlySpan<byte> second = Chunk(cohort, snps, Math.Min(snp + 1, snps.Count - 1), start);
            ReadOnlySpan<byte> third = Chunk(cohort, snps, Math.Min(snp + 2, snps.Count - 1), start);
            ReadOnlySpan<byte> fourth = Chunk(cohort, snps, Math.Min(snp + 3, snps.Count - 1), start);
            for (int row = 0, place = snp / 4; row < first.Length; row++, place += stride / 4)
            {
                target[place] = (uint)(first[row] | (second[row] << 8) | (third[row] << 16) | (fourth[row] << 24));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddSamples(
        ReadOnlySpan<int> samples,
        ReadOnlySpan<byte> bySample,
        int stride,
        double mean,
        double[] otherMeans,
        Span<double> terms
    )
    {
        Span<byte> dosages = stackalloc byte[Vector256<byte>.Count];
        Span<byte> missing = stackalloc byte[Vector256<byte>.Count];
        Vector256<byte> oneCall = Vector256.Create((byte)3);
        for (int first = 0; first < terms.Length; first += Vector256<byte>.Count)
        {
            Vector256<byte> sums = default;
            Vector256<byte> counts = default;
            foreach (int sample in samples)
            {
                Vector256<ushort> fours = Vector256.Create(bySample[((sample >> 2) * stride + first)..]).AsUInt16();
                Vector256<byte> codes = (fours >> (2 * (sample & 3))).AsByte() & oneCall;
                sums +=
                    (Vector256.Equals(codes, Vector256<byte>.Zero) & Vector256.Create((byte)2))
                    - Vector256.Equals(codes, Vector256.Create((byte)HardCall.One));
                counts -= Vector256.Equals(codes, Vector256.Create((byte)HardCall.Missing));
            }

            sums.CopyTo(dosages);
            counts.CopyTo(missing);
            for (int lane = 0; lane < Math.Min(dosages.Length, terms.Length - first); lane++)
            {
                terms[first + lane] += mean * (dosages[lane] + 0.5 * otherMeans[first + lane] * missing[lane]);
            }
        }
    }
}
