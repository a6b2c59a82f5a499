using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Shared.LinearAlgebra;

internal sealed class RowProductsTests
{
    private const double Before = 3;

    [Test]
    public void SumsAreThePlainOnesOnWindowsOfAnyShape(
        [ValueSource(typeof(BackEnds), nameof(BackEnds.Widths))] SimdWidth width,
        [Values(0, 5, 8, 384, 1001)] int length
    )
    {
        var random = new SeededRandom(length);
        for (int trial = 0; trial < 20; trial++)
        {
            Matrix left = RandomMatrices.Window(random, random.Next(14), length);
            Matrix right = RandomMatrices.Window(random, random.Next(11), length);
            Matrix sums = Filled(left.Rows, right.Rows);
            Matrix lower = Filled(left.Rows, left.Rows);

            new RowProducts(width).Add(left, right, sums);
            new RowProducts(width).AddLower(left, lower);

            for (int row = 0; row < left.Rows; row++)
            {
                Assert.That(sums.Row(row).ToArray(), Is.EqualTo(Plain(left, row, right)).Within(1e-11));
                Assert.That(
                    lower.Row(row)[..(row + 1)].ToArray(),
                    Is.EqualTo(Plain(left, row, left)[..(row + 1)]).Within(1e-11)
                );
            }
        }
    }

    [Test]
    public void Avx2AndAvx512RoundAlike()
    {
        Assume.That(SimdWidths.Best, Is.Not.EqualTo(SimdWidth.Portable));
        Matrix rows = RandomMatrices.Window(new SeededRandom(1), 9, 1001);
        Matrix narrow = Filled(9, 9);
        Matrix widest = Filled(9, 9);

        new RowProducts(SimdWidth.Avx2).Add(rows, rows, narrow);
        RowProducts.Best.Add(rows, rows, widest);

        Assert.That(narrow.Storage.ToArray(), Is.EqualTo(widest.Storage.ToArray()));
    }

    private static double[] Plain(Matrix left, int row, Matrix right) =>
        [
            .. Enumerable
                .Range(0, right.Rows)
                .Select(other => Before + Enumerable.Range(0, left.Columns).Sum(i => left[row, i] * right[other, i])),
        ];

    private static Matrix Filled(int rows, int columns) =>
        new([.. Enumerable.Repeat(Before, rows * columns)], rows, columns);
}
