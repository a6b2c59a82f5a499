using System.Runtime.CompilerServices;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>p_screen: |A1' diag(r) A2|^2 against the spectrum that independent genes would have.</summary>
public static class ScreenTest
{
    /// <summary>From this many samples on, <see cref="ModelLogP"/> may stand for p_model.</summary>
    public const int LargeStudy = 4000;

    private const double LeastShareLeft = 1e-9;
    private const int LargestOnStack = 1024;

    /// <summary>NaN where a gene has no axes, or the residual is zero.</summary>
    /// <param name="variance">Of the scores, as a share of what independent genes would have.</param>
    public static double LogP(
        GeneAxes first,
        GeneAxes second,
        ReadOnlySpan<double> unitResidual,
        Scratch work,
        double variance = 1
    )
    {
        using Scratch.Frame frame = work.Enter();
        double statistic = Vectors.SumOfSquares(Scores(first.Rows, second.Rows, unitResidual, work).Storage);
        return unitResidual.ContainsAnyExcept(0)
            ? LogP(first.Weights, second.Weights, statistic / variance)
            : double.NaN;
    }

    /// <summary>
    /// Nearly p_model, in a large study and at a small part of its cost: the same statistic, against that spectrum
    /// scaled to the products' own variance about their means. NaN where they have none.
    /// </summary>
    public static double ModelLogP(GeneAxes first, GeneAxes second, RobustResponse response, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        Span<double> variances = work.Take(response.Residual.Length);
        response.FillVariances(variances);
        Span<double> ofFirst = PairProducts.SquaresBySample(first.Rows, work);
        Vectors.Multiply(ofFirst, variances, ofFirst);
        double raw = Vectors.Dot(ofFirst, PairProducts.SquaresBySample(second.Rows, work));
        double ofMeans = Vectors.SumOfSquares(Scores(first.Rows, second.Rows, variances, work).Storage);
        double trace = raw - ofMeans / Vectors.Sum(variances);
        double share = trace / (Vectors.Sum(first.Weights) * Vectors.Sum(second.Weights));
        return trace > LeastShareLeft * raw
            ? LogP(first, second, response.Residual, work, share * response.VarianceRatio)
            : double.NaN;
    }

    /// <summary>The spectrum is the outer product of the two genes' weights.</summary>
    [SkipLocalsInit]
    public static double LogP(ReadOnlySpan<double> firstWeights, ReadOnlySpan<double> secondWeights, double statistic)
    {
        int count = firstWeights.Length * secondWeights.Length;
        Span<double> spectrum = count <= LargestOnStack ? stackalloc double[count] : new double[count];
        for (int axis = 0; axis < firstWeights.Length; axis++)
        {
            Vectors.Scale(firstWeights[axis], secondWeights, spectrum[(axis * secondWeights.Length)..]);
        }

        return MixtureTail.LogP(spectrum, statistic);
    }

    /// <summary>A1 diag(values) A2', in working memory.</summary>
    internal static Matrix Scores(Matrix first, Matrix second, ReadOnlySpan<double> values, Scratch work)
    {
        Matrix scores = work.Zeros(first.Rows, second.Rows);
        using Scratch.Frame frame = work.Enter();
        Matrix buffer = work.Take(first.Rows, RowProducts.Stretch);
        for (int start = 0; start < values.Length; start += RowProducts.Stretch)
        {
            Matrix weighted = buffer.SliceColumns(0, Math.Min(RowProducts.Stretch, values.Length - start));
            RowProducts.Weigh(first.SliceColumns(start, weighted.Columns), values[start..], weighted);
            RowProducts.Best.Add(weighted, second.SliceColumns(start, weighted.Columns), scores);
        }

        return scores;
    }
}
