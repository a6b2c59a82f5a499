using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Shards;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Coordinator.Summaries;

/// <summary>What the log, the report and `pair` say of the omnibus test's thresholds and power.</summary>
internal sealed class OmnibusText : ThresholdText
{
    // An interaction that explains more than this would be far larger than those known in people.
    private const double LargeShare = 0.02;
    private const double LargeOddsRatio = 2;

    public override string Name => "Threshold without lead genes";

    public override string AlsoKept => ", or the pair's threshold";

    public override string Named(TraitSummary trait) => $"Threshold {Values(trait)},";

    public override string Power(List<TraitSummary> traits) =>
        Power(
            [.. traits.Select(trait => trait.Detectable!)],
            "two typical genes without main effects",
            hasHits: traits.Exists(trait => trait.Significant > 0)
        );

    public override string Passed(Significance significance) =>
        "passed its threshold, and reached that or the square root of Bonferroni's threshold";

    /// <summary>As in "1.6e-10, or 2e-8 with one lead gene and 1e-5 with two".</summary>
    public override string Values(TraitSummary trait)
    {
        OmnibusPlan plan = trait.Plan.Omnibus!;
        string[] p = Array.ConvertAll(plan.Thresholds, Short);
        return plan.Leads.Length switch
        {
            0 => p[0],
            1 => $"{p[0]}, or {p[1]} with the lead gene",
            _ => $"{p[0]}, or {p[1]} with one lead gene and {p[2]} with two",
        };
    }

    /// <summary>For one trait, or for the best and the worst of several.</summary>
    public static string Power(IReadOnlyList<DetectableEffect> effects, string genes, bool hasHits)
    {
        double[] shares = [.. effects.Select(effect => effect.Share).Where(double.IsFinite)];
        double[] ratios = [.. effects.Select(effect => effect.OddsRatio).Where(double.IsFinite)];
        string power = $"{100 * DetectableEffect.Power}% power";
        string none = $"no interaction of one SNP pair has {power}, however large.";
        int hopeless = effects.Count(effect => !effect.Exists);
        if (hopeless == effects.Count)
        {
            return $"At this size and threshold, {none}{(hasHits ? "" : " The lack of a hit excludes nothing.")}";
        }

        List<string> needs = [];
        if (shares.Length > 0)
        {
            string range = Range(shares, share => $"{100 * share:g2}%");
            needs.Add($"explain {range} of the variance that the covariates and the background leave");
        }

        if (ratios.Length > 0)
        {
            string range = Range(ratios, ratio => $"{ratio:F2}");
            needs.Add($"have an odds ratio of {range} at allele frequencies of {DetectableEffect.Frequency}");
        }

        bool isWeak = shares.All(share => share > LargeShare) && ratios.All(ratio => ratio > LargeOddsRatio);
        string consequence = hasHits
            ? "smaller ones will have been missed"
            : "the lack of a hit excludes almost nothing";
        return $"For {power}, the interaction of one SNP pair in {genes} must {string.Join(", or ", needs)}."
            + (hopeless > 0 ? $" For {Units.Count(hopeless, "trait")}, {none}" : "")
            + (isWeak ? $" That is a very large interaction, so {consequence}." : "");
    }

    /// <summary>For the methods paragraph: the first pass, the thresholds and the power.</summary>
    public override string Methods(FinishedRun run, List<TraitSummary> traits)
    {
        var test = (ComponentTest)run.Test;
        string firstPass = traits.Exists(trait => test.Screens(run.Manifest.Plan.Traits[trait.Index]))
            ? "Pairs were chosen for these tests by a first pass in integer arithmetic, which can miss a few. "
            : "Every pair was tested. ";
        string alpha = $"α = {NumberText.Text(run.Settings.Alpha)}";
        string sharing = traits.Exists(trait => trait.Plan.LeadGenes is [_, ..])
            ? "Lead genes had a significant main effect and were the best of their signal. "
                + $"Half of {alpha} was shared by {run.Significance.Pairs}, a quarter by those with a lead gene, and a "
                + "quarter by those with two; a share without pairs went to all. "
            : $"A Bonferroni correction shared {alpha} among {run.Significance.Pairs}. ";
        string scaling =
            run.Settings.Permutations > 0 && traits[0].PermutationThreshold > 0
                ? $"The thresholds were then scaled to a family-wise error of {alpha} in the permutations. "
                : "";
        string thresholds =
            traits.Count == 1 ? $"The threshold was {Values(traits[0])}. " : "Each trait had its own thresholds. ";
        return $"{firstPass}{sharing}{scaling}{thresholds}"
            + "The adjusted p-value is α times a pair's p-value over its threshold. "
            + $"{Power(traits)} ";
    }

    private static string Range(double[] values, Func<double, string> text) =>
        string.Join(" to ", new[] { values.Min(), values.Max() }.Select(text).Distinct());
}
