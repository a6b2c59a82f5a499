using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>
/// p_rank of a tied trait: a one-sided check that the interaction has the same direction on another scale. A floor, a
/// grading or a recessive gene bends additive effects one way on one scale, and the other way on the other.
/// </summary>
internal static class OtherScale
{
    /// <summary>
    /// The product (A1'u)(A2'v) for the scores' leading singular pair u and v, in working memory. It holds the signal,
    /// and little of the noise that both scales share.
    /// </summary>
    public static Span<double> Direction(Matrix scores, Matrix first, Matrix second, Scratch work)
    {
        Span<double> direction = work.Zeros(first.Columns);
        Span<double> ofSecond = work.Zeros(first.Columns);
        AddSingularSides(scores, first, second, direction, ofSecond, work);
        Vectors.Multiply(direction, ofSecond, direction);
        return direction;
    }

    /// <summary>Adds A1'u to one vector, and a multiple of A2'v to another.</summary>
    public static void AddSingularSides(
        Matrix scores,
        Matrix first,
        Matrix second,
        Span<double> ofFirst,
        Span<double> ofSecond,
        Scratch work
    )
    {
        Matrix gram = work.Zeros(scores.Rows, scores.Rows);
        BuiltinLinearAlgebra.Best.MultiplyAdd(1, scores, transposeA: false, work.Transpose(scores), gram);
        Span<double> left = SymmetricEigen.Decompose(gram, new double[gram.Rows]).Row(0);
        Span<double> right = work.Zeros(scores.Columns);
        scores.AddTransposedTimes(1, left, right);
        first.AddTransposedTimes(1, left, ofFirst);
        second.AddTransposedTimes(1, right, ofSecond);
    }

    /// <summary>
    /// For cases that were tested on log odds: least squares, under the kinder of the model's variance and a sandwich,
    /// since only the direction is in question. It overwrites the direction.
    /// </summary>
    /// <param name="unexplained">The outcome's least-squares residual after the background.</param>
    public static double RiskLogP(
        PairFixedEffects fixedEffects,
        Span<double> direction,
        ReadOnlySpan<double> unexplained,
        Scratch work
    )
    {
        Span<double> residual = work.Take(unexplained.Length);
        unexplained.CopyTo(residual);
        fixedEffects.Remove(residual, work);
        fixedEffects.RemoveAll(direction, work);
        double model = Vectors.SumOfSquares(direction) * Vectors.SumOfSquares(residual) / residual.Length;

        Span<double> terms = work.Take(residual.Length);
        Vectors.Multiply(direction, residual, terms);
        return UpperLogP(Vectors.Sum(terms), Math.Min(model, Vectors.SumOfSquares(terms)));
    }

    /// <summary>For a trait that was tested as numbers: the score test at its halves' logistic fit.</summary>
    public static double LogOddsLogP(
        PairFixedEffects fixedEffects,
        Span<double> direction,
        double[] halves,
        Scratch work
    )
    {
        var fit = new LogisticFit(fixedEffects, halves, LogisticFit.FlatStart(halves), work);
        fit.Remove(direction);
        double score = Vectors.Dot(direction, fit.Residual);
        Vectors.Multiply(direction, fit.RootWeights, direction);
        return UpperLogP(score, Vectors.SumOfSquares(direction));
    }

    private static double UpperLogP(double score, double variance) =>
        ChiSquare.NormalLogTail(variance > 0 ? score / Math.Sqrt(variance) : 0);
}
