using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Tests.Shared.Statistics;

internal sealed class MixtureTailTests
{
    [Test]
    public void EqualWeightsGiveTheChiSquare([Values(2, 3, 16, 256, 1500)] int degrees)
    {
        double[] weights = [.. Enumerable.Repeat(0.37, degrees)];
        foreach (double share in new[] { 1e-9, 0.01, 0.5, 0.99, 1, 1.01, 1.5, 4, 50, 5000 })
        {
            double expected = ChiSquare.LogTail(share * degrees, degrees);
            Assert.That(
                MixtureTail.LogP(weights, 0.37 * share * degrees),
                Is.EqualTo(expected).Within(1e-9 + 1e-12 * -expected),
                $"{share}"
            );
        }
    }

    // Each weight twice is a sum of exponentials, whose tail has a closed form.
    [Test]
    public void PairedWeightsGiveTheirClosedFormAtAnyDepth()
    {
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 2000; trial++)
        {
            double[] distinct =
            [
                .. Enumerable
                    .Range(0, 1 + random.Next(6))
                    .Select(i => Math.Pow(0.05 + 0.5 * (trial % 9) / 9, i) * (1 + 0.2 * random.NextDouble())),
            ];
            double t = distinct[0] * Math.Exp(12 * random.NextDouble() - 3);
            double scaled = distinct.Sum(w =>
                Math.Exp(t / 2 / distinct[0] - t / 2 / w)
                * distinct.Where(v => v != w).Aggregate(1.0, (product, v) => product * w / (w - v))
            );

            Assert.That(
                MixtureTail.LogP([.. distinct, .. distinct], t),
                Is.EqualTo(Math.Log(scaled) - t / 2 / distinct[0]).Within(1e-9),
                $"trial {trial}"
            );
        }
    }

    [Test]
    public void ItConvergesOnExtremeSpectraAndLiesAboveTheScreensBound()
    {
        var random = new SeededRandom(2);
        for (int trial = 0; trial < 30_000; trial++)
        {
            double spread = Math.Pow(10, 1.5 - 6 * Math.Pow(random.NextDouble(), 3));
            double[] weights =
            [
                .. Enumerable
                    .Range(0, 2 + (int)Math.Exp(7 * Math.Pow(random.NextDouble(), 3) - 1))
                    .Select(_ => Math.Exp(-spread * random.NextDouble())),
            ];
            double t = weights.Sum() * Math.Exp((trial % 3 == 0 ? -80 : 8) * Math.Pow(random.NextDouble(), 3));

            double logP = MixtureTail.LogP(weights, t);

            double bound = ChiSquare.LogTail(t / CriticalValues.GeometricMean(weights), weights.Length);
            if (!(logP <= 0 && logP >= bound - 1e-8 * (1 - bound)))
            {
                Assert.Fail($"trial {trial} gave {logP}, and the bound is {bound}");
            }
        }
    }
}
