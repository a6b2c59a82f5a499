using System.Runtime.CompilerServices;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>p_screen: |A1' diag(r) A2|^2 against the spectrum that independent genes would have.</summary>
public static class ScreenTest
{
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
