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

    // So AVX2 and AVX-512 round alike, which a machine with one of them cannot show by comparing the two.
    [Test]
    public void EachWidthRoundsAsEightScalarSums(
        [ValueSource(typeof(BackEnds), nameof(BackEnds.Widths))] SimdWidth width
    )
    {
        Matrix rows = RandomMatrices.Window(new SeededRandom(1), 9, RowProducts.Stretch);
        Matrix sums = Filled(9, 9);

        new RowProducts(width).Add(rows, rows, sums);

        double[] fused = InLanes(rows, Math.FusedMultiplyAdd);
        double[] unfused = InLanes(rows, (x, y, sum) => x * y + sum);
        Assert.That(fused, Is.Not.EqualTo(unfused));
        Assert.That(
            sums.Storage.ToArray(),
            width == SimdWidth.Portable ? Is.EqualTo(fused).Or.EqualTo(unfused) : Is.EqualTo(fused)
        );
    }

    private static double[] InLanes(Matrix rows, Func<double, double, double, double> multiplyAdd)
    {
        return [.. Enumerable.Range(0, rows.Rows * rows.Rows).Select(cell => Dot(cell / rows.Rows, cell % rows.Rows))];

        double Dot(int left, int right)
        {
            double[] lanes = new double[8];
            for (int i = 0; i < rows.Columns; i++)
            {
                lanes[i % 8] = multiplyAdd(rows[left, i], rows[right, i], lanes[i % 8]);
            }

            double even = lanes[0] + lanes[4] + (lanes[2] + lanes[6]);
            double odd = lanes[1] + lanes[5] + (lanes[3] + lanes[7]);
            return Before + (even + odd);
        }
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
