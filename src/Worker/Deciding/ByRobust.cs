using Spa3G.Shared.Runs;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.Robust;

namespace Spa3G.Worker.Deciding;

/// <summary>--screen robust: the interaction of the genes' leading axes, after the trait's background.</summary>
internal sealed class ByRobust : DecidingTest
{
    public override ScreenKind Kind => ScreenKind.Robust;

    public override string Name => "robust";

    public override string Title => "model test of interaction";

    public override PColumn Deciding => PairColumns.Model;

    public override PColumn Interaction => PairColumns.Robust;

    public override PColumn TieBreaker => PairColumns.Model;

    public override PColumn Mapped => PairColumns.Model;

    public override PColumn Permuted => PairColumns.Robust;

    public override string PermutationNull => "no effect beyond the background";

    public override bool NeedsAllGenes => true;

    public override bool PutsSupportedLociFirst => true;

    public override PColumn Keeping => PairColumns.Screen;

    public override bool FitsCases => true;

    public override string MethodName =>
        "a robust interaction test derived from the kernel machine method of Li and Cui (2012),";

    public override string MethodsSentence =>
        "Every pair was screened with a score statistic for the products of its genes' axes. "
        + "Kept pairs were tested for interaction with both genes' axes as further "
        + "fixed effects, under the statistic's exact null distribution for normal "
        + "errors and under a sandwich variance, and the larger p-value was taken.";

    public override string FollowUpPhrase => "were followed up";

    public override string UnrelatedFitPhrase => "";

    public override string KinshipPhrase => "; the trait was then replaced by its polygenic residual";

    public override string LevelSentences(string level, string pairs) => "";

    public override double DefaultKeepP(long pairs, double alpha) =>
        pairs <= 1000 ? 1 : Math.Max(UsualKeepP, 100 * alpha / pairs);

    // The trait's own screen at the default --keep-p, so that the threshold is the same whatever is kept.
    public override double PermutationScreenP(TraitPlan plan, double alpha) =>
        Math.Max(DefaultKeepP(plan.Pairs, alpha), plan.FollowUpP);

    public override string? Refusal(ScanSettings settings) => null;

    public override IBlockScanner NewScanner(ScanInputs inputs) => new RobustScanner(this, inputs);
}
