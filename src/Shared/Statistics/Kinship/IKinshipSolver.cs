using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Kinship;

/// <param name="Settled">False if an iteration ended before it had converged.</param>
public readonly record struct VarianceEstimate(double Variance, bool Settled);

/// <summary>REML with one sample set's relationship matrix K. Many threads may use it at once.</summary>
public interface IKinshipSolver
{
    /// <summary>How many SNPs an iterative solver uses; 0 for a matrix.</summary>
    int IteratedSnps { get; }

    /// <summary>The change in a sample's log odds that its solutions can still resolve.</summary>
    double Resolution { get; }

    /// <summary>Replaces each response y with V^-1 (y - Xb) at its own variance.</summary>
    /// <param name="fixedEffects">X: orthonormal, one row a vector.</param>
    /// <param name="factors">With these, K is taken as diag(factors) K diag(factors).</param>
    VarianceEstimate[] Solve(VarianceScale scale, Matrix fixedEffects, double[]? factors, double[][] responses);

    /// <summary>
    /// W P W' for the rows W, where P = V^-1 - V^-1 X (X'V^-1 X)^-1 X'V^-1 at a given variance. It overwrites the rows.
    /// </summary>
    Matrix Moments(VarianceScale scale, double variance, Matrix fixedEffects, double[]? factors, Matrix rows);
}
