using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Coordinator.Pages.PairView;

/// <summary>
/// What one pair is held to: the thresholds of a finished run, or of a scan of all the study's genes.
/// </summary>
/// <param name="Scope">The pairs that they correct for, in words.</param>
internal sealed record PairThresholds(double Alpha, long Pairs, OmnibusPlan Omnibus, string Scope)
{
    public double Bonferroni => Alpha / Pairs;

    /// <param name="genesLeftOut">Genes that the study lacks, but that the thresholds must count.</param>
    public static PairThresholds Of(TraitModel trait, double alpha, int genesLeftOut)
    {
        int[] leads = trait.Cohort.Study.Pairs is null ? trait.Fit.Leads : [];
        long[] pairs = LeadThresholds.Count(trait.Cohort.Study, trait.Cohort.Set, leads, genesLeftOut);
        long genes = trait.Cohort.Set.GeneCount + genesLeftOut;
        string which = genesLeftOut > 0 ? "in the gene file" : "that a scan with these options tests";
        return new PairThresholds(
            alpha,
            pairs.Sum(),
            new OmnibusPlan(
                leads,
                LeadThresholds.Of(pairs, alpha),
                FollowsThresholds: true,
                Reach: 1,
                LeastScreenP: 1,
                TypicalTags: 1
            ),
            $"for the {Units.Count(pairs.Sum(), "pair")} of the {genes:N0} genes {which}"
        );
    }

    public static PairThresholds Of(TraitModel trait, FinishedRun run)
    {
        PairThresholds usual = Of(trait, run.Settings.Alpha, genesLeftOut: 0);
        return usual with
        {
            Omnibus = run.Plan.Traits[trait.Index].Omnibus ?? usual.Omnibus,
            Scope = $"for the run's {Units.Count(usual.Pairs, "pair")}",
        };
    }
}
