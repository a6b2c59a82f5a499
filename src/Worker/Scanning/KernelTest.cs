using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.Screens;

namespace Spa3G.Worker.Scanning;

/// <summary>A deciding test on the genes' full kernels.</summary>
public abstract class KernelTest : DecidingTest
{
    /// <summary>Whether a gene with a strong main effect gets all its pairs kept.</summary>
    public abstract bool FollowsMainEffects { get; }

    /// <summary>What the screen costs; null where no bound can discard a pair.</summary>
    public abstract ScreenCost? ScreenCost(Rates rates, bool kinship);

    /// <summary>Seconds to screen one pair for all responses, in a block with this many genes as its columns.</summary>
    public virtual double Screening(ScanCosts costs, double rank1, double rank2, int columns, int responses) =>
        responses * costs.Screening(rank1, rank2);

    /// <summary>What the screen leaves of the first trait's pairs, where the cut alone does not tell.</summary>
    public virtual ScreenLeftovers TryScreen(Study study, TraitPlan plan, ScanCosts costs, GeneShape[] shapes) =>
        default;

    /// <summary>NaN where the test does not exist for the loaded pair.</summary>
    public abstract double LogP(PairTester tester, TraitResidual trait);

    public override string? Refusal(ScanSettings settings) =>
        settings.Permutations > 0 && settings.Kinship != KinshipSource.None
            ? "--permutations cannot be used with --kinship: "
                + "related samples are not exchangeable, so shuffling them gives no valid null."
            : null;

    public sealed override IBlockScanner NewScanner(ScanInputs inputs) => new KernelScanner(this, inputs);

    internal abstract IPairScreen NewScreen(SimdWidth width);

    /// <summary>A cheap stand-in for <see cref="LogP"/> in the inflation sample; NaN if there is none.</summary>
    internal abstract double ApproximateLogP(
        PairTester tester,
        GeneKernel first,
        GeneKernel second,
        TraitResidual trait
    );
}
