using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Checks;

/// <summary>Whether two genes are far more dependent than either is on the other chromosomes.</summary>
public static class GeneDependence
{
    /// <summary>n r² must be this many times its usual value, which is 1 among unrelated samples.</summary>
    public const double Excess = 30;

    /// <summary>
    /// A true interaction makes the genes dependent among cases, so it must hold among the controls too.
    /// </summary>
    /// <param name="outcome">1 for a case and 0 for a control; empty for a quantitative trait.</param>
    internal static bool Holds(PairSides sides, double[] outcome, Lazy<AncestrySnps> genome)
    {
        int[] all = [.. Enumerable.Range(0, sides.Rows.Columns)];
        return HoldsAmong(all, sides, genome)
            && (outcome.Length == 0 || HoldsAmong(Array.FindAll(all, sample => outcome[sample] == 0), sides, genome));
    }

    private static bool HoldsAmong(int[] samples, PairSides sides, Lazy<AncestrySnps> genome)
    {
        var rows = new Matrix(sides.Rows.Rows, samples.Length);
        for (int row = 0; row < rows.Rows; row++)
        {
            Pick(sides.Rows.Row(row), samples, rows.Row(row));
        }

        double own = Enumerable
            .Range(0, PairSides.Each)
            .Max(row => ChiSquareOf(rows.Row(row), rows.Row(PairSides.Each + row)));
        if (own <= Excess)
        {
            return false;
        }

        double[] sums = new double[rows.Rows];
        double[] picked = new double[samples.Length];
        int snps = 0;
        genome.Value.ForEachApartFrom(sides.Variants, dosages =>
        {
            Pick(dosages, samples, picked);
            snps++;
            for (int row = 0; row < rows.Rows; row++)
            {
                sums[row] += ChiSquareOf(rows.Row(row), picked);
            }
        });
        return own > Excess * sums.Max() / Math.Max(1, snps);
    }

    private static void Pick(ReadOnlySpan<double> values, int[] samples, Span<double> standardized)
    {
        for (int place = 0; place < samples.Length; place++)
        {
            standardized[place] = values[samples[place]];
        }

        Vectors.Standardize(standardized);
    }

    // n r², of standardized values.
    private static double ChiSquareOf(ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
        Math.Pow(Vectors.Dot(x, y), 2) / x.Length;
}
