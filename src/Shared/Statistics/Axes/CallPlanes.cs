using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>
/// Hard calls as bits, so that the product of two SNPs is a count of bits. With x = dosage - 1, and 0 where the call is
/// missing, a SNP has three planes: where x is not 0, where it is -1, and where the call is missing.
/// </summary>
internal readonly struct CallPlanes
{
    private const ulong EvenBits = 0x5555_5555_5555_5555;

    // Planes are padded to whole cache lines, so that no wide load straddles two.
    private const int LineWords = 8;

    private readonly Matrix _planes;
    private readonly Matrix _tallies;
    private readonly int _words;

    private CallPlanes(int snps, int words, Scratch work)
    {
        _planes = work.TakeAligned(snps, 3 * words);
        _tallies = work.Take(snps, 3);
        _words = words;
    }

    /// <summary>The length of each plane.</summary>
    public int Words => _words;

    /// <summary>A word's even bits are its first 32 samples, and its odd bits the next 32.</summary>
    public static ulong[] MaskOf(int[] samples, int studySamples)
    {
        ulong[] mask = new ulong[((studySamples + 63) / 64 + LineWords - 1) / LineWords * LineWords];
        foreach (int sample in samples)
        {
            mask[sample / 64] |= 1UL << (2 * (sample % 32) + sample / 32 % 2);
        }

        return mask;
    }

    /// <summary>In working memory; null if a variant has fractional dosages.</summary>
    public static CallPlanes? Of(IGenotypes genotypes, ReadOnlySpan<int> variants, ulong[] mask, Scratch work)
    {
        foreach (int variant in variants)
        {
            if (genotypes.HardCalls(variant).IsEmpty)
            {
                return null;
            }
        }

        var planes = new CallPlanes(variants.Length, mask.Length, work);
        Span<ulong> codes = MemoryMarshal.Cast<double, ulong>(work.Zeros(2 * mask.Length));
        for (int snp = 0; snp < variants.Length; snp++)
        {
            genotypes.HardCalls(variants[snp]).CopyTo(MemoryMarshal.AsBytes(codes));
            planes.Split(snp, codes, mask);
        }

        return planes;
    }

    /// <summary>
    /// The mean dosage of the calls and the length of the centred dosages, which is 0 for a constant SNP.
    /// </summary>
    public (double Mean, double Spread) Moments(int snp, int samples)
    {
        double called = samples - Missing(snp);
        double squares = _tallies[snp, 0] * called - Sum(snp) * Sum(snp);
        return (1 + Sum(snp) / called, squares > 0 ? Math.Sqrt(squares / called) : 0);
    }

    /// <summary>Adds a SNP's products of x with several others', over the samples of some words.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProducts(int snp, in CallPlanes others, int firstOther, Range words, Span<double> sums)
    {
        ReadOnlySpan<ulong> nonZero = NonZero(snp)[words];
        ReadOnlySpan<ulong> negative = Negative(snp)[words];
        for (int place = 0; place < sums.Length; place++)
        {
            ReadOnlySpan<ulong> otherNonZero = others.NonZero(firstOther + place)[words];
            ReadOnlySpan<ulong> otherNegative = others.Negative(firstOther + place)[words];
            sums[place] += BitCounts.Agreement(SimdWidths.Best, nonZero, otherNonZero, negative, otherNegative);
        }
    }

    /// <summary>Turns the products of x into those of the centred dosages, with missing calls at the mean.</summary>
    /// <param name="products">One row for each of these SNPs, and one column for each of the others. All vary.</param>
    public void Centre(in CallPlanes others, int samples, Matrix products, bool lowerOnly)
    {
        double[] otherMeans = new double[products.Columns];
        for (int other = 0; other < otherMeans.Length; other++)
        {
            otherMeans[other] = others.Mean(other, samples);
        }

        for (int snp = 0; snp < products.Rows; snp++)
        {
            double mean = Mean(snp, samples);
            Span<double> row = products.Row(snp)[..(lowerOnly ? snp + 1 : products.Columns)];
            for (int other = 0; other < row.Length; other++)
            {
                if (others.Missing(other) > 0)
                {
                    row[other] += otherMeans[other] * SumWhere(snp, others.Absent(other));
                }

                if (Missing(snp) > 0)
                {
                    row[other] += mean * others.SumWhere(other, Absent(snp));
                    row[other] +=
                        others.Missing(other) > 0
                            ? mean * otherMeans[other] * BitCounts.Both(others.Absent(other), Absent(snp))
                            : 0;
                }

                row[other] -= samples * mean * otherMeans[other];
            }
        }
    }

    // That of x over the calls.
    private double Mean(int snp, int samples) => Sum(snp) / (samples - Missing(snp));

    private long SumWhere(int snp, ReadOnlySpan<ulong> samples) =>
        BitCounts.Both(NonZero(snp), samples) - 2 * BitCounts.Both(Negative(snp), samples);

    private double Sum(int snp) => _tallies[snp, 0] - 2 * _tallies[snp, 1];

    private double Missing(int snp) => _tallies[snp, 2];

    private Span<ulong> NonZero(int snp) => Plane(snp, 0);

    private Span<ulong> Negative(int snp) => Plane(snp, 1);

    private Span<ulong> Absent(int snp) => Plane(snp, 2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<ulong> Plane(int snp, int plane) =>
        MemoryMarshal.Cast<double, ulong>(_planes.Row(snp).Slice(plane * _words, _words));

    private void Split(int snp, ReadOnlySpan<ulong> codes, ulong[] mask)
    {
        Span<ulong> nonZero = NonZero(snp);
        Span<ulong> negative = Negative(snp);
        Span<ulong> absent = Absent(snp);
        for (int word = 0; word < mask.Length; word++)
        {
            ulong first = codes[2 * word];
            ulong second = codes[2 * word + 1];
            ulong low = (first & EvenBits) | ((second & EvenBits) << 1);
            ulong high = ((first >> 1) & EvenBits) | (second & ~EvenBits);
            nonZero[word] = ~(low ^ high) & mask[word];
            negative[word] = low & high & mask[word];
            absent[word] = low & ~high & mask[word];
        }

        _tallies[snp, 0] = BitCounts.Both(nonZero, mask);
        _tallies[snp, 1] = BitCounts.Both(negative, mask);
        _tallies[snp, 2] = BitCounts.Both(absent, mask);
    }
}
