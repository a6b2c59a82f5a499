using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Threading;

namespace Spa3G.Shared.Statistics.Kinship;

/// <summary>Several vectors' <see cref="KrylovSpace"/>s, which share each product with the genotypes.</summary>
/// <param name="multiply">Fills in the second matrix with each row's own A times that row of the first.</param>
/// <param name="excluded">By row: the orthonormal fixed effects that are projected out of its A.</param>
internal sealed class KrylovBatch(Action<Matrix, Matrix> multiply, Func<int, Matrix> excluded, int threads)
{
    public const int MostSteps = 200;

    /// <summary>Replaces each row w with P w, for V = variance A + noise I.</summary>
    /// <param name="residual">The share of a row's length that may be left unsolved.</param>
    public void Project(Matrix rows, double variance, double noise, double residual)
    {
        var spaces = new KrylovSpace[rows.Rows];
        for (int row = 0; row < rows.Rows; row++)
        {
            GramSchmidt.Remove(excluded(row), rows.Row(row));
            spaces[row] = new KrylovSpace(rows.Row(row), keepsBasis: true);
        }

        var images = new Matrix(rows.Rows, rows.Columns);
        KrylovSolution[] solutions;
        int steps = 0;
        do
        {
            int more = 1 + steps / 4;
            solutions = Advance(spaces, rows, images, more);
            steps += more;
        } while (steps < MostSteps && solutions.Any(solution => solution.Residual(variance, noise) > residual));

        Crew.For(threads, spaces.Length, row => solutions[row].Solve(variance, noise, rows.Row(row)));
    }

    public KrylovSolution[] Advance(KrylovSpace[] spaces, Matrix current, Matrix images, int steps)
    {
        for (int step = 0; step < steps; step++)
        {
            multiply(current, images);
            Crew.For(threads, spaces.Length, row =>
                spaces[row].Advance(current.Row(row), images.Row(row), excluded(row))
            );
        }

        var solutions = new KrylovSolution[spaces.Length];
        Crew.For(threads, spaces.Length, row => solutions[row] = spaces[row].Solution());
        return solutions;
    }
}
