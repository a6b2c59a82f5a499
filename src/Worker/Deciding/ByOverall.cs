using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Worker.KernelScan;
using Spa3G.Worker.KernelScan.Screens;

namespace Spa3G.Worker.Deciding;

/// <summary>--screen overall: the exact test of both main effects and the interaction.</summary>
internal sealed class ByOverall : KernelTest
{
    public override ScreenKind Kind => ScreenKind.Overall;

    public override string Name => "overall";

    public override string Title => "overall test";

    public override string Purpose =>
        "asks whether two genes have any effect on the trait, and tests only its hits for interaction";

    public override PColumn Deciding => PairColumns.Overall;

    public override string MethodsSentence(bool quantities, bool cases) =>
        "Every pair was given a score test of its overall effect (both main effects and "
        + "their interaction), using the statistic's exact null distribution under normal errors.";

    public override string InflationSentence => IndependentGenes.InflationSentence;

    public override bool FollowsMainEffects => true;

    public override double LogP(PairTester tester, TraitResidual trait) => tester.OverallLogP(trait);

    internal override IPairScreen NewScreen(SimdWidth width) => new OverallScreen(width);

    internal override double ApproximateLogP(
        PairTester tester,
        GeneKernel first,
        GeneKernel second,
        TraitResidual trait
    ) =>
        IndependentGenes.LogP(
            first,
            second,
            tester.OverallStatistic(trait),
            first.Cohort.ResidualDimensions,
            withMainEffects: true
        );
}
