using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Omnibus;

/// <summary>
/// Tests the product of two genes' best pair of tags, with both SNPs' dosages and their squares as further fixed
/// effects, so that dominance cannot pose as interaction. Its p-values are not corrected for the choice. For one
/// thread.
/// </summary>
internal sealed class SnpPairTest(ILinearAlgebra algebra)
{
    private const int OwnTerms = 4;

    // Where the fixed effects leave less than this share of a term's length, one pass leaves too much rounding.
    private const double LeastShareAfterOnePass = 1e-3;

    private readonly PairFixedEffects _fixedEffects = new(algebra);
    private readonly Scratch _kept = new();
    private readonly Scratch _work = new();

    // The product w after the fixed effects, and the residual r, as one row each.
    private Matrix _product;
    private Matrix _residual;
    private double _score;
    private bool _hasCases;

    public (int First, int Second) Tags { get; private set; }

    /// <summary>NaN where the product adds nothing.</summary>
    public double LogPModel { get; private set; }

    /// <param name="residual">After the pair's fixed effects.</param>
    public void Fit(
        AxesCohort cohort,
        PairFixedEffects pair,
        TagSet first,
        TagSet second,
        RobustResponse response,
        ReadOnlySpan<double> residual
    )
    {
        _kept.Reset();
        using Scratch.Frame frame = _work.Enter();
        Tags = BestTags.Find(cohort, first, second, residual, _work);
        Matrix terms = _kept.Take(OwnTerms + 1, residual.Length);
        _product = terms.SliceRows(OwnTerms, 1);
        Matrix secondTag = _work.Take(1, residual.Length);
        FillTerms(cohort, first, Tags.First, terms.SliceRows(0, 2), _product);
        FillTerms(cohort, second, Tags.Second, terms.SliceRows(2, 2), secondTag);
        Vectors.Multiply(_product.Row(0), secondTag.Row(0), _product.Row(0));
        double rawSquares = Vectors.SumOfSquares(_product.Row(0));

        Matrix own = Adjust(pair, terms);
        _residual = _kept.Take(1, residual.Length);
        _hasCases = response.HasCases;
        if (_hasCases)
        {
            LogPModel = LogisticLogP(response, rawSquares);
            return;
        }

        residual.CopyTo(_residual.Row(0));
        GramSchmidt.Remove(own, _residual.Row(0));
        _score = Vectors.Dot(_product.Row(0), _residual.Row(0));
        LogPModel = IsTestable(_product.Row(0), rawSquares) ? StudentLogP(_residual.Row(0)) : double.NaN;
    }

    /// <summary>
    /// Needs no normal errors: the largest of the model's p, the p under random signs of the residuals, and the square
    /// of the sandwich's. One huge outlier tilts the fit and so lines up the others' signs, which the last one sees.
    /// </summary>
    public double GuardedLogP()
    {
        if (_hasCases || double.IsNaN(LogPModel))
        {
            return LogPModel;
        }

        using Scratch.Frame frame = _work.Enter();
        Span<double> terms = _work.Take(_product.Columns);
        Vectors.Multiply(_product.Row(0), _residual.Row(0), terms);
        double variance = Vectors.SumOfSquares(terms);
        double sandwich = variance > 0 ? ChiSquare.LogTail(_score * _score / variance, 1) : 0;
        double signs = CoinTail.LogP(terms, logOdds: [], _score / 2, _work);
        return Math.Max(Math.Max(LogPModel, signs), 2 * sandwich);
    }

    /// <summary>The model's p for the trait's ranks, or for a tied trait the check of direction.</summary>
    public double RankLogP(Trait trait, RobustTrait fit)
    {
        if (double.IsNaN(LogPModel))
        {
            return double.NaN;
        }

        using Scratch.Frame frame = _work.Enter();
        Span<double> values = _work.Take(_product.Columns);
        if (!trait.IsTied)
        {
            fit.RankResidual.CopyTo(values);
            _fixedEffects.Remove(values, _work);
            return StudentLogP(values);
        }

        Vectors.Scale(Math.Sign(_score), _product.Row(0), values);
        return _hasCases
            ? OtherScale.RiskLogP(_fixedEffects, values, fit.Unexplained, _work)
            : OtherScale.LogOddsLogP(_fixedEffects, values, trait.CutInTwo(), _work);
    }

    // A SNP's centred dosage and its square, and its tag.
    private void FillTerms(AxesCohort cohort, TagSet tags, int tag, Matrix own, Matrix feature)
    {
        int snp = tags.SnpOf(tag, cohort.Study.Kernel);
        tags.Snps.Decode(cohort, KernelKind.AlleleMatching, snp, 0, own.SliceRows(0, 1), _work);
        Vectors.Multiply(own.Row(0), own.Row(0), own.Row(1));
        tags.Decode(cohort, tag, 0, feature, _work);
    }

    // Joins the SNPs' own terms to the fixed effects, takes all of them out of the product, and returns the new basis.
    private Matrix Adjust(PairFixedEffects pair, Matrix terms)
    {
        double[] lengths = [.. Enumerable.Range(0, terms.Rows).Select(Length)];
        pair.RemoveOnce(terms, _work);
        int rank = 0;
        for (int term = 0; term < terms.Rows; term++)
        {
            double share = GramSchmidt.Remove(terms.SliceRows(0, rank), terms.Row(term)) / lengths[term];
            if (share is > Background.RankTolerance and < LeastShareAfterOnePass)
            {
                pair.RemoveOnce(terms.SliceRows(term, 1), _work);
            }

            if (term < OwnTerms)
            {
                rank = GramSchmidt.Append(terms, rank, terms.Row(term), Background.RankTolerance * lengths[term]);
            }
        }

        _fixedEffects.Extend(pair, terms.SliceRows(0, rank));
        return terms.SliceRows(0, rank);

        double Length(int term) => Math.Sqrt(Vectors.SumOfSquares(terms.Row(term)));
    }

    private bool IsTestable(ReadOnlySpan<double> product, double rawSquares) =>
        ExactSpectrum.IsTestable(Vectors.SumOfSquares(product), rawSquares, _fixedEffects.Dimensions);

    private double StudentLogP(ReadOnlySpan<double> residual)
    {
        double score = Vectors.Dot(_product.Row(0), residual);
        double squares = Vectors.SumOfSquares(residual);
        double share = score * score / (Vectors.SumOfSquares(_product.Row(0)) * squares);
        return squares < RobustPair.SmallestResidual ? double.NaN : OwnEffect.LogP(share, 1, _fixedEffects.Dimensions);
    }

    private double LogisticLogP(RobustResponse response, double rawSquares)
    {
        var fit = new LogisticFit(_fixedEffects, response.Outcome, response.LogOdds, _work);
        Span<double> product = _product.Row(0);
        fit.Remove(product);
        _score = Vectors.Dot(product, fit.Residual);
        Span<double> weighted = _work.Take(product.Length);
        Vectors.Multiply(product, fit.RootWeights, weighted);
        return IsTestable(weighted, rawSquares) ? CoinTail.LogP(product, fit.LogOdds, _score, _work) : double.NaN;
    }
}
