using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>
/// The robust tests of two sets of columns, such as two genes' axes, for any number of responses that have one
/// background. The statistic is |W'r|^2, for the products W and the residual r after the background and both sides. It
/// lives in its workspace until another pair is made there.
/// </summary>
public sealed class RobustPair
{
    internal const double SmallestResidual = 1e-13;

    // A product of which the others leave less than this share adds nothing to a regression on them all.
    private const double DependentProduct = 1e-10;

    private readonly PairFixedEffects _fixedEffects;
    private readonly PairProducts _products;
    private readonly Scratch _work;
    private readonly Matrix _first;
    private readonly Matrix _second;

    /// <param name="first">One row a column. A column's length is its weight in the test.</param>
    public RobustPair(Background background, Matrix first, Matrix second, PairWorkspace workspace)
    {
        workspace.OfPair.Reset();
        Workspace = workspace;
        _work = workspace.Work;
        _first = first;
        _second = second;
        _fixedEffects = PairFixedEffects.Of(background, first, second, workspace);
        _products = new PairProducts(_fixedEffects, first, second, workspace);
    }

    internal PairWorkspace Workspace { get; }

    internal PairFixedEffects FixedEffects => _fixedEffects;

    // All quantitative responses share it, and a disease needs it only for a hit.
    private LeastSquaresFit LeastSquares => field ??= FitProducts();

    public PairScores Fit(RobustResponse response)
    {
        Workspace.OfFit.Reset();
        using Scratch.Frame frame = _work.Enter();
        double ratio = response.VarianceRatio;
        PairScores scores = response.HasCases
            ? LogisticScores(response)
            : LinearScores(response.Residual, ratio, Workspace.OfFit);
        return scores with { VarianceRatio = ratio };
    }

    /// <summary>p_robust, which is never below p_model.</summary>
    public double RobustLogP(in PairScores scores)
    {
        if (!scores.Exist)
        {
            return double.NaN;
        }

        // The sandwich: the scores' variance is W' diag(r)^2 W, whatever the errors' distribution.
        using Scratch.Frame frame = _work.Enter();
        Matrix gram = _products.Gram(scores.Coefficients, scores.Residual.Row(0), _work);
        Span<double> spectrum = _work.Take(gram.Rows);
        Workspace.Algebra.Eigenvalues(gram, spectrum);
        double sandwich = spectrum[0] > 0 ? MixtureTail.LogP(spectrum, scores.Statistic / scores.VarianceRatio) : 0;
        return Math.Max(scores.LogPModel, sandwich);
    }

    /// <summary>p_rank: p_model for the trait's ranks, or for a tied trait the check of direction.</summary>
    /// <param name="scores">Those of the trait itself.</param>
    public double RankLogP(in PairScores scores, Trait trait, RobustTrait fit)
    {
        using Scratch.Frame frame = _work.Enter();
        if (!trait.IsTied)
        {
            return LinearScores(fit.RankResidual, scores.VarianceRatio, _work).LogPModel;
        }

        Span<double> direction = OtherScale.Direction(scores.Scores, _first, _second, _work);
        return fit.Response.HasCases
            ? OtherScale.RiskLogP(_fixedEffects, direction, fit.Unexplained, _work)
            : OtherScale.LogOddsLogP(_fixedEffects, direction, trait.CutInTwo(), _work);
    }

    /// <summary>
    /// How much the products raise the adjusted R^2 of a least-squares fit. NaN if they leave no degree of freedom.
    /// </summary>
    /// <param name="unexplained">The trait's residual after the background.</param>
    public double InteractionR2(ReadOnlySpan<double> unexplained)
    {
        if (_products.Count > unexplained.Length)
        {
            return double.NaN;
        }

        (Matrix coefficients, _, double rawSquares) = LeastSquares;
        using Scratch.Frame frame = _work.Enter();
        Span<double> residual = _work.Take(unexplained.Length);
        unexplained.CopyTo(residual);
        double length = _fixedEffects.Remove(residual, _work);
        Matrix gram = _products.Gram(coefficients, factors: default, _work);
        Grams.Mirror(gram);
        Span<double> reference = _work.Take(gram.Rows);
        reference.Fill(rawSquares / gram.Rows);
        Matrix orthonormalizer = Cholesky.Orthonormalizer(gram, reference, DependentProduct, _work);
        Span<double> fitted = _work.Take(orthonormalizer.Rows);
        orthonormalizer.Times(ScreenTest.Scores(_first, _second, residual, _work).Storage, fitted);

        double before = length * length;
        double after = before - Vectors.SumOfSquares(fitted);
        int left = _fixedEffects.Dimensions - orthonormalizer.Rows;
        return left > 0 ? before / _fixedEffects.Dimensions - after / left : double.NaN;
    }

