using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Coordinator.Effects;

/// <summary>
/// Whether two genes are dependent among a disease's controls. Genotypes that a batch has spoilt in both genes can be,
/// and then pass for an interaction.
/// </summary>
internal static class ControlDependence
{
    /// <summary>n times the squared canonical correlations of two sets of rows, against its chi-square.</summary>
    /// <param name="outcome">0 for a control.</param>
    public static double LogP(Matrix first, Matrix second, double[] outcome)
    {
        int[] controls = [.. Enumerable.Range(0, outcome.Length).Where(sample => outcome[sample] == 0)];
        Matrix x = BasisAmong(first, controls);
        Matrix y = BasisAmong(second, controls);
        var cosines = new Matrix(x.Rows, y.Rows);
        RowProducts.Best.Add(x, y, cosines);
        return x.Rows * y.Rows == 0 ? 0 : ChiSquare.LogTail(controls.Length * cosines.Inner(cosines), x.Rows * y.Rows);
    }

    // Orthonormal, and centred.
    private static Matrix BasisAmong(Matrix rows, int[] samples)
    {
        var basis = new Matrix(rows.Rows + 1, samples.Length);
        int rank = Regression.Append(basis, 0, Array.ConvertAll(samples, _ => 1.0));
        for (int row = 0; row < rows.Rows; row++)
        {
            rank = Regression.Append(basis, rank, Array.ConvertAll(samples, sample => rows[row, sample]));
        }

        return basis.SliceRows(1, rank - 1);
    }
}
