using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Worker.KernelScan;
using Spa3G.Worker.KernelScan.Screens;

namespace Spa3G.Worker.Deciding;

/// <summary>--screen interaction: the exact test of the interaction alone.</summary>
internal sealed class ByInteraction : KernelTest
{
    public override ScreenKind Kind => ScreenKind.Interaction;

    public override string Name => "interaction";

    public override string Title => "interaction test";

    public override string Purpose => "tests every pair for interaction, on the genes' full kernels";

    public override PColumn Deciding => PairColumns.Interaction;

    public override string MethodsSentence(bool quantities, bool cases) =>
        "Every pair was given a score test of interaction, with both genes' SNPs as "
        + "fixed effects, using the statistic's exact null distribution under normal errors.";

    public override string FollowUpPhrase => "were followed up";

    public override string InflationSentence => IndependentGenes.InflationSentence;

    public override bool FollowsMainEffects => false;

    public override string? Refusal(ScanSettings settings) =>
        settings is { Permutations: > 0, Kinship: KinshipSource.None }
            ? "--permutations cannot be used with --screen interaction: "
                + "permutations test the null of no genetic effect at all, "
                + "and the interaction test's null allows main effects. --screen omnibus takes them."
            : base.Refusal(settings);

    public override bool Screens(double cut, bool kinship) => !kinship && base.Screens(cut, kinship);

    public override double FirstPassColumns(double rank) => 8 * rank + 27;

    public override double LogP(PairTester tester, TraitResidual trait) => tester.InteractionLogP(trait);

    internal override IPairScreen NewScreen(SimdWidth width) => new InteractionScreen(width);

    internal override double ApproximateLogP(
        PairTester tester,
        GeneKernel first,
        GeneKernel second,
        TraitResidual trait
    )
    {
        (double statistic, int dimensions) = tester.InteractionStatistic(
            trait,
            first.Scores(trait),
            second.Scores(trait)
        );
        return IndependentGenes.LogP(first, second, statistic, dimensions, withMainEffects: false);
    }
}
