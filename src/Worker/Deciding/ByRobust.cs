using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Worker.ComponentScan;
using Spa3G.Worker.Robust;

namespace Spa3G.Worker.Deciding;

/// <summary>--screen robust: the interaction of the genes' leading axes, after the trait's background.</summary>
internal sealed class ByRobust : ComponentTest
{
    // Where a larger share of the pairs is kept, the first pass costs more than it saves.
    private const double LargestScreenedP = 0.3;

    public override ScreenKind Kind => ScreenKind.Robust;

    public override string Name => "robust";

    public override string Title => "model test of interaction";

    public override string Purpose => "tests every pair for interaction, on the genes' principal components";

    public override PColumn TieBreaker => PairColumns.Model;

    public override PColumn Keeping => PairColumns.Screen;

    public override string MethodName =>
        "a robust interaction test derived from the kernel machine method of Li and Cui (2012),";

    public override string MethodsSentence(bool quantities, bool cases) =>
        "A first pass gave every pair a score statistic for the products of its genes' components. "
        + "Kept pairs were tested for interaction with both genes' components as further fixed effects, under "
        + ByKind(
            quantities,
            "the statistic's exact null distribution for normal errors",
            cases,
            "the binomial variance of the logistic fit"
        )
        + " and under a sandwich variance, and the larger p-value was taken.";

    protected override double LeastKeepP => UsualKeepP;

    public override double PermutationScreenP(TraitPlan plan, double alpha) => OfPermutations(plan, alpha).Cut;

    public override bool Screens(TraitPlan plan) => plan.Cut <= LargestScreenedP;

    public override VerdictTester NewTester(TraitModels models, ILinearAlgebra algebra) => new(models, algebra);

    internal override IAxesScreen NewScreen(AxesFile file, SimdWidth width, double mostColumnBytes) =>
        new RobustScreen(file, width, mostColumnBytes);
}
