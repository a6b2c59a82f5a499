using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.ComponentScan;
using Spa3G.Worker.Omnibus;

namespace Spa3G.Worker.Deciding;

/// <summary>
/// --screen omnibus: the robust test and that of the best SNP pair, with thresholds that favour lead genes.
/// </summary>
internal sealed class ByOmnibus : ComponentTest
{
    // Permutations may raise the thresholds by up to this factor. A dense cross needs about 15.
    private const double PermutationReach = 100;

    // A listed pair's own test costs about as much as screening this many pairs.
    private const double ScreenedPerTest = 3000;

    public override ScreenKind Kind => ScreenKind.Omnibus;

    public override string Name => "omnibus";

    public override string Title => "omnibus test under the model's variance";

    public override string Purpose =>
        "tests every pair for interaction, by its principal components and its best SNP pair";

    public override PColumn Leading => PairColumns.Adjusted;

    public override PColumn TieBreaker => PairColumns.Robust;

    public override PColumn Summarised => Leading;

    public override bool ScreenMayLose => true;

    public override bool TestsTags => true;

    public override bool ScalesThresholds => true;

    public override string MethodName =>
        "an omnibus interaction test derived from the kernel machine method of Li and Cui (2012),";

    public override string MethodsSentence(bool quantities, bool cases) =>
        "Each tested pair had two tests of interaction, with both genes' components as further fixed effects. "
        + "The first took all products of the components, "
        + "and the larger p-value of the model's variance and a sandwich. "
        + "The second took the best pair of tag SNPs, with both SNPs' additive and dominance terms as fixed effects, "
        + "and was corrected for the number of such pairs; its p-value was "
        + ByKind(
            quantities,
            "the largest of the t test's, that under random signs of the residuals and the square of a sandwich test's",
            cases,
            "that of a saddle-point score test"
        )
        + ". Twice the smaller of the two p-values was taken, "
        + "or the second alone where each gene had one tag.";

    public override string InflationSentence =>
        "Genomic inflation was estimated from the median p-value of the components' test, "
        + "in a seeded random sample of pairs.";

    protected override double LeastKeepP => 1e-5;

    public override TraitPlan Complete(TraitPlan plan, int trait, Study study, ScanSettings settings, AxesFile file)
    {
        int set = study.Traits[trait].SampleSet;
        int[] leads = settings.HasPairList ? [] : file.Trait(trait).Leads;
        double[] thresholds = LeadThresholds.Of(
            LeadThresholds.Count(study, study.SampleSets[set], leads),
            settings.Alpha
        );
        double reach = settings.Permutations > 0 ? Math.Min(PermutationReach, 1 / thresholds[0]) : 1;
        double leastScreenP = MayScreen(study, settings) ? DefaultKeepP(plan.Pairs, settings.Alpha) : 1;
        return plan with
        {
            FollowUpP = settings.FollowUpP ?? thresholds[0],
            PermutationCut = settings.Permutations > 0 ? reach * thresholds[0] : 0,
            Omnibus = new(leads, thresholds, settings.FollowUpP is null, reach, leastScreenP, file.TypicalTags(set)),
        };
    }

    public override DetectableEffect Detectable(Trait trait, TraitPlan plan) =>
        DetectableEffect.Of(
            trait,
            plan.Omnibus!.Thresholds[0],
            (long)plan.Omnibus.TypicalTags * plan.Omnibus.TypicalTags
        );

    public override bool MayScreen(Study study, ScanSettings settings) =>
        !settings.Exhaustive
        && DefaultKeepP(study.SampleSets.Max(study.PairCount), settings.Alpha) <= PassLimits.LargestCut
        && !IsSparse(study);

    public override bool Screens(TraitPlan plan) =>
        Math.Max(plan.Omnibus!.LeastScreenP, plan.Cut) <= PassLimits.LargestCut;

    // Bytes run at twice the rate.
    public override double ScreenShare(Study study, AxesFile file, int trait)
    {
        var samples = ScreenSamples.Of(study, study.Traits[trait], file.Trait(trait).Response);
        return 0.5 * samples.Chosen.Length / samples.Scores.Length;
    }

    public override VerdictTester NewTester(TraitModels models, ILinearAlgebra algebra) =>
        new OmnibusVerdictTester(models, algebra);

    internal override IAxesScreen NewScreen(AxesFile file, SimdWidth width, double mostColumnBytes) =>
        new OmnibusScreen(file, width, mostColumnBytes);

    private static bool IsSparse(Study study) =>
        study.Pairs is { } pairs && pairs.Count * ScreenedPerTest < ListedPairs.Spanned(pairs);
}
