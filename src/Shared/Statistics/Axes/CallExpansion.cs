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

    // Samples that the cohort skips are multiplied too, which costs more than it saves where they are the most.
    private const double LeastDensity = 0.5;

    /// <summary>Fills in the product for the first samples, and returns how many: none where it cannot serve.</summary>
    public static int Fill(SimdWidth width, AxesCohort cohort, SnpSet snps, Matrix loadings, Matrix rows, Scratch work)
    {
        IGenotypes genotypes = cohort.Study.Genotypes;
        int spanned = cohort.Set.Samples[^1] + 1 - cohort.Set.Samples[0];
        if (
            width == SimdWidth.Portable
            || cohort.SampleCount < LeastDensity * spanned
            || cohort.Study.Kernel != KernelKind.AlleleMatching
            || Array.Exists(snps.Variants, variant => genotypes.HardCalls(variant).IsEmpty)
        )
        {
            return 0;
        }

        int done = cohort.SampleCount - cohort.SampleCount % SnpSet.PatchSamples;
        for (int first = 0; first < done; first += SnpSet.PatchSamples)
        {
            using Scratch.Frame frame = work.Enter();
            ReadOnlySpan<int> samples = cohort.Set.Samples.AsSpan(first, SnpSet.PatchSamples);
            int firstWord = samples[0] / WordSamples;
            Matrix words = work.Take(snps.Count, samples[^1] / WordSamples + 1 - firstWord);
            for (int snp = 0; snp < snps.Count; snp++)
            {
                ReadOnlySpan<byte> calls = genotypes.HardCalls(snps.Variants[snp])[(firstWord * sizeof(ulong))..];
                Span<byte> target = MemoryMarshal.AsBytes(words.Row(snp));
                calls[..Math.Min(calls.Length, target.Length)].CopyTo(target);
            }

            Matrix sums =
                width == SimdWidth.Avx512
                    ? RegisterCallProduct.Multiply(loadings, snps.Means, words, work)
                    : PanelCallProduct.Multiply(loadings, snps.Means, words, work);
            Pick(sums, samples, firstWord * WordSamples, rows.SliceColumns(first, samples.Length));
        }

        return done;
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
