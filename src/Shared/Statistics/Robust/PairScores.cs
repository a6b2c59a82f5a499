using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>
/// One response's fit without interaction, from which any statistic of the pair follows. It lives in
/// <see cref="PairWorkspace.OfFit"/>.
/// </summary>
/// <param name="Scores">W'r: one row an axis of the first gene, and one column an axis of the second.</param>
/// <param name="Residual">r, after the background and both genes, as one row; unset if nothing is left.</param>
/// <param name="Coefficients">Those with which the fixed effects are taken out of the products.</param>
/// <param name="LogPModel">NaN where the products add nothing, or nothing is left to explain.</param>
public readonly record struct PairScores(Matrix Scores, Matrix Residual, Matrix Coefficients, double LogPModel)
{
    public static PairScores None => new(default, default, default, double.NaN);

    /// <inheritdoc cref="RobustResponse.VarianceRatio"/>
    public double VarianceRatio { get; init; } = 1;

    public bool Exist => !double.IsNaN(LogPModel);

    public double Statistic => Vectors.SumOfSquares(Scores.Storage);
}
