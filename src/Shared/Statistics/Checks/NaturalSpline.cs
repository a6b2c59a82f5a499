using MathNet.Numerics.Statistics;
using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Checks;

internal static class NaturalSpline
{
    private static readonly double[] KnotQuantiles = [0.05, 0.275, 0.5, 0.725, 0.95];

    /// <summary>
    /// The nonlinear terms of a natural cubic spline, one row each: d_j - d_(K-1) for the knots k_1 to k_K, where
    /// d_j(t) = ((t - k_j)+^3 - (t - k_K)+^3) / (k_K - k_j). Values with few levels have fewer knots, or none.
    /// </summary>
    public static Matrix Bends(double[] values)
    {
        double[] t = [.. values];
        Vectors.Standardize(t);
        double[] sorted = [.. t];
        Array.Sort(sorted);
        double[] knots =
        [
            .. KnotQuantiles
                .Select(share =>
                    Math.Round(SortedArrayStatistics.QuantileCustom(sorted, share, QuantileDefinition.R7), 6)
                )
                .Distinct(),
        ];
        var bends = new Matrix(Math.Max(0, knots.Length - 2), t.Length);
        for (int knot = 0; knot < bends.Rows; knot++)
        {
            for (int sample = 0; sample < t.Length; sample++)
            {
                bends[knot, sample] = Cubic(t[sample], knots[knot]) - Cubic(t[sample], knots[^2]);
            }
        }

        return bends;

        double Cubic(double value, double knot) => (Cube(value - knot) - Cube(value - knots[^1])) / (knots[^1] - knot);

        static double Cube(double value) => value > 0 ? value * value * value : 0;
    }
}
