using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Preparation.Kinship;

/// <summary>
/// Chooses the SNPs of an iterative kinship fit: all that vary, or an even sample of the common ones.
/// </summary>
internal static class KinshipSnps
{
    /// <summary>More add little to what is known of a relationship.</summary>
    public const int Most = 100_000;

    /// <summary>Fewer miss much of the polygenic part.</summary>
    public const int Fewest = 10_000;

    private const double CommonFrequency = 0.01;
    private const int VariantsInTask = 256;

    // Even of imputed variants, a tenth are common.
    private const int MostExamined = 10 * Most;

    public static KinshipSnp[] Choose(AxesCohort cohort, int most, int threads)
    {
        int[] all = [.. Enumerable.Range(0, cohort.Study.SnpCount)];
        int[][] tasks = [.. EvenSample.Of(all, Math.Min(all.Length, MostExamined)).Chunk(VariantsInTask)];
        var ofTask = new SnpSet[tasks.Length];
        Crew.For(threads, tasks.Length, task => ofTask[task] = SnpSet.Of(cohort, tasks[task], Scratch.OfThread));
        KinshipSnp[] varying =
        [
            .. from snps in ofTask
            from snp in Enumerable.Range(0, snps.Count)
            where !KinshipSnp.IsSingleton(snps.Means[snp], snps.Spreads[snp], cohort.SampleCount)
            select new KinshipSnp(snps.Variants[snp], snps.Means[snp]),
        ];
        KinshipSnp[] chosen = varying.Length > most ? Thin(varying, most) : varying;
        var called = new KinshipSnp?[chosen.Length];
        Crew.For(threads, chosen.Length, snp => called[snp] = WithHardCalls(cohort, chosen[snp]));
        return [.. called.OfType<KinshipSnp>()];
    }

    private static KinshipSnp[] Thin(KinshipSnp[] varying, int most)
    {
        KinshipSnp[] common = Array.FindAll(varying, snp => Math.Min(snp.Mean, 2 - snp.Mean) / 2 >= CommonFrequency);
        KinshipSnp[] candidates = common.Length >= Math.Min(most, Fewest) ? common : varying;
        return EvenSample.Of(candidates, Math.Min(most, candidates.Length));
    }

    // Null if the nearest calls do not vary.
    private static KinshipSnp? WithHardCalls(AxesCohort cohort, KinshipSnp snp)
    {
        if (cohort.Study.Genotypes.HardCalls(snp.Variant) is { IsEmpty: false } hard)
        {
            // Every iteration reads them all, which is too often to decode them.
            return cohort.Study.Originals.Count > 0 ? snp with { Rounded = hard.ToArray() } : snp;
        }

        using Scratch.Frame frame = Scratch.OfThread.Enter();
        Span<double> all = Scratch.OfThread.Take(cohort.Study.SampleIds.Count);
        Span<double> calls = Scratch.OfThread.Take(cohort.SampleCount);
        byte[] packed = new byte[HardCall.Bytes(all.Length)];
        cohort.Study.Genotypes.Read(snp.Variant, firstSample: 0, all);
        for (int i = 0; i < calls.Length; i++)
        {
            int sample = cohort.Set.Samples[i];
            calls[i] = Math.Round(all[sample]);
            HardCall.Set(packed, sample, HardCall.CodeOf(calls[i]));
        }

        return SnpTable.FillMissing(calls, sizes: default, out double mean, out _)
            ? new KinshipSnp(snp.Variant, mean, packed)
            : null;
    }
}
