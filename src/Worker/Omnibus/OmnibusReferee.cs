using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Robust;

namespace Spa3G.Worker.Omnibus;

/// <summary>A <see cref="Referee"/> that also tests the best SNP pair, and reports the combined p-values.</summary>
public sealed class OmnibusReferee : Referee
{
    private readonly OmnibusPair _omnibus;

    // The fit that Keeps has left for Test.
    private (TraitModel Trait, GenePair Genes, PairScores Scores)? _kept;

    public OmnibusReferee(RobustModels models, ILinearAlgebra algebra)
        : base(models, algebra) => _omnibus = new OmnibusPair(Pair, algebra);

    public override bool Keeps(TraitModel trait, TraitPlan plan, ref PairRow row)
    {
        _kept = null;
        PairScores scores = FitBoth(trait, row.Genes, trait.Fit.Response);
        _kept = plan.Keeps(_omnibus.LogPModel) ? (trait, row.Genes, scores) : null;
        return _kept is not null;
    }

    public override double ModelLogP(TraitModel trait, GenePair genes)
    {
        _kept = null;
        FitBoth(trait, genes, trait.Fit.Response);
        return _omnibus.LogPModel;
    }

    public override PairScores Test(TraitModel trait, ref PairRow row)
    {
        CountAxes(trait, ref row);
        bool isFitted = _kept is { } kept && kept.Trait == trait && kept.Genes == row.Genes;
        PairScores scores = isFitted ? _kept!.Value.Scores : FitBoth(trait, row.Genes, trait.Fit.Response);
        _kept = null;
        row.SnpPairs = int.CreateSaturating(_omnibus.SnpPairs);
        (row.Tag1, row.Tag2) = _omnibus.Variants ?? (-1, -1);
        row.LogPModel = _omnibus.LogPModel;
        (row.LogPAxes, row.LogPSnps, row.LogPRobust) = _omnibus.RobustLogP();
        return scores;
    }

    internal override double PermutedLogP(ScreenTarget target, GenePair genes, double logBound)
    {
        FitBoth(target.Trait, genes, target.Response);
        return _omnibus.LogPModel <= logBound ? _omnibus.RobustLogP().Robust : double.NaN;
    }

    protected override double RankLogP(TraitModel trait, in PairScores scores, in PairRow row) =>
        _omnibus.RankLogP(trait.Trait, trait.Fit, OmnibusPair.SnpsDecide(row.LogPAxes, row.LogPSnps, row.SnpPairs));

    private PairScores FitBoth(TraitModel trait, GenePair genes, RobustResponse response)
    {
        PairScores scores = Fit(trait, genes, response);
        (GeneAxes first, GeneAxes second) = AxesOf(trait, genes);
        _omnibus.Fit(trait.Cohort, first, second, response, scores);
        return scores;
    }
}
