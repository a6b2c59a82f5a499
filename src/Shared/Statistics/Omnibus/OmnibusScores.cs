using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Omnibus;

/// <summary>
/// Adds the test of the best pair of tags to one response's <see cref="PairScores"/>, and combines the two. Both tags'
/// variables and their squares are fixed effects of it, so that dominance cannot pose as interaction. It lasts as long
/// as those scores.
/// </summary>
public sealed class OmnibusScores
{
    private const int MainEffects = 4;

    private readonly RobustPair _pair;
    private readonly PairScores _scores;
    private readonly ProductModel? _product;
    private readonly ProductScore _ofProduct;

    /// <param name="scores">What the pair has given for this response.</param>
    public OmnibusScores(RobustPair pair, in PairScores scores, RobustResponse response, ITags? first, ITags? second)
    {
        _pair = pair;
        _scores = scores;
        SnpPairs = (long)(first?.Count ?? 0) * (second?.Count ?? 0);
        if (first is null || second is null || scores.Residual.IsUnset)
        {
            return;
        }

        Tags = BestTags.Find(first, second, scores.Residual.Row(0), pair.Workspace.Work);
        _product = new ProductModel(pair.FixedEffects, Terms(first, second, Tags.Value), pair.Workspace);
        _ofProduct = _product.Score(response, scores.Residual.Row(0));
    }

    /// <summary>The number of pairs of tags.</summary>
    public long SnpPairs { get; }

    /// <summary>The best of them; null if there is none.</summary>
    public (int First, int Second)? Tags { get; }

    public double LogPModel => Combined(_scores.LogPModel, Corrected(_product is null ? null : _ofProduct.LogPModel));

    /// <summary>Whether the best SNP pair gives p_robust, rather than the axes.</summary>
    public static bool SnpsDecide(double logPAxes, double logPSnps, long snpPairs) =>
        !double.IsNaN(logPSnps) && (snpPairs == 1 || !(logPAxes < logPSnps));

    /// <summary>With one pair of tags the two tests are nearly the same, so there is no choice to pay for.</summary>
    internal static double Combined(double axes, double snps, long snpPairs) =>
        snpPairs == 1 ? snps : Math.Min(0, Math.Log(2) + double.MinNumber(axes, snps));

    /// <summary>p_axes, p_snps and p_robust.</summary>
    public (double Axes, double Snps, double Robust) RobustLogP()
    {
        double axes = _pair.RobustLogP(_scores);
        double snps = Corrected(_product?.GuardedLogP(_ofProduct));
        return (axes, snps, Combined(axes, snps));
    }

    /// <summary>For a tied trait, the check of whichever test decides.</summary>
    public double RankLogP(Trait trait, RobustTrait fit, bool snpsDecide)
    {
        if (trait.IsTied && snpsDecide)
        {
            return _product!.RankLogP(_ofProduct, trait, fit);
        }

        double axes = _scores.Exist ? _pair.RankLogP(_scores, trait, fit) : double.NaN;
        return trait.IsTied ? axes : Combined(axes, Corrected(_product?.RankLogP(_ofProduct, trait, fit)));
    }

    // Each tag's variable and its square, and then the tags' product.
    private Matrix Terms(ITags first, ITags second, (int First, int Second) tags)
    {
        Scratch work = _pair.Workspace.Work;
        using Scratch.Frame frame = work.Enter();
        Matrix terms = _pair.Workspace.OfFit.Take(MainEffects + 1, _pair.FixedEffects.Samples);
        Matrix factors = work.Take(2, terms.Columns);
        foreach ((int side, (ITags ofSide, int tag)) in new[] { (first, tags.First), (second, tags.Second) }.Index())
        {
            ofSide.DecodeVariable(tag, terms.SliceRows(2 * side, 1), work);
            Vectors.Multiply(terms.Row(2 * side), terms.Row(2 * side), terms.Row(2 * side + 1));
            ofSide.Decode(tag, firstSample: 0, factors.SliceRows(side, 1), work);
        }

        Vectors.Multiply(factors.Row(0), factors.Row(1), terms.Row(MainEffects));
        return terms;
    }

    // For the choice of the best pair. NaN without one.
    private double Corrected(double? logP) =>
        Math.Min(0, ChiSquare.Divided(logP ?? double.NaN, _scores.VarianceRatio) + Math.Log(SnpPairs));

    private double Combined(double axes, double snps) => Combined(axes, snps, SnpPairs);
}
