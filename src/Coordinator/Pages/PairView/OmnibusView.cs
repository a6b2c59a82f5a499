using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Signals;
using Spa3G.Coordinator.Summaries;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Checks;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Worker.ComponentScan;
using Spa3G.Worker.Omnibus;

namespace Spa3G.Coordinator.Pages.PairView;

/// <summary>One pair's omnibus test, as a scan of all the study's genes gives it.</summary>
/// <param name="Tags">The best SNP pair; empty if there is none.</param>
internal sealed record OmnibusView(PairRow Row, Variant[] Tags, SnpEffect? Effect, DetectableEffect Detectable)
{
    /// <summary>Null unless a curve has refuted it.</summary>
    public required CurvePoint[]? Curve { get; init; }

    /// <param name="genesLeftOut">Those that the threshold counts beside the study's.</param>
    public static OmnibusView Of(
        TraitModels models,
        WorkingModel model,
        SignalChecks checks,
        GenePair pair,
        long genesLeftOut,
        ILinearAlgebra algebra
    )
    {
        TraitModel trait = models.Trait(0);
        double alpha = new ScanSettings().Alpha;
        long[] pairs = LeadThresholds.Count(trait.Cohort.Study, trait.Cohort.Set, trait.Fit.Leads, genesLeftOut);
        var plan = new OmnibusPlan(
            trait.Fit.Leads,
            LeadThresholds.Of(pairs, alpha),
            FollowsThresholds: true,
            Reach: 1,
            LeastScreenP: 1,
            TypicalTags: 1
        );
        var row = new PairRow { Gene1 = pair.Gene1, Gene2 = pair.Gene2 };
        var tester = new OmnibusVerdictTester(models, algebra);
        PairFit fit = tester.Test(trait, ref row);
        plan.Adjust(ref row, alpha);
        tester.Judge(trait, fit, row.Threshold, alpha / pairs.Sum(), ref row);
        CheckOutcome outcome = tester.Check(trait, checks, row, row.Threshold, alpha / pairs.Sum());
        row = row.AfterChecks(outcome.Refutation);

        IReadOnlyList<Variant> variants = trait.Cohort.Study.Variants;
        return new OmnibusView(
            row,
            row.Tag1 < 0 ? [] : [variants[row.Tag1], variants[row.Tag2]],
            SnpEffect.OfTags(model, row),
            DetectableEffect.Of(trait.Trait, row.Threshold, row.SnpPairs)
        )
        {
            Curve = outcome.Curve,
        };
    }

    public string Sentences()
    {
        if (double.IsNaN(Row.LogPModel))
        {
            return "The omnibus test could not be run on this pair.";
        }

        string carrier =
            Verdicts.CarriedBy(Row) == "snps"
                ? $"the SNP pair {Tags[0].Name} and {Tags[1].Name}"
                : "the products of the principal components";
        return $"The omnibus test gives p_adjusted {NumberText.ShortP(Row.LogPAdjusted)}, carried by {carrier}. "
            + $"Its verdict is {Verdicts.WithReason(Row)}, "
            + $"at the threshold {NumberText.ShortP(Math.Log(Row.Threshold))} "
            + $"for a pair with {Units.Count(Row.Leads, "lead gene")}. "
            + (Row.Reason == Reason.None ? "" : $"{Row.Reason.Meaning()} ")
            + OmnibusText.Power([Detectable], "these genes");
    }
}
