using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.KernelScan.Screens;

namespace Spa3G.Worker.KernelScan;

/// <summary>A deciding test on the genes' full kernels.</summary>
public abstract class KernelTest : DecidingTest
{
    // Where a larger share of the pairs is kept, bounds cost more than they save.
    private const double LargestScreenedP = 0.1;

    /// <summary>Whether a gene with a strong main effect gets all its pairs kept.</summary>
    public abstract bool FollowsMainEffects { get; }

    /// <summary>Whether a first pass can discard most pairs without their exact test.</summary>
    public virtual bool Screens(double cut, bool kinship) => cut <= LargestScreenedP;

    /// <summary>The columns of samples that the first pass holds for a gene.</summary>
    public virtual double FirstPassColumns(double rank) => rank;

    /// <summary>NaN where the test does not exist for the loaded pair.</summary>
    public abstract double LogP(PairTester tester, TraitResidual trait);

    public override string? Refusal(ScanSettings settings) =>
        settings.Permutations > 0 && settings.Kinship != KinshipSource.None
            ? "--permutations cannot be used with --kinship: "
                + "related samples are not exchangeable, so shuffling them gives no valid null."
            : null;

    public sealed override IBlockScanner NewScanner(ScanInputs inputs) => new KernelScanner(this, inputs);

    /// <summary>Null where no bound is known.</summary>
    internal virtual IPairScreen? NewScreen(SimdWidth width) => null;

    /// <summary>A cheap stand-in for <see cref="LogP"/> in the inflation sample; NaN if there is none.</summary>
    internal abstract double ApproximateLogP(
        PairTester tester,
        GeneKernel first,
        GeneKernel second,
        TraitResidual trait
    );
}
