using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;

namespace Spa3G.Worker.ComponentScan;

/// <summary>A deciding test that works on the genes' leading axes, after the trait's background.</summary>
public abstract class ComponentTest : DecidingTest
{
    public override PColumn Deciding => PairColumns.Model;

    public override PColumn Interaction => PairColumns.Robust;

    public override PColumn Mapped => PairColumns.Model;

    public override PColumn Permuted => PairColumns.Robust;

    public override string PermutationNull => "no effect beyond the background";

    public override bool NeedsAllGenes => true;

    public override bool PutsSupportedLociFirst => true;

    public override bool FitsCases => true;

    public override string FollowUpPhrase => "were followed up";

    public override string UnrelatedFitPhrase => "";

    public override string KinshipPhrase => "; the trait was then replaced by its polygenic residual";

    /// <summary>The default --keep-p of a large scan.</summary>
    protected abstract double LeastKeepP { get; }

    public override string LevelSentences(string level, string pairs) => "";

    public override double DefaultKeepP(long pairs, double alpha) =>
        pairs <= 1000 ? 1 : Math.Max(LeastKeepP, 100 * alpha / pairs);

    public override string? Refusal(ScanSettings settings) => null;

    public override IBlockScanner NewScanner(ScanInputs inputs) => new ComponentScanner(this, inputs);

    /// <summary>The cuts that permutations are screened for: the default ones, whatever is kept of the data.</summary>
    public TraitPlan OfPermutations(TraitPlan plan, double alpha) =>
        plan with
        {
            KeepP = DefaultKeepP(plan.Pairs, alpha),
        };

    /// <summary>Adds to a trait's plan what only the axes file tells.</summary>
    public virtual TraitPlan Complete(TraitPlan plan, int trait, Study study, ScanSettings settings, AxesFile file) =>
        plan;

    /// <summary>
    /// False where no trait or permutation will have a first pass, so nothing need be stored for one.
    /// </summary>
    public virtual bool MayScreen(Study study, ScanSettings settings) => true;

    /// <summary>Whether a first pass pays at these cuts.</summary>
    public abstract bool Screens(TraitPlan plan);

    /// <summary>What a sample costs the first pass, beside the robust one's.</summary>
    public virtual double ScreenShare(Study study, AxesFile file, int trait) => 1;

    public abstract VerdictTester NewTester(TraitModels models, ILinearAlgebra algebra);

    internal abstract IAxesScreen NewScreen(AxesFile file, SimdWidth width, double mostColumnBytes);

    /// <summary>For the methods paragraph: the words for the kinds of trait that a run has.</summary>
    protected static string ByKind(bool quantities, string ofQuantities, bool cases, string ofCases) =>
        quantities && cases ? $"{ofQuantities} (for cases and controls, {ofCases})"
        : cases ? ofCases
        : ofQuantities;
}
