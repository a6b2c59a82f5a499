using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Kinship;

/// <summary>
/// REML for V proportional to h2 GRM + (1 - h2) I. In a basis that makes the GRM tridiagonal, every V is tridiagonal
/// too, so one reduction serves all values of h2 and all traits. Many threads may use it at once.
/// </summary>
public sealed class PolygenicModel(double[] relationships, int samples)
{
    /// <summary>Keeps V invertible where the GRM is singular.</summary>
    public const double LargestHeritability = 0.999;

    private readonly Tridiagonal _reduced = new(new Matrix([.. relationships], samples, samples));

    /// <summary>Replaces each trait y with V^-1 (y - Xb) at its own REML h2, and returns those.</summary>
    /// <param name="fixedEffects">X: orthonormal, one row a vector.</param>
    public double[] ToResiduals(Matrix fixedEffects, params double[][] traits)
    {
        Matrix variables = TurnedIn(fixedEffects);
        var work = new Scratch();
        double[] heritabilities = new double[traits.Length];
        for (int trait = 0; trait < traits.Length; trait++)
        {
            heritabilities[trait] = Fit(variables, traits[trait], work);
            Solve(heritabilities[trait], variables, traits[trait], work);
        }

        return heritabilities;
    }

    // The fixed effects in the tridiagonal basis, and a row below them for the trait.
    private Matrix TurnedIn(Matrix fixedEffects)
    {
        var variables = new Matrix(fixedEffects.Rows + 1, samples);
        fixedEffects.CopyTo(variables.SliceRows(0, fixedEffects.Rows));
        _reduced.TurnIn(variables.SliceRows(0, fixedEffects.Rows));
        return variables;
    }

    private double Fit(Matrix variables, ReadOnlySpan<double> trait, Scratch work)
    {
        trait.CopyTo(variables.Row(variables.Rows - 1));
        _reduced.TurnIn(variables.SliceRows(variables.Rows - 1, 1));
        return Valley.Lowest(Deviance, 0, LargestHeritability);

        double Deviance(double h2)
        {
            using Scratch.Frame frame = work.Enter();
            return Whiten(h2, work.Copy(variables), work.Take(samples), work.Take(samples));
        }
    }

    // With V = LL', the whitened residual is L^-1 (y - Xb), so one more solve with L' gives the result.
    private void Solve(double h2, Matrix variables, double[] result, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        Matrix whitened = work.Copy(variables);
        Span<double> roots = work.Take(samples);
        Span<double> links = work.Take(samples);
        Whiten(h2, whitened, roots, links);
        Span<double> residual = whitened.Row(whitened.Rows - 1);
        double next = 0;
        for (int i = samples - 1; i >= 0; i--)
        {
            next = (residual[i] - links[i] * next) / roots[i];
            result[i] = next;
        }

        _reduced.TurnBack(new Matrix(result, 1, samples));
    }

    // Replaces the variables [X; y] with L^-1 times them, each after the earlier ones, and fills in L's two diagonals.
    // Returns log det V + log det X'V^-1 X + (n - q) log y'Py, which is infinite where V is not positive definite.
    private double Whiten(double h2, Matrix variables, Span<double> roots, Span<double> links)
    {
        double deviance = 0;
        double link = 0;
        for (int i = 0; i < samples; i++)
        {
            double pivot = h2 * _reduced.Diagonal[i] + 1 - h2 - link * link;
            if (!(pivot > 1e-6))
            {
                return double.PositiveInfinity;
            }

            double root = Math.Sqrt(pivot);
            for (int row = 0; row < variables.Rows; row++)
            {
                double carried = i > 0 ? link * variables[row, i - 1] : 0;
                variables[row, i] = (variables[row, i] - carried) / root;
            }

            deviance += Math.Log(pivot);
            link = h2 * _reduced.OffDiagonal[i] / root;
            roots[i] = root;
            links[i] = link;
        }

        for (int row = 0; row < variables.Rows; row++)
        {
            Span<double> variable = variables.Row(row);
            double squares = Vectors.SumOfSquares(variable);
            deviance += Math.Log(squares) * (row < variables.Rows - 1 ? 1 : samples - row);
            for (int later = row + 1; later < variables.Rows; later++)
            {
                Vectors.AddScaled(
                    -Vectors.Dot(variable, variables.Row(later)) / squares,
                    variable,
                    variables.Row(later)
                );
            }
        }

        return deviance;
    }
}
