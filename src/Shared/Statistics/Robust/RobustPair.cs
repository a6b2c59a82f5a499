using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>
/// The robust tests of one pair, in double precision. Load a pair, then test any number of responses that have its
/// background. The statistic is |W'r|^2, for the products W and the residual r after the background and both genes.
/// For one thread.
/// </summary>
public sealed class RobustPair
{
    private const double SmallestResidual = 1e-13;

    // A product of which the others leave less than this share adds nothing to a regression on them all.
    private const double DependentProduct = 1e-10;

    private readonly ILinearAlgebra _algebra;
    private readonly PairFixedEffects _fixedEffects;
    private readonly PairProducts _products;
    private readonly Scratch _kept = new();
    private readonly Scratch _work = new();

    // The products' least-squares fit on the fixed effects, and the spectrum of W'W: empty where they add nothing.
    private Matrix _coefficients;
    private double[]? _spectrum;

    public RobustPair(ILinearAlgebra algebra)
    {
        _algebra = algebra;
        _fixedEffects = new PairFixedEffects(algebra);
        _products = new PairProducts(_fixedEffects, algebra);
    }

    public void Load(Background background, GeneAxes first, GeneAxes second)
    {
        _spectrum = null;
        _kept.Reset();
        _fixedEffects.Load(background, first, second);
        _products.Load(first, second);
    }

    /// <summary>p_model alone; NaN where the products add nothing, or nothing is left to explain.</summary>
    public double ModelLogP(RobustResponse response) => Test(response, sandwichUpTo: double.NegativeInfinity).LogPModel;

    /// <summary>p_model and p_robust.</summary>
    /// <param name="sandwichUpTo">
    /// p_robust is left out where log p_model, which it cannot be below, exceeds this.
    /// </param>
    public RobustResult Test(RobustResponse response, double sandwichUpTo = 0)
    {
        using Scratch.Frame frame = _work.Enter();
        Scores scores = response.HasCases ? LogisticScores(response) : LinearScores(response.Residual);
        var result = new RobustResult { LogPModel = scores.LogPModel };
        if (!(scores.LogPModel <= sandwichUpTo))
        {
            return result;
        }

        // The sandwich: the scores' variance is W' diag(r)^2 W, whatever the errors' distribution.
        Matrix gram = _products.Gram(scores.Coefficients, scores.Residual, _work);
        Span<double> spectrum = _work.Take(gram.Rows);
        _algebra.Eigenvalues(gram, spectrum);
        double sandwich = spectrum[0] > 0 ? MixtureTail.LogP(spectrum, scores.Statistic) : 0;
        return result with { LogPRobust = Math.Max(scores.LogPModel, sandwich) };
    }

    /// <summary>
    /// Adds what only a hit is given: p_rank, and the share of the variance that the products explain.
    /// </summary>
    public RobustResult Complete(RobustResult result, RobustTrait trait)
    {
        if (double.IsNaN(result.LogPModel))
        {
            return result;
        }

        using Scratch.Frame frame = _work.Enter();
        double rank = trait.Response.HasCases ? double.NaN : LinearScores(trait.RankResidual).LogPModel;
        return result with { LogPRank = rank, InteractionR2 = AdjustedShare(trait.Unexplained) };
    }

    private double[] FitProducts()
    {
        if (_spectrum is null)
        {
            using Scratch.Frame frame = _work.Enter();
            _coefficients = _kept.Take(_fixedEffects.Count, _products.Count);
            _spectrum = Spectrum(_products.Fit(_coefficients, _work));
        }

        return _spectrum;
    }

    private Scores LinearScores(ReadOnlySpan<double> unitResidual)
    {
        double[] spectrum = FitProducts();
        Span<double> residual = _work.Take(unitResidual.Length);
        unitResidual.CopyTo(residual);
        double length = _fixedEffects.Remove(residual, _work);
        if (spectrum.Length == 0 || length * length < SmallestResidual)
        {
            return Scores.None;
        }

        // The residual is orthogonal to the fixed effects, so they need not be taken out of the products.
        Vectors.Scale(1 / length, residual, residual);
        double statistic = Vectors.SumOfSquares(_products.Times(residual, _work));
        double logP = RatioTail.LogP(new Spectrum(spectrum, _fixedEffects.Dimensions), statistic);
        return new Scores(_coefficients, residual, statistic, logP);
    }

    // The score test at the logistic fit of the fixed effects, which are taken out of W with that fit's weights.
    private Scores LogisticScores(RobustResponse response)
    {
        Matrix design = _fixedEffects.BasisBySample(_work);
        var fit = new LogisticFit(design, response.Outcome, response.LogOdds, _algebra, _work);
        Matrix coefficients = _products.Fit(fit, _work);
        double[] spectrum = Spectrum(_products.Gram(coefficients, fit.RootWeights, _work));

        // This residual is orthogonal to the fixed effects only as far as the fit has converged.
        Span<double> scores = _products.Times(fit.Residual, _work);
        coefficients.AddTransposedTimes(-1, _fixedEffects.Times(fit.Residual, _work), scores);
        double statistic = Vectors.SumOfSquares(scores);
        return spectrum.Length == 0
            ? Scores.None
            : new Scores(coefficients, fit.Residual, statistic, MixtureTail.LogP(spectrum, statistic));
    }

    // How much the products raise the adjusted R^2 of a least-squares fit. NaN if they leave no degree of freedom.
    private double AdjustedShare(ReadOnlySpan<double> unexplained)
    {
        if (_products.Count > unexplained.Length)
        {
            return double.NaN;
        }

        FitProducts();
        Span<double> residual = _work.Take(unexplained.Length);
        unexplained.CopyTo(residual);
        double length = _fixedEffects.Remove(residual, _work);
        Matrix gram = _products.Gram(_coefficients, factors: default, _work);
        Grams.Mirror(gram);
        Span<double> reference = _work.Take(gram.Rows);
        reference.Fill(_products.RawSquares / gram.Rows);
        Matrix orthonormalizer = Cholesky.Orthonormalizer(gram, reference, DependentProduct, _work);
        Span<double> fitted = _work.Take(orthonormalizer.Rows);
        orthonormalizer.Times(_products.Times(residual, _work), fitted);

        double before = length * length;
        double after = before - Vectors.SumOfSquares(fitted);
        int left = _fixedEffects.Dimensions - orthonormalizer.Rows;
        return left > 0 ? before / _fixedEffects.Dimensions - after / left : double.NaN;
    }

    // Empty where the fixed effects absorb the products.
    private double[] Spectrum(Matrix gram)
    {
        int dimensions = _fixedEffects.Dimensions;
        return ExactSpectrum.IsTestable(gram.Trace(), _products.RawSquares, dimensions)
            ? ExactSpectrum.Eigenvalues(gram, _work.Take(gram.Rows), dimensions, _algebra).ToArray()
            : [];
    }

    private readonly ref struct Scores(
        Matrix coefficients,
        ReadOnlySpan<double> residual,
        double statistic,
        double logPModel
    )
    {
        public static Scores None => new(default, default, double.NaN, double.NaN);

        /// <summary>Those with which the fixed effects are taken out of the products.</summary>
        public Matrix Coefficients { get; } = coefficients;

        public ReadOnlySpan<double> Residual { get; } = residual;

        public double Statistic { get; } = statistic;

        public double LogPModel { get; } = logPModel;
    }
}
