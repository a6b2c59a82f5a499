using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>
/// A gene's SNPs that vary in a cohort. Their codes are never held whole: they are decoded a patch at a time, so a
/// gene's width and the cohort's size do not multiply in memory.
/// </summary>
/// <param name="Means">Of the dosages; a missing call stands for it.</param>
/// <param name="Spreads">The lengths of the centred dosages.</param>
public sealed record SnpSet(int[] Variants, double[] Means, double[] Spreads)
{
    // A patch of this many SNPs and samples stays in the L2 cache.
    internal const int PatchSnps = 48;
    internal const int PatchSamples = 960;

    internal delegate void PatchUse(int firstCode, int firstSample, Matrix codes);

    public int Count => Variants.Length;

    public static SnpSet Of(AxesCohort cohort, int[] variants, Scratch work)
    {
        List<int> varying = [];
        List<double> means = [];
        List<double> spreads = [];
        foreach (int variant in variants)
        {
            (double mean, double spread) = Moments(cohort, variant, work);
            if (spread > 0)
            {
                varying.Add(variant);
                means.Add(mean);
                spreads.Add(spread);
            }
        }

        return new SnpSet([.. varying], [.. means], [.. spreads]);
    }

    public SnpSet Slice(int start, int count) =>
        new(
            Variants.AsSpan(start, count).ToArray(),
            Means.AsSpan(start, count).ToArray(),
            Spreads.AsSpan(start, count).ToArray()
        );

    public SnpSet Pick(int[] snps) =>
        new(
            Array.ConvertAll(snps, snp => Variants[snp]),
            Array.ConvertAll(snps, snp => Means[snp]),
            Array.ConvertAll(snps, snp => Spreads[snp])
        );

    /// <summary>Adds the products of the study's codes with some vectors, one row a code.</summary>
    internal void AddProducts(AxesCohort cohort, Matrix vectors, Matrix sums, Scratch work)
    {
        if (vectors.Rows > 0)
        {
            ForEachPatch(cohort, cohort.Study.Kernel, work, (code, sample, patch) =>
                RowProducts.Best.Add(
                    patch,
                    vectors.SliceColumns(sample, patch.Columns),
                    sums.SliceRows(code, patch.Rows)
                )
            );
        }
    }

    /// <summary>Hands over every patch of the codes, from a sample on.</summary>
    internal void ForEachPatch(AxesCohort cohort, KernelKind kernel, Scratch work, PatchUse use, int firstSample = 0)
    {
        using Scratch.Frame frame = work.Enter();
        int codesPerSnp = SnpTable.CodesOf(kernel);
        Matrix buffer = work.Take(PatchSnps * codesPerSnp, Math.Min(PatchSamples, cohort.SampleCount));
        for (int sample = firstSample; sample < cohort.SampleCount; sample += PatchSamples)
        {
            int samples = Math.Min(PatchSamples, cohort.SampleCount - sample);
            for (int snp = 0; snp < Count; snp += PatchSnps)
            {
                Matrix patch = buffer.Slice(0, 0, Math.Min(PatchSnps, Count - snp) * codesPerSnp, samples);
                Decode(cohort, kernel, snp, sample, patch, work);
                use(snp * codesPerSnp, sample, patch);
            }
        }
    }

    /// <summary>
    /// Fills in the kernel's codes less those of the mean dosage, one row a code and one column a sample. Under allele
    /// matching these are the centred dosages.
    /// </summary>
    public void Decode(AxesCohort cohort, KernelKind kernel, int firstSnp, int firstSample, Matrix codes, Scratch work)
    {
        int codesPerSnp = SnpTable.CodesOf(kernel);
        for (int code = 0; code < codes.Rows; code += codesPerSnp)
        {
            int snp = firstSnp + code / codesPerSnp;
            cohort.Read(Variants[snp], firstSample, codes.Row(code), work);
            Centre(codes.Row(code), Means[snp]);
            if (kernel == KernelKind.Ibs)
            {
                SplitCopies(codes.Row(code), codes.Row(code + 1), Means[snp]);
            }
        }
    }

    /// <summary>One variant's centred dosages from a single reading, for a quick look.</summary>
    public static void ReadCentred(AxesCohort cohort, int variant, Span<double> dosages, Scratch work)
    {
        cohort.Read(variant, 0, dosages, work);
        SnpTable.FillMissing(dosages, sizes: default, out double mean, out _);
        Centre(dosages, mean);
    }

    /// <summary>A missing call stands for the mean.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector256<double> Centred(Vector256<double> dosages, Vector256<double> mean) =>
        Vector256.AndNot(dosages - mean, Vector256.IsNaN(dosages));

    private static (double Mean, double Spread) Moments(AxesCohort cohort, int variant, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        if (cohort.Study.Genotypes.HardCalls(variant) is { IsEmpty: false } calls)
        {
            return CallProducts.Moments(cohort, calls, work);
        }

        Span<double> dosages = work.Take(cohort.SampleCount);
        cohort.Read(variant, 0, dosages, work);
        bool varies = SnpTable.FillMissing(dosages, sizes: default, out double mean, out double spread);
        return (mean, varies ? spread : 0);
    }

    private static void Centre(Span<double> dosages, double mean)
    {
        Span<Vector256<double>> fours = MemoryMarshal.Cast<double, Vector256<double>>(dosages);
        Vector256<double> means = Vector256.Create(mean);
        foreach (ref Vector256<double> four in fours)
        {
            four = Centred(four, means);
        }

        foreach (ref double dosage in dosages[(4 * fours.Length)..])
        {
            dosage = double.IsNaN(dosage) ? 0 : dosage - mean;
        }
    }

    // The two codes of SnpTable.Encode, from the centred dosages in the first.
    private static void SplitCopies(Span<double> first, Span<double> second, double mean)
    {
        for (int i = 0; i < first.Length; i++)
        {
            double dosage = first[i] + mean;
            first[i] = 2 * Math.Min(dosage, 1) - 2 * Math.Min(mean, 1);
            second[i] = 2 * Math.Max(dosage, 1) - 2 * Math.Max(mean, 1);
        }
    }
}
