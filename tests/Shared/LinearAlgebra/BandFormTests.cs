using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics;

namespace Spa3G.Tests.Shared.LinearAlgebra;

internal sealed class BandFormTests
{
    [Test]
    public void TheBandActsAsTheMatrixDoes(
        [Values(1, 2, 48, 49, 50, 97, 145, 900)] int order,
        [Values(1, 5, 48)] int width,
        [Values] bool lowRank
    )
    {
        var random = new SeededRandom(order);
        Matrix matrix = Symmetric(order, lowRank ? 2 : order, random);
        double[] vector = [.. Enumerable.Range(0, order).Select(_ => random.NextNormal())];
        double[] expected = new double[order];
        matrix.Times(vector, expected);

        var form = new BandForm(matrix, width, threads: 2);
        form.TurnIn(new Matrix(vector, 1, order));
        double[] image = BandTimes(form, vector);
        form.TurnBack(new Matrix(image, 1, order));

        Assert.That(image, Is.EqualTo(expected).Within(1e-12 * order * order));
    }

    [Test]
    public void ThreadsChangeNoBit()
    {
        Matrix matrix = Symmetric(1000, 30, new SeededRandom(1));

        var alone = new BandForm(matrix.Clone(), 48, threads: 1);
        var shared = new BandForm(matrix, 48, threads: 3);

        Assert.That(shared.Band.Storage.SequenceEqual(alone.Band.Storage));
    }

    private static Matrix Symmetric(int order, int rank, SeededRandom random)
    {
        var factor = new Matrix([.. Enumerable.Range(0, rank * order).Select(_ => random.NextNormal())], rank, order);
        var matrix = new Matrix(order, order);
        BuiltinLinearAlgebra.Best.MultiplyAdd(1, factor, transposeA: true, factor, matrix);
        return matrix;
    }

    private static double[] BandTimes(BandForm form, double[] vector)
    {
        double[] image = new double[vector.Length];
        for (int row = 0; row < vector.Length; row++)
        {
            image[row] += form.Band[row, form.Width] * vector[row];
            for (int column = Math.Max(0, row - form.Width); column < row; column++)
            {
                double entry = form.Band[row, form.Width - (row - column)];
                image[row] += entry * vector[column];
                image[column] += entry * vector[row];
            }
        }

        return image;
    }
}
