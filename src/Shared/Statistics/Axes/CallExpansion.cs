using System.Runtime.InteropServices;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>
/// Loadings times centred hard calls, decoded as they are multiplied. It adds in the order of the built-in
/// product of decoded patches, so the two agree to the last bit.
/// </summary>
internal static class CallExpansion
{
    public const int WordSamples = 32;

    // Long enough for the processor to read each SNP's calls ahead, and short enough for the sums to stay in its cache.
    private const int StretchSamples = 3840;

    // Samples that are skipped are multiplied too, unless they are the most. Then the others' calls are gathered.
    private const double LeastDensity = 0.5;

    public static bool Serves(SimdWidth width, Study study, SnpSet snps) =>
        width != SimdWidth.Portable
        && study.Kernel == KernelKind.AlleleMatching
        && !Array.Exists(snps.Variants, variant => study.Genotypes.HardCalls(variant).IsEmpty);

    /// <param name="samples">Ascending, among the study's. Each fills in one of the rows' first columns.</param>
    public static void Fill(
        SimdWidth width,
        IGenotypes genotypes,
        ReadOnlySpan<int> samples,
        SnpSet snps,
        Matrix loadings,
        Matrix rows,
        Scratch work
    )
    {
        for (int first = 0; first < samples.Length; first += StretchSamples)
        {
            using Scratch.Frame frame = work.Enter();
            ReadOnlySpan<int> stretch = samples.Slice(first, Math.Min(StretchSamples, samples.Length - first));
            bool sparse = stretch.Length < LeastDensity * (stretch[^1] + 1 - stretch[0]);
            Matrix words = sparse ? Gather(genotypes, snps, stretch, work) : Copy(genotypes, snps, stretch, work);
            Matrix sums =
                width == SimdWidth.Avx512
                    ? RegisterCallProduct.Multiply(loadings, snps.Means, words, work)
                    : PanelCallProduct.Multiply(loadings, snps.Means, words, work);
            Matrix target = rows.SliceColumns(first, stretch.Length);
            if (sparse)
            {
                sums.Slice(0, 0, target.Rows, target.Columns).CopyTo(target);
            }
            else
            {
                Pick(sums, stretch, stretch[0] / WordSamples * WordSamples, target);
            }
        }
    }

    // The words that hold the samples' calls, one row a SNP.
    private static Matrix Copy(IGenotypes genotypes, SnpSet snps, ReadOnlySpan<int> samples, Scratch work)
    {
        int firstWord = samples[0] / WordSamples;
        Matrix words = work.Take(snps.Count, samples[^1] / WordSamples + 1 - firstWord);
        for (int snp = 0; snp < snps.Count; snp++)
        {
            ReadOnlySpan<byte> calls = genotypes.HardCalls(snps.Variants[snp])[(firstWord * sizeof(ulong))..];
            Span<byte> target = MemoryMarshal.AsBytes(words.Row(snp));
            calls[..Math.Min(calls.Length, target.Length)].CopyTo(target);
        }

        return words;
    }

    // The samples' calls alone, one row a SNP.
    private static Matrix Gather(IGenotypes genotypes, SnpSet snps, ReadOnlySpan<int> samples, Scratch work)
    {
        Matrix words = work.Take(snps.Count, (samples.Length + WordSamples - 1) / WordSamples);
        for (int snp = 0; snp < snps.Count; snp++)
        {
            Span<ulong> target = MemoryMarshal.Cast<double, ulong>(words.Row(snp));
            HardCall.Gather(genotypes.HardCalls(snps.Variants[snp]), samples, target);
        }

        return words;
    }

    // The sums run over the study's samples, of which the cohort may skip some.
    private static void Pick(Matrix sums, ReadOnlySpan<int> samples, int firstSample, Matrix rows)
    {
        for (int axis = 0; axis < rows.Rows; axis++)
        {
            Span<double> source = sums.Row(axis);
            Span<double> target = rows.Row(axis);
            if (samples[^1] - samples[0] == samples.Length - 1)
            {
                source.Slice(samples[0] - firstSample, samples.Length).CopyTo(target);
                continue;
            }

            for (int i = 0; i < samples.Length; i++)
            {
                target[i] = source[samples[i] - firstSample];
            }
        }
    }
}
