using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Shards;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Runs;
using Spa3G.Worker.Blocks;

namespace Spa3G.Coordinator.Summaries;

/// <summary>
/// What the log and the report say of a test's thresholds and power. Most tests have Bonferroni's alone.
/// </summary>
internal class ThresholdText
{
    /// <summary>Of the one threshold that every trait has.</summary>
    public virtual string Name => "Bonferroni threshold";

    /// <summary>Follows the cut up to which pairs are kept.</summary>
    public virtual string AlsoKept => "";

    public static ThresholdText Of(DecidingTest test) =>
        test.Kind == ScreenKind.Omnibus ? new OmnibusText() : new ThresholdText();

    public static string Short(double p) => NumberText.ShortP(Math.Log(p));

    /// <summary>All of one trait's thresholds.</summary>
    public virtual string Values(TraitSummary trait) => Short(trait.GenomeWideP);

    /// <summary>The same with their name. It is followed by "on p_model".</summary>
    public virtual string Named(TraitSummary trait) => $"{Name} {Values(trait)}";

    /// <summary>Null if the test does not tell what it could have found.</summary>
    public virtual string? Power(List<TraitSummary> traits) => null;

    /// <summary>For the methods paragraph: how the thresholds were set.</summary>
    public virtual string Methods(FinishedRun run, List<TraitSummary> traits)
    {
        bool areAlike = traits.TrueForAll(trait => trait.Plan.Pairs == traits[0].Plan.Pairs);
        return $"A Bonferroni correction of α = {NumberText.Text(run.Settings.Alpha)} over {run.Significance.Pairs} "
            + $"set {run.Significance.Threshold}{(areAlike ? $" (p ≤ {Values(traits[0])})" : "")}"
            + (traits.Count == 1 ? ". " : ", for each trait separately. ");
    }

    /// <summary>For the methods paragraph, after "was called supported if it".</summary>
    public virtual string Passed(Significance significance) =>
        $"passed {significance.Threshold} under both the model's variance and a sandwich variance, "
        + "and reached the square root of that threshold";
}
