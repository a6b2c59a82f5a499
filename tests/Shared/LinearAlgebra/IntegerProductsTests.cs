using MathNet.Numerics.Statistics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Statistics;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Shared.LinearAlgebra;

internal sealed class IntegerProductsTests
{
    // At the extremes, a run's sums just fit in 16 bits.
    [Test]
    public void BytesMultiplyExactly(
        [ValueSource(typeof(BackEnds), nameof(BackEnds.Widths))] SimdWidth width,
        [Values(1, 64, 2049, 9000)] int samples,
        [Values] bool extreme
    )
    {
        var random = new SeededRandom(samples);
        IntegerRows<byte> left = Rows(11, samples, () => (byte)(extreme ? 31 : random.Next(32)));
        IntegerRows<byte> right = Rows(110, samples, () => (byte)((extreme ? 0 : random.Next(32)) - 16));

        AssertExact(width, left, right, (a, b) => a * (sbyte)b);
    }

    [Test]
    public void ShortsMultiplyExactly(
        [ValueSource(typeof(BackEnds), nameof(BackEnds.Widths))] SimdWidth width,
        [Values(5, 1024)] int samples
    )
    {
        var random = new SeededRandom(samples);
        IntegerRows<short> left = Rows(7, samples, () => (short)(random.Next(65_409) - 32_704));
        IntegerRows<short> right = Rows(12, samples, () => (short)(random.Next(129) - 64));

        AssertExact(width, left, right, (a, b) => a * b);
    }

    // The carrier of the first holds half of the variance. That of the second holds little, and must not erase the
    // rest.
    [TestCase(4096, 64, 0.9)]
    [TestCase(400_000, 100, 0.97)]
    [TestCase(4096, 0, 0.99)]
    public void RoundingKeepsARareCarrierAndTheCommonValues(int samples, float carrier, double leastCorrelation)
    {
        var random = new SeededRandom(1);
        float[] values = [.. Enumerable.Range(0, samples).Select(i => i == 9 ? carrier : (float)random.NextNormal())];
        byte[] row = new byte[samples];

        var rounding = ByteRounding.Of(values, samples, ProductSide.Right, row);

        double[] levels = [.. row.Select(level => (double)(sbyte)level)];
        Assert.That(
            Correlation.Pearson(levels, values.Select(value => (double)value)),
            Is.GreaterThan(leastCorrelation)
        );
        Assert.That(levels, Is.All.InRange(-16, 15));
        Assert.That(rounding.Mean, Is.EqualTo(levels.Average()).Within(1e-9));
        Assert.That(rounding.Deviation, Is.EqualTo(levels.PopulationStandardDeviation()).Within(1e-9));
    }

    private static IntegerRows<T> Rows<T>(int count, int samples, Func<T> next)
        where T : unmanaged
    {
        var rows = new IntegerRows<T>();
        rows.Resize(count, samples);
        for (int row = 0; row < count; row++)
        {
            rows.Row(row).Clear();
            foreach (ref T entry in rows.Row(row)[..samples])
            {
                entry = next();
            }
        }

        return rows;
    }

    private static void AssertExact<T>(
        SimdWidth width,
        IntegerRows<T> left,
        IntegerRows<T> right,
        Func<T, T, long> times
    )
        where T : unmanaged
    {
        var products = new IntegerProducts(width);

        products.Multiply(left, right, firstColumn: 3, right.Count - 3);

        for (int row = 0; row < left.Count; row++)
        {
            T[] entries = left.Row(row).ToArray();
            IEnumerable<long> expected = Enumerable
                .Range(3, right.Count - 3)
                .Select(column => entries.Zip(right.Row(column).ToArray(), times).Sum());
            Assert.That(products.Row(row).ToArray(), Is.EqualTo(expected));
        }
    }
}
