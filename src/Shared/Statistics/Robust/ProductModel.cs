using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>One response's score for a product, from which its p-values follow.</summary>
/// <param name="Product">w after the fixed effects, as one row; for cases, under their fit's weights.</param>
/// <param name="Residual">r after the fixed effects, as one row; unset for cases.</param>
/// <param name="LogPModel">
/// The t test, or for cases the saddle-point score test. NaN where the product adds nothing.
/// </param>
public readonly record struct ProductScore(Matrix Product, Matrix Residual, double Score, double LogPModel);

/// <summary>
/// The regression of a trait on one product, such as a SNP pair's, after some fixed effects and the product's own main
/// effects. It gives both the tests and the effect, and lives in <see cref="PairWorkspace.OfFit"/>.
/// </summary>
public sealed class ProductModel
{
    // Where the fixed effects leave less than this share of a term's length, one pass leaves too much rounding.
    private const double LeastShareAfterOnePass = 1e-3;

    // Past either of these, a fit has separated the cases.
    private const double LargestLogOdds = 12;
    private const double LargestLogOddsError = 100;

    private readonly PairWorkspace _workspace;
    private readonly Scratch _work;
    private readonly PairFixedEffects _fixedEffects;

    // An orthonormal basis of what the known fixed effects leave of the main effects, and what all leave of the
    // product.
    private readonly Matrix _mainEffects;
    private readonly Matrix _product;
    private readonly double _rawSquares;

    /// <param name="terms">The main effects and then the product, one row each. They are overwritten.</param>
    public ProductModel(PairFixedEffects known, Matrix terms, PairWorkspace workspace)
    {
        _workspace = workspace;
        _work = workspace.Work;
        _product = terms.SliceRows(terms.Rows - 1, 1);
        _rawSquares = _product.Inner(_product);
        _mainEffects = Adjust(known, terms);
        _fixedEffects = known.With(_mainEffects);
    }

    /// <param name="residual">The response after the known fixed effects.</param>
    public ProductScore Score(RobustResponse response, ReadOnlySpan<double> residual)
    {
        if (response.HasCases)
        {
            return LogisticScore(response);
        }

        Matrix left = _workspace.OfFit.Take(1, residual.Length);
        residual.CopyTo(left.Row(0));
        GramSchmidt.Remove(_mainEffects, left.Row(0));
        double logP = IsTestable(_product.Row(0)) ? StudentLogP(left.Row(0)) : double.NaN;
        return new ProductScore(_product, left, _product.Inner(left), logP);
    }

    /// <summary>
    /// Needs no normal errors: the largest of the model's p, the p under random signs of the residuals, and the square
    /// of the sandwich's. One huge outlier tilts the fit and so lines up the others' signs, which the last one sees.
    /// </summary>
    public double GuardedLogP(in ProductScore score)
    {
        if (score.Residual.IsUnset || double.IsNaN(score.LogPModel))
        {
            return score.LogPModel;
        }

        using Scratch.Frame frame = _work.Enter();
        Span<double> terms = _work.Take(_product.Columns);
        Vectors.Multiply(_product.Row(0), score.Residual.Row(0), terms);
        double variance = Vectors.SumOfSquares(terms);
        double sandwich = variance > 0 ? ChiSquare.LogTail(score.Score * score.Score / variance, 1) : 0;
        double signs = BernoulliSaddlePoint.LogP(terms, logOdds: [], score.Score / 2, _work);
        return Math.Max(Math.Max(score.LogPModel, signs), 2 * sandwich);
    }

    /// <summary>The model's p for the trait's ranks, or for a tied trait the check of direction.</summary>
    public double RankLogP(in ProductScore score, Trait trait, RobustTrait fit)
    {
        if (double.IsNaN(score.LogPModel))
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

        Vectors.Scale(Math.Sign(score.Score), score.Product.Row(0), values);
        return fit.Response.HasCases
            ? OtherScale.RiskLogP(_fixedEffects, values, fit.Unexplained, _work)
            : OtherScale.LogOddsLogP(_fixedEffects, values, trait.CutInTwo(), _work);
    }

