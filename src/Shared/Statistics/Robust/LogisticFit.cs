using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>
/// Logistic regression by Newton's method. Where the fixed effects separate some samples, their probabilities run to 0
/// or 1, and they end with no weight and no residual. Its vectors are in working memory.
/// </summary>
public readonly ref struct LogisticFit
{
    private const int MostSteps = 400;
    private const double SettledGain = 1e-13;

    // Of the largest information that a column of length one can have, 1/4.
    private const double LeastInformation = 2e-15;

    private const double LargestTotalVariance = 1e6;

    // The information costs far more than a step, so it is kept while each step cuts the gain at least this much.
    private const double GoodProgress = 0.02;

    private readonly ILogisticDesign _design;
    private readonly ReadOnlySpan<double> _outcome;
    private readonly Scratch _work;

    /// <param name="outcome">1 for a case and 0 for a control.</param>
    /// <param name="start">Log odds. What the design cannot give of them stays as an offset.</param>
    public LogisticFit(ILogisticDesign design, ReadOnlySpan<double> outcome, ReadOnlySpan<double> start, Scratch work)
    {
        _design = design;
        _outcome = outcome;
        _work = work;
        LogOdds = work.Take(outcome.Length);
        Residual = work.Take(outcome.Length);
        RootWeights = work.Take(outcome.Length);
        start.CopyTo(LogOdds);
        InverseRoot = Climb(work.Take(design.Rank, design.Rank));
    }

    public Span<double> LogOdds { get; }

    /// <summary>The outcome less its fitted probability.</summary>
    public Span<double> Residual { get; }

    /// <summary>The fitted standard deviations.</summary>
    public Span<double> RootWeights { get; }

    /// <summary>T such that T'T inverts the information, but for the directions that have none.</summary>
    public Matrix InverseRoot { get; }

    /// <summary>
    /// Whether no direction is nearly without information, so that <see cref="InverseRoot"/> rounds little.
    /// </summary>
    public bool IsWellDetermined =>
        InverseRoot.Rows == InverseRoot.Columns && InverseRoot.Inner(InverseRoot) < LargestTotalVariance;

    /// <summary>The log odds of the share of cases, for every sample.</summary>
    public static double[] FlatStart(ReadOnlySpan<double> outcome)
    {
        double cases = Vectors.Sum(outcome);
        double[] start = new double[outcome.Length];
        Array.Fill(start, Math.Log(cases / (outcome.Length - cases)));
        return start;
    }

    /// <summary>Replaces the values with their residual on the design, under this fit's weights.</summary>
    public void Remove(Span<double> values)
    {
        using Scratch.Frame frame = _work.Enter();
        Span<double> weighted = _work.Take(values.Length);
        Span<double> fitted = _work.Take(values.Length);
        Vectors.Multiply(values, RootWeights, weighted);
        Vectors.Multiply(weighted, RootWeights, weighted);
        Span<double> coefficients = _work.Take(_design.Rank);
        Solve(InverseRoot, weighted, coefficients);
        _design.Combine(coefficients, fitted, _work);
        Vectors.AddScaled(-1, fitted, values);
    }

    private Matrix Climb(Matrix storage)
    {
        using Scratch.Frame frame = _work.Enter();
        Span<double> direction = _work.Take(_outcome.Length);
        Span<double> coefficients = _work.Take(_design.Rank);
        double loss = Evaluate();
        Matrix inverseRoot = Invert(storage);
        double lastGain = double.PositiveInfinity;
        bool fresh = true;
        for (int step = 0; step < MostSteps; step++)
        {
            double gain = Solve(inverseRoot, Residual, coefficients) / 2;
            if (fresh && gain < SettledGain)
            {
                return inverseRoot;
            }

            if (!fresh && (gain < SettledGain || gain > GoodProgress * lastGain))
            {
                inverseRoot = Invert(storage);
                fresh = true;
                continue;
            }

            _design.Combine(coefficients, direction, _work);
            loss = Advance(direction, loss);
            lastGain = gain;
            fresh = false;
        }

        // Only rounding in the last separated samples is left to settle.
        return Invert(storage);
    }

    // Fills in T'T X' v, and returns |T X' v|^2. For the residual these are Newton's step and twice its gain.
    private double Solve(Matrix inverseRoot, ReadOnlySpan<double> values, Span<double> coefficients)
    {
        using Scratch.Frame frame = _work.Enter();
        Span<double> gradient = _work.Take(_design.Rank);
        Span<double> whitened = _work.Take(inverseRoot.Rows);
        coefficients.Clear();
        _design.Project(values, gradient, _work);
        inverseRoot.Times(gradient, whitened);
        inverseRoot.AddTransposedTimes(1, whitened, coefficients);
        return Vectors.SumOfSquares(whitened);
    }

    // Takes the step, halved until the loss does not rise beyond rounding.
    private double Advance(ReadOnlySpan<double> direction, double loss)
    {
        double taken = 1;
        Vectors.AddScaled(taken, direction, LogOdds);
        double reached = Evaluate();
        while (!(reached <= loss + 1e-12 * (1 + loss)) && taken > 1e-15)
        {
            taken /= 2;
            Vectors.AddScaled(-taken, direction, LogOdds);
            reached = Evaluate();
        }

        return reached;
    }

    // Fills in the residuals and weights at the log odds, and returns minus the log-likelihood.
    private double Evaluate()
    {
        double loss = 0;
        double product = 1;
        for (int sample = 0; sample < _outcome.Length; sample++)
        {
            double sign = 2 * _outcome[sample] - 1;
            double margin = sign * LogOdds[sample];
            double rootOdds = Math.Exp(-Math.Abs(margin) / 2);
            double larger = 1 / (1 + rootOdds * rootOdds);
            Residual[sample] = sign * (margin < 0 ? larger : rootOdds * rootOdds * larger);
            RootWeights[sample] = rootOdds * larger;
            loss -= double.MinNative(margin, 0);

            // One logarithm serves many samples.
            product *= larger;
            if (product < 1e-200)
            {
                loss -= Math.Log(product);
                product = 1;
            }
        }

        return loss - Math.Log(product);
    }

    private Matrix Invert(Matrix storage)
    {
        using Scratch.Frame frame = _work.Enter();
        Matrix information = _design.Gram(RootWeights, _work);
        Grams.Mirror(information);
        Span<double> reference = _work.Take(information.Rows);
        reference.Fill(0.25);
        Matrix inverseRoot = Cholesky.Orthonormalizer(information, reference, LeastInformation, _work);
        inverseRoot.CopyTo(storage.SliceRows(0, inverseRoot.Rows));
        return storage.SliceRows(0, inverseRoot.Rows);
    }
}
