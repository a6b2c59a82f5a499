using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Preparation;

/// <summary>The bytes of axes.bin, from the axes of a few genes.</summary>
internal static class AxesSize
{
    private const int GenesForProbe = 20;
    private const int MostProbes = 64;

    // The lengths of a record's arrays, their padding, and its place in the index.
    private const int RecordBytes = 100;

    /// <param name="axisCounts">From <see cref="GuessAxes"/>.</param>
    public static long Estimate(Study study, AxesContent content, double[] axisCounts)
    {
        double bytes = AxesFile.MagicBytes;
        foreach ((int index, SampleSet set) in study.SampleSets.Index())
        {
            double samples = content is { WithTags: true, Permuted: false }
                ? ScreenedSamples(study, index)
                : set.Samples.Length;
            foreach ((int gene, int snps) in set.VaryingSnps.Index())
            {
                int codes = snps * SnpTable.CodesOf(study.Kernel);
                double ofAxis = 8.0 * (codes + set.Covariates.Count + 3) + (content.Rounded[gene] ? 2 * samples : 0);
                double tags = content.WithTags ? RecordBytes + codes / 2.0 * (20 + 8 * set.Covariates.Count) : 0;
                bytes += RecordBytes + tags + 20.0 * snps + axisCounts[gene] * ofAxis;
            }
        }

        bytes += study.Traits.Sum(trait =>
            (trait.IsDisease ? 32.0 : 24.0) * trait.Values.Length
            + (content.Kinship == KinshipSource.None ? 8.0 : 16.0) * study.Genes.Count
        );
        return (long)bytes;
    }

    public static double[] GuessAxes(Study study, AxesContent content, int threads, KeptWork? kept)
    {
        var axes = new CohortAxes(new AxesCohort(study, 0)) { WithTags = content.WithTags };
        int traits = study.Traits.Count(trait => trait.SampleSet == 0);
        int[] varying = [.. Enumerable.Range(0, study.Genes.Count).Where(axes.Cohort.Varies)];
        int[] probed = EvenSample.Of(
            varying,
            Math.Min(MostProbes, (varying.Length + GenesForProbe - 1) / GenesForProbe)
        );
        int[] found = new int[probed.Length];
        Crew.For(threads, probed.Length, place =>
            found[place] = (PreparedGene.Find(kept, axes, probed[place], traits)?.Recipe ?? axes.Find(probed[place]))
                ?.Weights
                .Length
                ?? 0
        );
        double scale =
            probed.Length == 0
                ? 1
                : found.Sum() / probed.Sum(gene => GuessedAxes(study, axes.Cohort.Set.VaryingSnps[gene]));
        return
        [
            .. study.Genes.Select(gene =>
                Math.Min(AxesSearch.MostAxes, scale * GuessedAxes(study, gene.Variants.Length))
            ),
        ];
    }

    // Of the omnibus scan: each trait reads a share of its own, as if they were unrelated.
    private static double ScreenedSamples(Study study, int set)
    {
        int samples = study.SampleSets[set].Samples.Length;
        double unread = 1;
        foreach (Trait trait in study.Traits.Where(trait => trait.SampleSet == set))
        {
            double rarer = trait.IsDisease ? 1 - (double)trait.LargestTie / samples : 0;
            double share = trait.IsDisease ? Math.Min(ScreenSamples.Information, 5 * rarer) : 1.0 / 3;
            unread *= 1 - Math.Clamp((double)ScreenSamples.Fewest / samples, share, 1);
        }

        return samples * (1 - unread);
    }

    // The number of axes grows about as the root of the SNPs.
    private static double GuessedAxes(Study study, int snps) =>
        Math.Min(AxesSearch.MostAxes, Math.Sqrt(snps * SnpTable.CodesOf(study.Kernel)));
}
