using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Effects;

/// <summary>
/// A trait and its fixed effects, to which further terms are added: linearly, or for cases on log odds.
/// </summary>
/// <param name="basis">The fixed effects: orthonormal, one row a vector.</param>
/// <param name="response">In the trait's unit; or 1 for a case and 0 for a control.</param>
/// <param name="logOdds">For cases, a fit whose part outside the fixed effects is an offset; else empty.</param>
internal sealed class Regression(Matrix basis, double[] response, double[] logOdds)
{
    // Past either of these, the fit has separated the cases.
    private const double LargestLogOdds = 12;
    private const double LargestLogOddsError = 100;

    /// <summary>
    /// Adds a term to the first rows of an orthonormal basis unless they hold it, and returns the rank.
    /// </summary>
    public static int Append(Matrix basis, int rank, ReadOnlySpan<double> term) =>
        GramSchmidt.Append(basis, rank, term, 1e-7 * Math.Sqrt(Vectors.SumOfSquares(term)));

    /// <summary>The coefficient of the last of some terms, which are one row each.</summary>
    public Coefficient OfLast(Matrix terms)
    {
        Scratch work = Scratch.OfThread;
        using Scratch.Frame frame = work.Enter();
        Matrix all = work.Take(basis.Rows + terms.Rows, basis.Columns);
        basis.CopyTo(all.SliceRows(0, basis.Rows));
        int rank = basis.Rows;
        for (int term = 0; term < terms.Rows - 1; term++)
        {
            rank = Append(all, rank, terms.Row(term));
        }

        if (Append(all, rank, terms.Row(terms.Rows - 1)) == rank || rank + 1 >= all.Columns)
        {
            return Coefficient.None;
        }

        // The last basis vector is what the other terms leave of the last term, so it alone carries its coefficient.
        all = all.SliceRows(0, rank + 1);
        double length = Vectors.Dot(all.Row(rank), terms.Row(terms.Rows - 1));
        Coefficient fit = logOdds.Length > 0 ? FitCases(all, work) : FitQuantities(all, work);
        fit = new(fit.Value / length, fit.Error / length, fit.Df, fit.SandwichError / length);
        bool separates =
            logOdds.Length > 0 && (Math.Abs(fit.Value) > LargestLogOdds || fit.Error > LargestLogOddsError);
        return fit.Error > 0 && !separates ? fit : Coefficient.None;
    }

    /// <summary>
    /// The same among some of the samples, who get coefficients of their own for the fixed effects too.
    /// </summary>
    public Coefficient OfLast(Matrix terms, int[] samples)
    {
        Matrix within = Columns(basis, samples);
        int rank = 0;
        for (int row = 0; row < within.Rows; row++)
        {
            rank = GramSchmidt.Append(within, rank, within.Row(row), leastLength: 1e-7);
        }

        double[] values = Array.ConvertAll(samples, sample => response[sample]);
        double[] start = logOdds.Length == 0 ? [] : Array.ConvertAll(samples, sample => logOdds[sample]);
        return values.Distinct().Skip(1).Any()
            ? new Regression(within.SliceRows(0, rank), values, start).OfLast(Columns(terms, samples))
            : Coefficient.None;
    }

    private static Matrix Columns(Matrix rows, int[] samples)
    {
        var picked = new Matrix(rows.Rows, samples.Length);
        for (int row = 0; row < rows.Rows; row++)
        {
            for (int column = 0; column < samples.Length; column++)
            {
                picked[row, column] = rows[row, samples[column]];
            }
        }

        return picked;
    }

    private Coefficient FitQuantities(Matrix all, Scratch work)
    {
        ReadOnlySpan<double> last = all.Row(all.Rows - 1);
        Span<double> residual = work.Take(all.Columns);
        response.CopyTo(residual);
        int df = all.Columns - all.Rows;
        double error = GramSchmidt.Remove(all, residual) / Math.Sqrt(df);
        Vectors.Multiply(residual, last, residual);
        double sandwich = Math.Sqrt(Vectors.SumOfSquares(residual) * all.Columns / df);
        return new Coefficient(Vectors.Dot(last, response), error, df, sandwich);
    }

    private Coefficient FitCases(Matrix all, Scratch work)
    {
        var fit = new LogisticFit(new DenseDesign(work.Transpose(all)), response, logOdds, work);
        Matrix lastColumn = fit.InverseRoot.SliceColumns(all.Rows - 1, 1);
        double error = fit.InverseRoot.Rows == all.Rows ? Math.Sqrt(lastColumn.Inner(lastColumn)) : double.NaN;
        ReadOnlySpan<double> last = all.Row(all.Rows - 1);
        return new Coefficient(Vectors.Dot(last, fit.LogOdds) - Vectors.Dot(last, logOdds), error);
    }
}
