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

    public static OmnibusView Of(
        TraitModels models,
        WorkingModel model,
        SignalChecks checks,
        PairRow pair,
        PairThresholds thresholds,
        ILinearAlgebra algebra
    )
    {
        TraitModel trait = models.Trait(pair.Trait);
        var row = new PairRow
        {
            Trait = pair.Trait,
            Gene1 = pair.Gene1,
            Gene2 = pair.Gene2,
        };
        var tester = new OmnibusVerdictTester(models, algebra);
        PairFit fit = tester.Test(trait, ref row);
        thresholds.Omnibus.Adjust(ref row, thresholds.Alpha);
        tester.Judge(trait, fit, row.Threshold, thresholds.Bonferroni, ref row);
        CheckOutcome outcome = tester.Check(trait, checks, row, row.Threshold, thresholds.Bonferroni);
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
            + $"{Verdicts.Explanation(Row)} {WhySnpsAreUntested()}"
            + OmnibusText.Power([Detectable], "these genes", hasHits: Row.Verdict != Verdict.None);
    }

    private string WhySnpsAreUntested() =>
        !double.IsNaN(Row.LogPSnps) ? ""
        : Tags.Length == 0 ? "p_snps is NA, because a gene has no tag SNP. "
        : $"p_snps is NA, because the product of the best tags, {Tags[0].Name} and {Tags[1].Name}, adds nothing to "
            + "their additive and dominance terms: too few combinations of their genotypes occur. ";
}
