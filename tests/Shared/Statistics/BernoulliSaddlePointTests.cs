using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Tests.Shared.Statistics;

internal sealed class BernoulliSaddlePointTests
{
    [TestCase(0, 2.5)]
    [TestCase(0, 3.3)]
    [TestCase(-2, 3)]
    [TestCase(-2, 5)]
    public void ItIsNearTheSumOverAllOutcomes(double logOdds, double deviations)
    {
        const int coins = 20;
        var random = new SeededRandom(1);
        double[] weights =
        [
            .. Enumerable.Range(0, coins).Select(coin => (0.5 + random.NextDouble()) * (coin % 4 == 0 ? -1 : 1)),
        ];
        double chance = 1 / (1 + Math.Exp(-logOdds));
        double score = deviations * Math.Sqrt(weights.Sum(weight => weight * weight) * chance * (1 - chance));
        IEnumerable<(double Sum, double Chance)> outcomes = [(0, 1)];
        foreach (double weight in weights)
        {
            outcomes =
            [
                .. outcomes.SelectMany(before =>
                    new[]
                    {
                        (before.Sum + weight * (1 - chance), before.Chance * chance),
                        (before.Sum - weight * chance, before.Chance * (1 - chance)),
                    }
                ),
            ];
        }

        double logP = BernoulliSaddlePoint.LogP(
            weights,
            logOdds == 0 ? [] : [.. weights.Select(_ => logOdds)],
            score,
            new Scratch()
        );

        double exact = outcomes.Where(outcome => Math.Abs(outcome.Sum) >= score).Sum(outcome => outcome.Chance);
        Assert.That(Math.Exp(logP), Is.EqualTo(exact).Within(10).Percent);
    }

    [Test]
    public void WhereEveryCoinMustFallOneWayItIsTheChanceOfThat() =>
        Assert.That(
            BernoulliSaddlePoint.LogP([1, -2, 3, 0, 1, 1, 2, 2], [], 6, new Scratch()),
            Is.EqualTo(Math.Log(2.0 / 128)).Within(1e-12)
        );

    [Test]
    public void ItHoldsFarBelowTheSmallestDouble()
    {
        double[] weights = [.. Enumerable.Repeat(1.0, 100_000)];

        double logP = BernoulliSaddlePoint.LogP(weights, [], 10_000, new Scratch());

        // Twice a binomial's tail, whose terms fall by 2/3 each, from halfway between two of them.
        double term = MathNet.Numerics.Distributions.Binomial.PMFLn(0.5, 100_000, 60_000);
        Assert.That(logP, Is.EqualTo(term + Math.Log(2 * 2.5)).Within(0.05));
    }
}
