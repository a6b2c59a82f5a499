using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Worker.KernelScan;

namespace Spa3G.Worker.Deciding;

/// <summary>--screen paper: the overall test as published.</summary>
internal sealed class ByPaper : KernelTest
{
    public override ScreenKind Kind => ScreenKind.Paper;

    public override string Name => "paper";

    public override string Title => "published overall test";

    public override string Purpose =>
        "asks whether two genes have any effect on the trait, by the published approximation";

    public override PColumn Deciding => PairColumns.OverallPaper;

    public override string MethodsSentence(bool quantities, bool cases) =>
        "Every pair was given the published score test of its overall effect "
        + "(both main effects and their interaction), using Satterthwaite's approximation.";

    public override PColumn Mapped => PairColumns.OverallPaper;

    public override bool FollowsMainEffects => true;

    public override string? Refusal(ScanSettings settings) =>
        settings.Kinship != KinshipSource.None
            ? "--screen paper cannot be used with --kinship: "
                + "the paper's tests have no model of relatedness. Use --screen overall or interaction."
            : base.Refusal(settings);

    public override bool Screens(double cut, bool kinship) => false;

    public override double LogP(PairTester tester, TraitResidual trait) => tester.OverallPaper(trait).LogP;

    internal override double ApproximateLogP(
        PairTester tester,
        GeneKernel first,
        GeneKernel second,
        TraitResidual trait
    ) => double.NaN;
}
