using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Worker.Robust;

/// <summary>
/// The one place that loads a pair for the robust test, tests it and gives its verdict: for every scan, and for
/// `spa3g pair`. Calls in a row for one pair and one background share its work. For one thread.
/// </summary>
public sealed class Referee(RobustModels models, ILinearAlgebra algebra)
{
    private readonly RobustPair _pair = new(algebra);
    private readonly PassingAxes _first = new();
    private readonly PassingAxes _second = new();
    private (string Key, Background FixedEffects)? _background;
    private (int Set, GenePair Genes)? _loaded;

    /// <summary>Genes that come again before the next call are worth a place in the shared cache.</summary>
    public void BeginBlock()
    {
        _loaded = null;
        _first.BeginBlock();
        _second.BeginBlock();
    }

    public double ScreenLogP(TraitModel trait, GenePair genes, RobustResponse response)
    {
        (GeneAxes first, GeneAxes second) = AxesOf(trait, genes);
        return ScreenTest.LogP(first, second, response.Residual, Scratch.OfThread);
    }

    /// <summary>Fills in a row's axes, p_model and p_robust.</summary>
    public PairScores Test(TraitModel trait, ref PairRow row)
    {
        (GeneAxes first, GeneAxes second) = AxesOf(trait, row.Genes);
        row.Axes1 = first.Count;
        row.Axes2 = second.Count;
        PairScores scores = Fit(trait, row.Genes, trait.Fit.Response);
        row.LogPModel = scores.LogPModel;
        row.LogPRobust = RobustLogP(scores);
        return scores;
    }

    /// <summary>Adds what only a hit is given: p_rank, interaction_r2 and the verdict.</summary>
    /// <param name="scores">What <see cref="Test"/> has just given for this row.</param>
    /// <param name="threshold">Alpha over all pairs.</param>
    public void Judge(TraitModel trait, in PairScores scores, double threshold, ref PairRow row)
    {
        row.LogPRank = scores.Exist ? _pair.RankLogP(scores, trait.Trait, trait.Fit) : double.NaN;
        row.InteractionR2 = scores.Exist ? _pair.InteractionR2(trait.Fit.Unexplained) : double.NaN;

        // A check that could not be made is not passed.
        double logThreshold = Math.Log(threshold);
        row.Verdict =
            !(row.LogPModel <= logThreshold) ? Verdict.None
            : IsLinked(trait, row.Genes) ? Verdict.Linked
            : !(row.LogPRobust <= logThreshold) ? Verdict.Fragile
            : !(row.LogPRank <= logThreshold / 2) ? Verdict.Scale
            : Verdict.Supported;
    }

    /// <param name="response">The trait's own, or a permutation of it.</param>
    internal PairScores Fit(TraitModel trait, GenePair genes, RobustResponse response)
    {
        (GeneAxes first, GeneAxes second) = AxesOf(trait, genes);
        Background background = BackgroundOf(trait);
        if (_loaded is null)
        {
            _pair.Load(background, first, second);
            _loaded = (trait.Cohort.SetIndex, genes);
        }

        return _pair.Fit(response);
    }

    /// <param name="scores">The last that <see cref="Fit"/> gave.</param>
    internal double RobustLogP(in PairScores scores) => _pair.RobustLogP(scores);

    internal (GeneAxes First, GeneAxes Second) AxesOf(TraitModel trait, GenePair genes)
    {
        // Another pair's axes may take the memory of the loaded one's.
        _loaded = _loaded == (trait.Cohort.SetIndex, genes) ? _loaded : null;
        return (_first.Of(trait.Axes, genes.Gene1), _second.Of(trait.Axes, genes.Gene2));
    }

    /// <summary>It is held until another is needed, so that no other thread's can displace it.</summary>
    internal Background BackgroundOf(TraitModel trait)
    {
        if (_background?.Key != trait.BackgroundKey)
        {
            _loaded = null;
            _background = (trait.BackgroundKey, models.Background(trait));
        }

        return _background.Value.FixedEffects;
    }

    private bool IsLinked(TraitModel trait, GenePair genes)
    {
        (GeneAxes first, GeneAxes second) = AxesOf(trait, genes);
        return models.Linkage.IsLinked(trait.Cohort, genes, first, second);
    }
}
