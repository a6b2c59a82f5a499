using MathNet.Numerics.LinearAlgebra;
using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics;
using Spa3G.Tests.Support;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using Matrix = Spa3G.Shared.LinearAlgebra.Matrix;

namespace Spa3G.Tests.Shared.LinearAlgebra;

[TestFixtureSource(typeof(BackEnds), nameof(BackEnds.Names))]
internal sealed class BackEndTests(string name)
{
    [Test]
    public void ProductsMatchMathNetOnWindowsOfAnyShape()
    {
        ILinearAlgebra algebra = BackEnds.Open(name);
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 60; trial++)
        {
            int limit = trial < 50 ? 40 : 300;
            int rows = 1 + random.Next(limit);
            int columns = 1 + random.Next(limit);
            int depth = 1 + random.Next(limit);
            bool transpose = trial % 2 == 0;
            Matrix a = transpose
                ? RandomMatrices.Window(random, depth, rows)
                : RandomMatrices.Window(random, rows, depth);
            Matrix b = RandomMatrices.Window(random, depth, columns);
            Matrix frame = RandomMatrices.Window(random, rows + 2, columns + 2);
            Dense expected = ToDense(frame);
            expected.SetSubMatrix(
                1,
                1,
                expected.SubMatrix(1, rows, 1, columns)
                    - 0.5 * (transpose ? ToDense(a).Transpose() : ToDense(a)) * ToDense(b)
            );

            algebra.MultiplyAdd(-0.5, a, transpose, b, frame.Slice(1, 1, rows, columns));

            Assert.That(
                (ToDense(frame) - expected).InfinityNorm(),
                Is.LessThan(1e-11),
                $"{rows} x {depth} x {columns}"
            );
        }
    }

    [TestCase(1, 1)]
    [TestCase(2, 1)]
    [TestCase(9, 3)]
    [TestCase(30, 40)]
    [TestCase(90, 20)]
    public void EigenvaluesAndVectorsMatchMathNet(int order, int rank)
    {
        Dense gram = Gram(order, rank);
        double[] expected =
        [
            .. gram.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real).OrderDescending(),
        ];
        double[] values = new double[order];

        BackEnds.Open(name).Eigenvalues(FromDense(gram), values);
        Assert.That(values, Is.EqualTo(expected).Within(1e-13 * expected[0]));

        Dense vectors = ToDense(SymmetricEigen.Decompose(FromDense(gram.LowerTriangle()), values));
        Assert.That(
            (vectors * gram * vectors.Transpose() - Dense.Build.DiagonalOfDiagonalArray(expected)).FrobeniusNorm(),
            Is.LessThan(1e-13 * expected[0])
        );
    }

    [TestCase(5)]
    [TestCase(25)]
    [TestCase(131)]
    public void CholeskyGivesTheInverseAndTheDeterminant(int order)
    {
        Dense gram = Gram(order, 2 * order);
        Matrix factor = FromDense(gram);
        Matrix inverse = new(order, order);

        double logDeterminant = Cholesky.InvertFactor(factor, BackEnds.Open(name), new Scratch());
        Cholesky.Inverse(factor, inverse, BackEnds.Open(name));

        Assert.That(logDeterminant, Is.EqualTo(gram.Cholesky().DeterminantLn).Within(1e-9));
        Assert.That((ToDense(inverse) * gram - Dense.Build.DenseIdentity(order)).FrobeniusNorm(), Is.LessThan(1e-11));
        Assert.That(Cholesky.InvertFactor(FromDense(-gram), BackEnds.Open(name), new Scratch()), Is.NaN);
    }

    [Test]
    public void AFileThatIsNoBlasIsRefusedByName()
    {
        var refusal = Assert.Throws<InputException>(() =>
            LinearAlgebraLibrary.Open(BlasKind.Auto, TestPaths.Small("genes.txt"))
        );
        Assert.That(refusal!.Message, Does.Contain("genes.txt"));
    }

    private static Dense Gram(int order, int rank)
    {
        Dense factor = ToDense(RandomMatrices.Window(new SeededRandom(order), order, rank));
        return factor * factor.Transpose();
    }

    private static Dense ToDense(Matrix matrix) =>
        Dense.Build.Dense(matrix.Rows, matrix.Columns, (i, j) => matrix[i, j]);

    private static Matrix FromDense(Dense dense) => new(dense.ToRowMajorArray(), dense.RowCount, dense.ColumnCount);
}
