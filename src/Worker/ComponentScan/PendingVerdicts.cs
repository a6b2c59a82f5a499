using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Threading;
using Spa3G.Worker.Blocks;

namespace Spa3G.Worker.ComponentScan;

/// <summary>
/// Brings the hits that have no verdict before a <see cref="VerdictTester"/>: those of a kernel test or an earlier
/// release, and those whose thresholds permutations have moved. Nothing is computed until a significant interaction
/// comes. Many threads may use it at once.
/// </summary>
public sealed class PendingVerdicts
{
    private readonly ScanInputs _inputs;
    private readonly DecidingTest _test;
    private readonly Lazy<TraitModels> _models;
    private readonly BoundedCache<int, PolygenicModel> _kinship = new(mostBytes: 0, _ => 1);

    public PendingVerdicts(ScanInputs inputs, DecidingTest test)
    {
        _test = test;
        _inputs = inputs;
        _models = new(() =>
            inputs.Axes is { } file
                ? TraitModels.Stored(inputs.Study, file, inputs.Plan.LargestBatch)
                : TraitModels.OnDemand(inputs.Study, KinshipOf, inputs.Threads, inputs.Backgrounds)
        );
    }

    /// <summary>Those that the verdicts rest on.</summary>
    public TraitModels Models => _models.Value;

    public static bool IsPending(in PairRow row) => row.FollowedUp && row.Verdict == Verdict.Unjudged;

    /// <summary>A kernel scan's hits get the robust test.</summary>
    public VerdictTester NewTester() =>
        (_test as ComponentTest)?.NewTester(Models, _inputs.Algebra) ?? new VerdictTester(Models, _inputs.Algebra);

    public void Give(Span<PairRow> rows, CancellationToken cancellation)
    {
        VerdictTester? tester = null;
        TraitModel? trait = null;
        foreach (ref PairRow row in rows)
        {
            if (!IsPending(row))
            {
                continue;
            }

            TraitPlan plan = _inputs.Plan.Traits[row.Trait];
            double threshold = plan.Threshold(row.Genes, _inputs.Settings.Alpha);
            bool kernelTestPasses = Math.Exp(row.LogPInteraction) <= threshold;
            if (!kernelTestPasses && double.IsNaN(row.LogPModel))
            {
                row.Verdict = Verdict.None;
                continue;
            }

            cancellation.ThrowIfCancellationRequested();
            try
            {
                tester ??= NewTester();
                trait = trait?.Index == row.Trait ? trait : Models.Trait(row.Trait);
                PairFit fit = tester.Test(trait, ref row);
                tester.Judge(trait, fit, threshold, plan.Bonferroni(_inputs.Settings.Alpha), ref row);
            }
            catch (Exception failure) when (NumericFailure.Is(failure))
            {
                row.Status = PairStatus.Failed;
            }

            if (kernelTestPasses && row.Verdict == Verdict.None)
            {
                row.Verdict = Verdict.Fragile;
            }
        }
    }

    /// <summary>Finds again the best SNP pairs that a shard of an earlier format could not name.</summary>
    public void RestoreTags(Span<PairRow> rows)
    {
        VerdictTester tester = NewTester();
        foreach (ref PairRow row in rows)
        {
            if (row.LacksTags)
            {
                PairRow tested = row;
                tester.Test(Models.Trait(row.Trait), ref tested);
                (row.Tag1, row.Tag2) = (tested.Tag1, tested.Tag2);
            }
        }
    }

    private PolygenicModel? KinshipOf(int set) =>
        _inputs.Relatedness is { } relatedness
            ? _kinship.Get(set, () =>
                new(relatedness.Matrices[set], _inputs.Study.SampleSets[set].Samples.Length, _inputs.Threads)
                {
                    GivenRatio = _inputs.Settings.VarianceRatio,
                }
            )
            : null;
}
