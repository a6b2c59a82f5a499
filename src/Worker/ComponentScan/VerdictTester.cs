using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Checks;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Worker.ComponentScan;

/// <summary>
/// The one place that loads a pair for the robust test, tests it and gives its verdict: for every scan, and for
/// `spa3g pair`. Calls in a row for one pair and one background share its work. For one thread.
/// </summary>
public class VerdictTester(TraitModels models, ILinearAlgebra algebra)
{
    private readonly PassingAxes _first = new();
    private readonly PassingAxes _second = new();
    private (string Key, Background FixedEffects)? _background;
    private readonly PairWorkspace _workspace = new(algebra);
    private (int Set, GenePair Genes, RobustPair Pair)? _loaded;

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
        return ScreenTest.LogP(first, second, response.Residual, Scratch.OfThread, response.VarianceRatio);
    }

    /// <summary>Whether a pair is written.</summary>
    /// <param name="fit">For <see cref="Test"/>, if it took one to tell.</param>
    public virtual bool Keeps(TraitModel trait, TraitPlan plan, ref PairRow row, out PairFit? fit)
    {
        fit = null;
        row.LogPScreen = ScreenLogP(trait, row.Genes, trait.Fit.Response);
        return plan.Keeps(row.LogPScreen);
    }

    /// <summary>The p_model of <see cref="Test"/>, without the cost of p_robust.</summary>
    public double ModelLogP(TraitModel trait, GenePair genes) => Fit(trait, genes, trait.Fit.Response).LogPModel;

    /// <summary>Fills in a row's axes, p_model and p_robust.</summary>
    /// <param name="fit">The trait's own for this pair, if the caller has it.</param>
    public PairFit Test(TraitModel trait, ref PairRow row, PairFit? fit = null)
    {
        (GeneAxes first, GeneAxes second) = AxesOf(trait, row.Genes);
        (row.Axes1, row.Axes2) = (first.Count, second.Count);
        fit ??= Fit(trait, row.Genes, trait.Fit.Response);
        fit.Report(ref row);
        return fit;
    }

    /// <summary>Adds what only a hit is given: p_rank, interaction_r2 and the verdict.</summary>
    /// <param name="fit">What <see cref="Test"/> has given for this row.</param>
    /// <param name="threshold">The pair's own.</param>
    /// <param name="bonferroni">Alpha over all pairs.</param>
    public void Judge(TraitModel trait, PairFit fit, double threshold, double bonferroni, ref PairRow row)
    {
        row.LogPRank = fit.RankLogP(trait, row);
        row.InteractionR2 = fit.InteractionR2(trait);

        GenePair genes = row.Genes;
        row.Verdict = VerdictRule.Of(
            (row.LogPModel, row.LogPRobust, row.LogPRank),
            () => IsLinked(trait, genes),
            threshold,
            bonferroni
        );
    }

    /// <summary>
    /// Tries the other explanations of a row, if <see cref="Judge"/> has supported it at these thresholds.
    /// </summary>
    public CheckOutcome Check(
        TraitModel trait,
        SignalChecks checks,
        in PairRow row,
        double threshold,
        double bonferroni
    )
    {
        if (row.Verdict != Verdict.Supported)
        {
            return new CheckOutcome(Reason.None);
        }

        GenePair genes = row.Genes;
        double logNeeded = Math.Log(SignalChecks.NeededP(threshold, bonferroni));
        return checks.Check(genes, terms =>
            ModelLogP(models.Given(trait, terms, $"{terms.Rows} terms of {trait.Index} {genes}"), genes) <= logNeeded
        );
    }

    /// <summary>A permutation's p_robust; NaN unless the pair passes its screen and may lie below a bound.</summary>
    internal double PermutedLogP(ScreenTarget target, GenePair genes, double logBound)
    {
        var row = new PairRow();
        if (
            PassesScreen(target, genes)
            && Fit(target.Trait, genes, target.Response) is var fit
            && fit.LogPModel <= logBound
        )
        {
            fit.Report(ref row);
        }

        return row.LogPRobust;
    }

    /// <summary>The components' p_model, as closely as the inflation needs it.</summary>
    internal double AxesLogP(TraitModel trait, GenePair genes)
    {
        if (trait.Cohort.SampleCount < ScreenTest.LargeStudy)
        {
            return PairOf(trait, genes).Fit(trait.Fit.Response).LogPModel;
        }

        (GeneAxes first, GeneAxes second) = AxesOf(trait, genes);
        return ScreenTest.ModelLogP(first, second, trait.Fit.Response, Scratch.OfThread);
    }

    internal RobustPair PairOf(TraitModel trait, GenePair genes)
    {
        (GeneAxes first, GeneAxes second) = AxesOf(trait, genes);
        Background background = BackgroundOf(trait);
        _loaded ??= (trait.Cohort.SetIndex, genes, new RobustPair(background, first.Rows, second.Rows, _workspace));
        return _loaded.Value.Pair;
    }

    internal (GeneAxes First, GeneAxes Second) AxesOf(TraitModel trait, GenePair genes)
    {
        // Another pair's axes may take the memory of the loaded one's.
        _loaded = (_loaded?.Set, _loaded?.Genes) == (trait.Cohort.SetIndex, genes) ? _loaded : null;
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

    /// <param name="response">The trait's own, or a permutation of it.</param>
    protected virtual PairFit Fit(TraitModel trait, GenePair genes, RobustResponse response)
    {
        RobustPair pair = PairOf(trait, genes);
        return new PairFit(pair, pair.Fit(response));
    }

    private protected virtual bool PassesScreen(ScreenTarget target, GenePair genes) =>
        ScreenLogP(target.Trait, genes, target.Response) <= Math.Log(target.Plan.Cut);

    private bool IsLinked(TraitModel trait, GenePair genes)
    {
        (GeneAxes first, GeneAxes second) = AxesOf(trait, genes);
        return models.Linkage.IsLinked(trait.Cohort, genes, first, second);
    }
}
