using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;

namespace Spa3G.Worker.Robust;

/// <summary>
/// The tests of one block's candidates, in double precision. Traits with one background share a pair's work.
/// </summary>
internal sealed class RobustTests
{
    private readonly ScanInputs _inputs;
    private readonly RobustModels _models;
    private readonly int[] _traits;
    private readonly RobustTrait[] _fits;
    private readonly RobustPair _pair;
    private readonly PairTools _tools;
    private readonly int _set;

    // For each slot, the first that has the same background genes.
    private readonly int[] _leaders;
    private readonly Dictionary<GenePair, double> _maxR2 = [];
    private Candidate? _loaded;

    public RobustTests(ScanInputs inputs, RobustModels models, int[] traits, RobustTrait[] fits, PairTools tools)
    {
        _inputs = inputs;
        _models = models;
        _traits = traits;
        _fits = fits;
        _pair = tools.Pair;
        _tools = tools;
        _set = inputs.Study.Traits[traits[0]].SampleSet;
        tools.First.BeginBlock(_set);
        tools.Second.BeginBlock(_set);
        _leaders = Array.ConvertAll(fits, fit =>
            Array.FindIndex(fits, other => other.BackgroundGenes.SequenceEqual(fit.BackgroundGenes))
        );
    }

    /// <summary>By background and then by pair, so that each is made once.</summary>
    public IEnumerable<Candidate> InBestOrder(List<Candidate> candidates) =>
        candidates.OrderBy(candidate => _leaders[candidate.Slot]).ThenBy(candidate => candidate.Pair);

    /// <summary>Null if the pair is not kept.</summary>
    public PairRow? Row(Candidate candidate)
    {
        SampleSet set = _inputs.Study.SampleSets[_set];
        TraitPlan plan = _inputs.Plan.Traits[_traits[candidate.Slot]];
        var row = new PairRow
        {
            Trait = _traits[candidate.Slot],
            Gene1 = candidate.Gene1,
            Gene2 = candidate.Gene2,
            Snps1 = set.VaryingSnps[candidate.Gene1],
            Snps2 = set.VaryingSnps[candidate.Gene2],
            Samples = set.Samples.Length,
        };
        try
        {
            return Test(candidate, plan, ref row) ? row : null;
        }
        catch (Exception failure) when (NumericFailure.Is(failure))
        {
            row.Status = plan.FollowsUp(row.LogPModel) ? PairStatus.Failed : PairStatus.ScreenedFailed;
            return row;
        }
    }

    /// <summary>NaN where the pair has no test, or it breaks down.</summary>
    public double ModelLogP(Candidate candidate)
    {
        try
        {
            if (!_models.File.Has(_set, candidate.Gene1) || !_models.File.Has(_set, candidate.Gene2))
            {
                return double.NaN;
            }

            Load(candidate);
            return _pair.ModelLogP(_fits[candidate.Slot].Response);
        }
        catch (Exception failure) when (NumericFailure.Is(failure))
        {
            return double.NaN;
        }
    }

    /// <summary>
    /// log p_robust of a pair for a permuted response, if it passes the screen and lies below the best so far; else
    /// that.
    /// </summary>
    public double LowerMinimum(Candidate candidate, RobustResponse permuted, double logScreenCut, double bestLogP)
    {
        try
        {
            (GeneAxes first, GeneAxes second) = AxesOf(candidate);
            if (!(ScreenTest.LogP(first, second, permuted.Residual, Scratch.OfThread) <= logScreenCut))
            {
                return bestLogP;
            }

            Load(candidate);
            return double.MinNumber(bestLogP, _pair.Test(permuted, sandwichUpTo: bestLogP).LogPRobust);
        }
        catch (Exception failure) when (NumericFailure.Is(failure))
        {
            return bestLogP;
        }
    }

    // Returns whether the pair is kept.
    private bool Test(Candidate candidate, TraitPlan plan, ref PairRow row)
    {
        RobustTrait fit = _fits[candidate.Slot];
        (GeneAxes first, GeneAxes second) = AxesOf(candidate);
        row.LogPScreen = ScreenTest.LogP(first, second, fit.Response.Residual, Scratch.OfThread);

        // A test that does not exist counts as p = 1, so only a cut of 1 keeps it.
        if ((double.IsNaN(row.LogPScreen) ? 0 : row.LogPScreen) > Math.Log(plan.Cut))
        {
            return false;
        }

        row.Axes1 = first.Count;
        row.Axes2 = second.Count;
        row.SharedSnps = SharedSnps.Count(first.Snps.Variants, second.Snps.Variants);
        row.MaxR2 = MaxR2(candidate, first, second);
        Load(candidate);
        RobustResult result = _pair.Test(fit.Response);
        row.Set(result);
        bool testable = !double.IsNaN(result.LogPModel);
        if (!plan.FollowsUp(result.LogPModel))
        {
            row.Status = testable ? PairStatus.Screened : PairStatus.ScreenedUntestable;
            return true;
        }

        result = _pair.Complete(result, fit);
        row.Set(result);
        row.Verdict = result.Judge(plan.Line(_inputs.Settings.Alpha), () =>
            GeneLinkage.IsLinked(_inputs.Study, first, second)
        );
        row.Status = testable ? PairStatus.Ok : PairStatus.Untestable;
        return true;
    }

    private double MaxR2(Candidate candidate, GeneAxes first, GeneAxes second)
    {
        var genes = new GenePair(candidate.Gene1, candidate.Gene2);
        if (!_maxR2.TryGetValue(genes, out double r2))
        {
            r2 = SnpProducts.MaxR2(_models.Cohort(_set), first.Snps, second.Snps, Scratch.OfThread);
            _maxR2[genes] = r2;
        }

        return r2;
    }

    private void Load(Candidate candidate)
    {
        Candidate wanted = candidate with { Slot = _leaders[candidate.Slot] };
        if (_loaded == wanted)
        {
            return;
        }

        _loaded = null;
        (GeneAxes first, GeneAxes second) = AxesOf(wanted);
        _pair.Load(_models.Background(_traits[wanted.Slot]), first, second);
        _loaded = wanted;
    }

    private (GeneAxes First, GeneAxes Second) AxesOf(Candidate candidate)
    {
        // Another pair's axes may take the memory of the loaded one's.
        _loaded = _loaded?.Pair == candidate.Pair ? _loaded : null;
        return (_tools.First.Of(candidate.Gene1), _tools.Second.Of(candidate.Gene2));
    }
}
