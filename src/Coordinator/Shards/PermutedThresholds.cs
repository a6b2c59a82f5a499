using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Worker.Deciding;

namespace Spa3G.Coordinator.Shards;

/// <summary>
/// Scales an omnibus scan's thresholds by the factor that gives its permutations a family-wise error of alpha. That is
/// known only once every block is done, so the shards hold the thresholds before it.
/// </summary>
internal static class PermutedThresholds
{
    public static bool Apply(Manifest manifest) =>
        manifest.Settings.Permutations > 0 && DecidingTests.Of(manifest.Settings.Screen).ScalesThresholds;

    public static ScanPlan Scale(RunFolder folder)
    {
        ScanPlan plan = folder.Manifest.Plan;
        ScanSettings settings = folder.Manifest.Settings;
        TraitPlan[] traits = [.. plan.Traits];
        foreach (IGrouping<int, Block> batch in plan.Blocks.GroupBy(block => block.Batch))
        {
            var minima = plan.Batches[batch.Key]
                .Traits.ToDictionary(trait => trait, _ => new double[settings.Permutations]);
            foreach (TraitSample sample in batch.SelectMany(block => folder.Shards.ReadSamples(block.Index)))
            {
                sample.Lower(minima[sample.Trait]);
            }

            foreach ((int trait, double[] minLogP) in minima)
            {
                double threshold = new PermutationNull(minLogP, traits[trait].PermutationCut).Threshold(settings.Alpha);
                traits[trait] = Scaled(traits[trait], threshold);
            }
        }

        return plan with
        {
            Traits = traits,
        };
    }

    /// <summary>Returns the rows that the scaled thresholds keep. Their hits are left without a verdict.</summary>
    public static Span<PairRow> Restate(Span<PairRow> rows, ScanPlan scaled, double alpha)
    {
        int kept = 0;
        for (int place = 0; place < rows.Length; place++)
        {
            PairRow row = rows[place];
            TraitPlan plan = scaled.Traits[row.Trait].For(row.Genes);
            if (!row.HasFailed && !plan.Keeps(row.LogPModel))
            {
                continue;
            }

            plan.Omnibus!.Adjust(ref row, alpha);
            if (row.Status is PairStatus.Ok or PairStatus.Screened)
            {
                row.Status = plan.FollowsUp(row.LogPModel) ? PairStatus.Ok : PairStatus.Screened;
                row.Verdict = Verdict.Unjudged;
            }

            rows[kept++] = row;
        }

        return rows[..kept];
    }

    // Too few permutations give the threshold 0, and leave the thresholds as they were.
    private static TraitPlan Scaled(TraitPlan plan, double threshold)
    {
        OmnibusPlan omnibus = plan.Omnibus!;
        double factor = threshold > 0 ? threshold / omnibus.Thresholds[0] : 1;
        double[] thresholds = Array.ConvertAll(omnibus.Thresholds, before => Math.Min(1, factor * before));
        return plan with
        {
            FollowUpP = omnibus.FollowsThresholds ? thresholds[0] : plan.FollowUpP,
            Omnibus = omnibus with { Thresholds = thresholds, Reach = 1 },
        };
    }
}
