using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>The exact products of hard-called SNPs, multiplied as bytes. For one thread.</summary>
internal sealed class CallProducts(SimdWidth width)
{
    // Of packed calls, so four times as many samples.
    private const int ChunkBytes = 1024;
    private const byte LowBits = 0x55;

    private readonly IntegerRows<byte> _left = new();
    private readonly IntegerRows<byte> _right = new();
    private readonly IntegerProducts _products = new(width);
    private readonly byte[] _calls = new byte[ChunkBytes];

    public static bool Serve(AxesCohort cohort, SnpSet snps) =>
        Array.TrueForAll(snps.Variants, variant => !cohort.Study.Genotypes.HardCalls(variant).IsEmpty);

    /// <summary>The mean of the calls, and the length of the centred dosages, which is 0 for a constant SNP.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Mean, double Spread) Moments(AxesCohort cohort, ReadOnlySpan<byte> calls, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        ReadOnlySpan<ulong> outside = MemoryMarshal.Cast<byte, ulong>(cohort.Outside);
        Span<ulong> words = MemoryMarshal.Cast<double, ulong>(work.Take(outside.Length));
        calls.CopyTo(MemoryMarshal.AsBytes(words));
        long ones = 0;
        long twos = 0;
        long missing = 0;
        for (int place = 0; place < words.Length; place++)
        {
            ulong word = words[place] | outside[place];
            ones += BitOperations.PopCount(~word & (word >> 1) & HardCall.LowBits);
            twos += BitOperations.PopCount(~word & ~(word >> 1) & HardCall.LowBits);
            missing += BitOperations.PopCount(word & ~(word >> 1) & HardCall.LowBits);
        }

        long called = cohort.SampleCount - missing;
        long sum = ones + 2 * twos;
        double squares = (ones + 4 * twos) * called - sum * sum;
        return ((double)sum / called, squares > 0 ? Math.Sqrt(squares / called) : 0);
    }

    /// <summary>Of the centred dosages. Of one set with itself, only the lower triangle means anything.</summary>
    /// <param name="products">Zeros at first.</param>
    public void Fill(AxesCohort cohort, SnpSet rows, SnpSet columns, Matrix products, Scratch work)
    {
        bool isGram = ReferenceEquals(rows, columns);
        MissingCallTerms.Fill(cohort, rows, columns, products, work);
        for (int start = 0; start < cohort.Outside.Length; start += ChunkBytes)
        {
            Decode(cohort, rows, start, _left);
            if (!isGram)
            {
                Decode(cohort, columns, start, _right);
            }

            _products.AddTo(products, _left, isGram ? _left : _right);
        }

        for (int row = 0; row < rows.Count; row++)
        {
            Vectors.AddScaled(-cohort.SampleCount * rows.Means[row], columns.Means, products.Row(row));
        }
    }

    // A missing call and a sample outside the cohort count as 0. The samples' order does not matter to a product.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Decode(AxesCohort cohort, SnpSet snps, int start, IntegerRows<byte> side)
    {
        int bytes = Math.Min(ChunkBytes, cohort.Outside.Length - start);
        ReadOnlySpan<Vector256<ushort>> outside = Wide(cohort.Outside.AsSpan(start, bytes));
        ReadOnlySpan<Vector256<ushort>> calls = Wide(_calls);
        Vector256<ushort> lowBits = Vector256.Create(LowBits).AsUInt16();
        Vector256<ushort> oneCall = Vector256.Create((byte)3).AsUInt16();
        side.Resize(snps.Count, 4 * bytes);
        for (int snp = 0; snp < snps.Count; snp++)
        {
            ReadOnlySpan<byte> packed = cohort.Study.Genotypes.HardCalls(snps.Variants[snp])[start..];
            packed[..Math.Min(bytes, packed.Length)].CopyTo(_calls);
            Span<Vector256<ushort>> target = Wide(side.Row(snp));
            for (int place = 0; place < outside.Length; place++)
            {
                Vector256<ushort> codes = calls[place] | outside[place];
                Vector256<ushort> carriers = Vector256.AndNot(lowBits, codes);
                Vector256<ushort> dosages = (carriers << 1) - (carriers & (codes >> 1));
                target[4 * place] = dosages & oneCall;
                target[4 * place + 1] = (dosages >> 2) & oneCall;
                target[4 * place + 2] = (dosages >> 4) & oneCall;
                target[4 * place + 3] = (dosages >> 6) & oneCall;
            }
        }
    }

    private static Span<Vector256<ushort>> Wide(Span<byte> bytes) => MemoryMarshal.Cast<byte, Vector256<ushort>>(bytes);
}
