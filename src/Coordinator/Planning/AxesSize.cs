using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;
using Spa3G.Worker.Blocks;

namespace Spa3G.Coordinator.Planning;

/// <summary>The bytes of axes.bin, from the axes of a few genes.</summary>
internal static class AxesSize
{
    private const int GenesForProbe = 20;
    private const int MostProbes = 64;

    // The lengths of a record's arrays, their padding, and its place in the index.
    private const int RecordBytes = 100;

    /// <param name="rounded">For each gene, whether it will have rounded axes.</param>
    public static long Estimate(Study study, bool[] rounded, int threads)
    {
        double scale = AxesPerGuess(study, threads);
        double bytes = AxesFile.Magic.Length;
        foreach (SampleSet set in study.SampleSets)
        {
            foreach ((int gene, int snps) in set.VaryingSnps.Index())
            {
                int codes = snps * SnpTable.CodesOf(study.Kernel);
                double ofAxis =
                    8.0 * (codes + set.Covariates.Count + 3) + (rounded[gene] ? 2.0 * set.Samples.Length : 0);
                bytes += RecordBytes + 20.0 * snps + scale * GuessedAxes(study, snps) * ofAxis;
            }
        }

        bytes += study.Traits.Sum(trait =>
            (trait.IsDisease ? 32.0 : 24.0) * trait.Values.Length + 8.0 * study.Genes.Count
        );
        return (long)bytes;
    }

    // The number of axes grows about as the root of the SNPs.
    private static double GuessedAxes(Study study, int snps) =>
        Math.Min(AxesSearch.MostAxes, Math.Sqrt(snps * SnpTable.CodesOf(study.Kernel)));

    private static double AxesPerGuess(Study study, int threads)
    {
        var axes = new CohortAxes(new AxesCohort(study, 0));
        int[] varying = [.. Enumerable.Range(0, study.Genes.Count).Where(axes.Cohort.Varies)];
        int[] probed = EvenSample.Of(
            varying,
            Math.Min(MostProbes, (varying.Length + GenesForProbe - 1) / GenesForProbe)
        );
        Crew.For(threads, probed.Length, place => axes.Find(probed[place]));
        double found = probed.Sum(gene => axes.Find(gene)?.Weights.Length ?? 0);
        return probed.Length == 0
            ? 1
            : found / probed.Sum(gene => GuessedAxes(study, axes.Cohort.Set.VaryingSnps[gene]));
    }
}
