using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Kinship;

/// <param name="Settled">False if an iteration ended before it had converged.</param>
public readonly record struct VarianceEstimate(double Variance, bool Settled);

/// <summary>
/// A mixed model but for its variance: V = variance K + noise I, and P = V^-1 - V^-1 X (X'V^-1 X)^-1 X'V^-1.
/// </summary>
/// <param name="FixedEffects">X: orthonormal, one row a vector.</param>
/// <param name="Factors">With these, K is taken as diag(factors) K diag(factors).</param>
public sealed record MixedDesign(VarianceScale Scale, Matrix FixedEffects, double[]? Factors = null);

/// <summary>
/// Fits and applies the mixed models of one sample set's relationship matrix K. Many threads may use it at once.
/// </summary>
public interface IKinshipSolver
{
    /// <summary>How many SNPs, or related pairs, an iterative solver uses; 0 for a matrix.</summary>
    int IteratedCount { get; }

    /// <summary>The change in a sample's log odds that its solutions can still resolve.</summary>
    double Resolution { get; }

    /// <summary>
    /// Each response's variance by REML. The fit has P y at hand, so it replaces each response with that.
    /// </summary>
    VarianceEstimate[] Fit(MixedDesign design, double[][] responses);

    /// <summary>Replaces each row w with P w.</summary>
    void Project(MixedDesign design, double variance, Matrix rows);

    /// <summary>
    /// W P W' for the rows W, which it overwrites. It takes about half the time of <see cref="Project"/>.
    /// </summary>
    Matrix Moments(MixedDesign design, double variance, Matrix rows);
}