    private LeastSquaresFit FitProducts()
    {
        using Scratch.Frame frame = _work.Enter();
        Matrix coefficients = Workspace.OfPair.Take(_fixedEffects.Count, _products.Count);
        (Matrix gram, double rawSquares) = _products.Fit(coefficients, _work);
        return new LeastSquaresFit(coefficients, Spectrum(gram, rawSquares), rawSquares);
    }

    private PairScores LinearScores(ReadOnlySpan<double> unitResidual, double ratio, Scratch memory)
    {
        (Matrix coefficients, double[] spectrum, _) = LeastSquares;
        Matrix residual = memory.Take(1, unitResidual.Length);
        unitResidual.CopyTo(residual.Row(0));
        double length = _fixedEffects.Remove(residual.Row(0), _work);
        if (length * length < SmallestResidual)
        {
            return PairScores.None;
        }

        Vectors.Scale(1 / length, residual.Row(0), residual.Row(0));
        if (spectrum.Length == 0)
        {
            return PairScores.None with { Residual = residual };
        }

        // The residual is orthogonal to the fixed effects, so they need not be taken out of the products.
        Matrix scores = ScreenTest.Scores(_first, _second, residual.Row(0), memory);
        double statistic = Vectors.SumOfSquares(scores.Storage);

        // A statistic past the largest eigenvalue would have p = 0.
        statistic = ratio < 1 ? Math.Min(statistic / ratio, (statistic + spectrum.Max()) / 2) : statistic / ratio;
        double logP = RatioTail.LogP(new Spectrum(spectrum, _fixedEffects.Dimensions), statistic);
        return new PairScores(scores, residual, coefficients, logP);
    }

    // The score test at the logistic fit of the fixed effects, which are taken out of W with that fit's weights.
    private PairScores LogisticScores(RobustResponse response)
    {
        var fit = new LogisticFit(_fixedEffects, response.Outcome, response.LogOdds, _work);
        Matrix coefficients = Workspace.OfFit.Take(_fixedEffects.Count, _products.Count);
        (Matrix gram, double rawSquares) = _products.Fit(fit, coefficients, _work);
        double[] spectrum = Spectrum(gram, rawSquares);
        Matrix residual = Workspace.OfFit.Take(1, fit.Residual.Length);
        fit.Residual.CopyTo(residual.Row(0));
        if (spectrum.Length == 0)
        {
            return PairScores.None with { Residual = residual };
        }

        // This residual is orthogonal to the fixed effects only as far as the fit has converged.
        Matrix scores = ScreenTest.Scores(_first, _second, fit.Residual, Workspace.OfFit);
        coefficients.AddTransposedTimes(-1, _fixedEffects.Times(fit.Residual, _work), scores.Storage);
        double logP = MixtureTail.LogP(spectrum, Vectors.SumOfSquares(scores.Storage) / response.VarianceRatio);
        return new PairScores(scores, residual, coefficients, logP);
    }

    // Empty where the fixed effects absorb the products.
    private double[] Spectrum(Matrix gram, double rawSquares)
    {
        int dimensions = _fixedEffects.Dimensions;
        return ExactSpectrum.IsTestable(gram.Trace(), rawSquares, dimensions)
            ? ExactSpectrum.Eigenvalues(gram, _work.Take(gram.Rows), dimensions, Workspace.Algebra).ToArray()
            : [];
    }

    /// <param name="Coefficients">Of the products on the fixed effects.</param>
    /// <param name="Spectrum">Of W'W; empty where the products add nothing.</param>
    private sealed record LeastSquaresFit(Matrix Coefficients, double[] Spectrum, double RawSquares);
}
