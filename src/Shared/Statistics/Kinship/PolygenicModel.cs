using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Kinship;

/// <summary>How a trait's kinship model came out.</summary>
/// <param name="Heritability">
/// The polygenic share of the variance that the fixed effects leave. For cases and controls it is that of the log odds,
/// beside the logistic distribution's.
/// </param>
/// <param name="Settled">False if the fit ended before it had converged.</param>
/// <param name="IteratedCount">How many SNPs, or related pairs, an iterative fit used; 0 for an exact one.</param>
public sealed record PolygenicFit(double Heritability, bool Settled = true, int IteratedCount = 0)
{
    private const double LogisticVariance = Math.PI * Math.PI / 3;

    /// <summary>For cases and controls: the variance of the polygenic log odds.</summary>
    public double LogOddsVariance => LogisticVariance * Heritability / (1 - Heritability);

    public static double ShareOf(double logOddsVariance) => logOddsVariance / (logOddsVariance + LogisticVariance);

    public bool IsAtLimit(bool hasCases) =>
        Heritability > (hasCases ? ShareOf(VarianceScale.LogOdds.Largest) : VarianceScale.Heritability.Largest) - 1e-6;
}

/// <summary>One sample set's mixed models, of quantities and of cases. Many threads may use it at once.</summary>
public sealed class PolygenicModel(IKinshipSolver ofQuantities, IKinshipSolver ofCases)
{
    private const int MostRounds = 100;

    // A risk counts as at least 1e-6 from 0 and 1, so that a sample whom the fixed effects separate keeps a weight.
    private static readonly double LargestLogOdds = Math.Log((1 - 1e-6) / 1e-6);

    public PolygenicModel(double[] relationships, int samples, int threads)
        : this(new MatrixSolver(() => relationships, samples, threads)) { }

    private PolygenicModel(IKinshipSolver solver)
        : this(solver, solver) { }

    /// <summary>The variance ratio of every trait; null where each trait's is to be estimated.</summary>
    public double? GivenRatio { get; init; }

    /// <summary>Replaces each trait y with V^-1 (y - Xb), for V = h2 K + (1 - h2) I at its own REML h2.</summary>
    /// <param name="fixedEffects">X: orthonormal, one row a vector.</param>
    public PolygenicFit[] ToResiduals(Matrix fixedEffects, params double[][] traits) =>
        Array.ConvertAll(
            ofQuantities.Fit(new(VarianceScale.Heritability, fixedEffects), traits),
            estimate => new PolygenicFit(estimate.Variance, estimate.Settled, ofQuantities.IteratedCount)
        );

    /// <summary>Replaces each row w with P w, at a given heritability.</summary>
    public void Project(Matrix fixedEffects, double heritability, Matrix rows) =>
        ofQuantities.Project(new(VarianceScale.Heritability, fixedEffects), heritability, rows);

    /// <summary>Adds each sample's polygenic part to its log odds, by penalised quasi-likelihood.</summary>
    /// <param name="logOdds">At first, the logistic fit of the fixed effects alone.</param>
    /// <param name="tolerance">
    /// A change in the log odds that is of no interest, even if the solver can resolve it.
    /// </param>
    public PolygenicFit AddLogOdds(Matrix fixedEffects, double[] outcome, double[] logOdds, double tolerance = 0)
    {
        tolerance = Math.Max(tolerance, ofCases.Resolution);
        VarianceEstimate estimate = default;
        double moved = double.PositiveInfinity;
        for (int round = 0; round < MostRounds && moved >= tolerance; round++)
        {
            (estimate, moved) = Refit(fixedEffects, outcome, logOdds);
        }

        bool settled = estimate.Settled && moved < tolerance;
        return new PolygenicFit(PolygenicFit.ShareOf(estimate.Variance), settled, ofCases.IteratedCount);
    }

    /// <summary>
    /// W P W' for the rows W, which it overwrites: the covariance of their scores under a fitted model, for a
    /// quantitative trait in units of its total variance.
    /// </summary>
    /// <param name="logOdds">The fitted ones; empty for a quantitative trait.</param>
    public Matrix Moments(PolygenicFit fit, Matrix fixedEffects, double[] logOdds, Matrix rows)
    {
        if (logOdds.Length == 0)
        {
            return ofQuantities.Moments(new(VarianceScale.Heritability, fixedEffects), fit.Heritability, rows);
        }

        double[] roots = Array.ConvertAll(logOdds, one => Math.Sqrt(RiskOf(one) * (1 - RiskOf(one))));
        RowProducts.Weigh(rows, roots, rows);
        return ofCases.Moments(Weighted(fixedEffects, roots), fit.LogOddsVariance, rows);
    }

    /// <summary>The chance of being a case, as the model takes it.</summary>
    public static double RiskOf(double logOdds) => 1 / (1 + Math.Exp(-Bounded(logOdds)));

    private static double Bounded(double logOdds) => Math.Clamp(logOdds, -LargestLogOdds, LargestLogOdds);

    private static MixedDesign Weighted(Matrix fixedEffects, double[] factors)
    {
        var basis = new Matrix(fixedEffects.Rows, factors.Length);
        RowProducts.Weigh(fixedEffects, factors, basis);
        for (int row = 0; row < basis.Rows; row++)
        {
            GramSchmidt.Append(basis, row, basis.Row(row), leastLength: 0);
        }

        return new MixedDesign(VarianceScale.LogOdds, basis, factors);
    }

    // One linear mixed model of the working response z = root * eta + (y - mu) / root. Its errors have the variance 1,
    // so V^-1 (z - Xb) is their prediction, and the rest of z is root times the new log odds.
    private (VarianceEstimate Estimate, double Moved) Refit(Matrix fixedEffects, double[] outcome, double[] logOdds)
    {
        double[] roots = new double[outcome.Length];
        double[] working = new double[outcome.Length];
        for (int i = 0; i < outcome.Length; i++)
        {
            double risk = RiskOf(logOdds[i]);
            roots[i] = Math.Sqrt(risk * (1 - risk));
            working[i] = roots[i] * logOdds[i] + (outcome[i] - risk) / roots[i];
        }

        double[] errors = [.. working];
        VarianceEstimate estimate = ofCases.Fit(Weighted(fixedEffects, roots), [errors])[0];
        double moved = 0;
        for (int i = 0; i < outcome.Length; i++)
        {
            double next = (working[i] - errors[i]) / roots[i];
            moved = Math.Max(moved, Math.Abs(Bounded(next) - Bounded(logOdds[i])));
            logOdds[i] = next;
        }

        return (estimate, moved);
    }
}
