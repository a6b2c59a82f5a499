using System.Globalization;
using Spa3G.Coordinator.Formatting;

namespace Spa3G.Tests.Coordinator.Formatting;

internal sealed class NumberTextTests
{
    [TestCase(0.0, "0")]
    [TestCase(-0.0, "0")]
    [TestCase(1.0, "1")]
    [TestCase(100.0, "100")]
    [TestCase(-12.5, "-12.5")]
    [TestCase(0.0001, "0.0001")]
    [TestCase(0.00001234, "1.234e-05")]
    [TestCase(0.99999999996, "1")]
    [TestCase(9999999999.0, "9999999999")]
    [TestCase(99999999996.0, "1e+11")]
    [TestCase(double.MaxValue, "1.797693135e+308")]
    [TestCase(double.Epsilon, "4.940656458e-324")]
    [TestCase(double.NaN, "NA")]
    [TestCase(double.NegativeInfinity, "-Inf")]
    public void PrintsAsPrintfDoes(double value, string expected) =>
        Assert.That(NumberText.Text(value), Is.EqualTo(expected));

    [Test]
    public void AgreesWithTheFrameworkAtEveryMagnitude()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 50_000; trial++)
        {
            double value =
                (random.NextDouble() - 0.5)
                * Math.Pow(10, trial % 2 == 0 ? random.Next(-6, 13) : random.Next(-300, 300));
            Assert.That(NumberText.Text(value), Is.EqualTo(value.ToString("g10", CultureInfo.InvariantCulture)));
        }
    }

    [TestCase(3.2, -512, "3.2e-512", "3.2e-512")]
    [TestCase(1.0, -1000, "1e-1000", "1.0e-1000")]
    [TestCase(7.654321, -310, "7.654321e-310", "7.7e-310")]
    [TestCase(9.97, -8, "9.97e-08", "1.0e-7")]
    [TestCase(4.9, -2, "0.049", "0.049")]
    [TestCase(1.0, 0, "1", "1")]
    public void PrintsPValuesFromTheirLogarithms(double mantissa, int exponent, string full, string brief)
    {
        double logP = Math.Log(mantissa) + (exponent * Math.Log(10));
        Assert.That((NumberText.P(logP), NumberText.ShortP(logP)), Is.EqualTo((full, brief)));
    }
}