    /// <summary>The product's coefficient, by least squares or for cases by logistic regression.</summary>
    /// <param name="values">In the trait's unit; or 1 for a case and 0 for a control.</param>
    /// <param name="logOdds">For cases, a fit whose part outside the fixed effects is an offset; else empty.</param>
    public Coefficient Effect(double[] values, double[] logOdds)
    {
        double length = Math.Sqrt(_product.Inner(_product));
        if (!(length > Background.RankTolerance * Math.Sqrt(_rawSquares)) || _fixedEffects.Dimensions < 2)
        {
            return Coefficient.None;
        }

        // What the other terms leave of the product alone carries its coefficient.
        using Scratch.Frame frame = _work.Enter();
        Matrix unit = _work.Take(1, _product.Columns);
        Vectors.Scale(1 / length, _product.Row(0), unit.Row(0));
        Coefficient fit = logOdds.Length > 0 ? FitCases(unit, values, logOdds) : FitQuantities(unit, values);
        fit = new(fit.Value / length, fit.Error / length, fit.Df, fit.SandwichError / length);
        bool separates =
            logOdds.Length > 0 && (Math.Abs(fit.Value) > LargestLogOdds || fit.Error > LargestLogOddsError);
        return fit.Error > 0 && !separates ? fit : Coefficient.None;
    }

    // Takes the known fixed effects and the earlier terms out of each term, and returns the main effects' basis.
    private Matrix Adjust(PairFixedEffects known, Matrix terms)
    {
        double[] lengths = [.. Enumerable.Range(0, terms.Rows).Select(Length)];
        known.RemoveOnce(terms, _work);
        int rank = 0;
        for (int term = 0; term < terms.Rows; term++)
        {
            double share = GramSchmidt.Remove(terms.SliceRows(0, rank), terms.Row(term)) / lengths[term];
            if (share is > Background.RankTolerance and < LeastShareAfterOnePass)
            {
                known.RemoveOnce(terms.SliceRows(term, 1), _work);
            }

            if (term < terms.Rows - 1)
            {
                rank = GramSchmidt.Append(terms, rank, terms.Row(term), Background.RankTolerance * lengths[term]);
            }
        }

        return terms.SliceRows(0, rank);

        double Length(int term) => Math.Sqrt(Vectors.SumOfSquares(terms.Row(term)));
    }

    private bool IsTestable(ReadOnlySpan<double> product) =>
        ExactSpectrum.IsTestable(Vectors.SumOfSquares(product), _rawSquares, _fixedEffects.Dimensions);

    private double StudentLogP(ReadOnlySpan<double> residual)
    {
        double score = Vectors.Dot(_product.Row(0), residual);
        double squares = Vectors.SumOfSquares(residual);
        double share = score * score / (Vectors.SumOfSquares(_product.Row(0)) * squares);
        return squares < RobustPair.SmallestResidual ? double.NaN : OwnEffect.LogP(share, 1, _fixedEffects.Dimensions);
    }

    private ProductScore LogisticScore(RobustResponse response)
    {
        using Scratch.Frame frame = _work.Enter();
        var fit = new LogisticFit(_fixedEffects, response.Outcome, response.LogOdds, _work);
        Matrix product = _workspace.OfFit.Copy(_product);
        fit.Remove(product.Row(0));
        double score = Vectors.Dot(product.Row(0), fit.Residual);
        Span<double> weighted = _work.Take(product.Columns);
        Vectors.Multiply(product.Row(0), fit.RootWeights, weighted);
        double logP = IsTestable(weighted)
            ? BernoulliSaddlePoint.LogP(product.Row(0), fit.LogOdds, score, _work)
            : double.NaN;
        return new ProductScore(product, Residual: default, score, logP);
    }

    private Coefficient FitQuantities(Matrix unit, double[] values)
    {
        PairFixedEffects all = _fixedEffects.With(unit);
        Span<double> residual = _work.Take(values.Length);
        values.CopyTo(residual);
        all.RemoveAll(residual, _work);
        double error = Math.Sqrt(Vectors.SumOfSquares(residual) / all.Dimensions);
        Vectors.Multiply(residual, unit.Row(0), residual);
        double sandwich = Math.Sqrt(Vectors.SumOfSquares(residual) * values.Length / all.Dimensions);
        return new Coefficient(Vectors.Dot(unit.Row(0), values), error, all.Dimensions, sandwich);
    }

    private Coefficient FitCases(Matrix unit, double[] outcome, double[] logOdds)
    {
        PairFixedEffects all = _fixedEffects.With(unit);
        var fit = new LogisticFit(all, outcome, logOdds, _work);
        Matrix lastColumn = fit.InverseRoot.SliceColumns(all.Rank - 1, 1);
        double error = fit.InverseRoot.Rows == all.Rank ? Math.Sqrt(lastColumn.Inner(lastColumn)) : double.NaN;
        return new Coefficient(Vectors.Dot(unit.Row(0), fit.LogOdds) - Vectors.Dot(unit.Row(0), logOdds), error);
    }
}
