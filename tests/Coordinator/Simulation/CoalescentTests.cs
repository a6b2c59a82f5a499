using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using Spa3G.Coordinator.Simulation;
using Spa3G.Shared.Statistics;

namespace Spa3G.Tests.Coordinator.Simulation;

/// <summary>Each expectation is an exact result of coalescent theory, and is met within four standard errors.</summary>
internal sealed class CoalescentTests
{
    [TestCase(0)]
    [TestCase(HaplotypePool.LowRho)]
    [TestCase(HaplotypePool.HighRho)]
    public void SegregatingSitesFollowWatterson(double rho)
    {
        const double Theta = HaplotypePool.Theta * 10_000;
        List<Site>[] samples = Draw(new Coalescent(100, 10_000, HaplotypePool.Theta, rho), 1500);

        AssertMean(samples.Select(sites => (double)sites.Count), Theta * SpecialFunctions.Harmonic(99));
        foreach (int carriers in (int[])[1, 2, 10, 50])
        {
            AssertMean(
                samples.Select(sites => (double)sites.Count(site => site.CarrierCount == carriers)),
                Theta / carriers
            );
        }
    }

    [Test]
    public void WithoutRecombinationTheirVarianceIsWattersons()
    {
        const double Theta = 5;
        double mean = Theta * SpecialFunctions.Harmonic(19);

        AssertMean(
            Draw(new Coalescent(20, 1, Theta, 0), 20_000).Select(sites => Math.Pow(sites.Count - mean, 2)),
            mean + Theta * Theta * SpecialFunctions.GeneralHarmonic(19, 2)
        );
    }

    [TestCase(2)]
    [TestCase(40)]
    public void RecombinationLowersTheirVarianceAsHudsonFound(double rho)
    {
        // For two haplotypes, the times to coalescence at distance x have the correlation (x + 18) / (x^2 + 13 x + 18).
        const double Theta = 10;
        double correlation =
            2 / (rho * rho) * Integrate.OnClosedInterval(x => (rho - x) * (x + 18) / (x * x + 13 * x + 18), 0, rho);

        AssertMean(
            Draw(new Coalescent(2, 1, Theta, rho), 20_000).Select(sites => Math.Pow(sites.Count - Theta, 2)),
            Theta + Theta * Theta * correlation
        );
    }

    [TestCase(0, 1)]
    [TestCase(1, 4)]
    [TestCase(4, 10)]
    [TestCase(10, 30)]
    [Category("Slow")]
    public void LinkageDecaysAsOhtaAndKimuraFound(double nearest, double farthest)
    {
        // E[D^2] / E[p(1 - p) q(1 - q)] = (10 + rho) / (22 + 13 rho + rho^2). One base pair here is one unit of rho.
        var coalescent = new Coalescent(30, 30, 0.2, 1);
        List<double> observed = [];
        List<double> expected = [];
        foreach (List<Site> sites in Draw(coalescent, 4000))
        {
            var pairs = sites
                .SelectMany(a => sites.Select(b => (a, b, Rho: b.Position - a.Position)))
                .Where(pair => pair.Rho > nearest && pair.Rho <= farthest)
                .Select(pair => (pair.Rho, Moments: UnbiasedMoments(pair.a, pair.b, coalescent.Haplotypes)))
                .ToList();
            observed.Add(pairs.Sum(pair => pair.Moments.SquaredD));
            expected.Add(
                pairs.Sum(pair => pair.Moments.Diversity * (10 + pair.Rho) / (22 + 13 * pair.Rho + pair.Rho * pair.Rho))
            );
        }

        double typical = expected.Average();
        double[] differences = [.. observed.Zip(expected, (a, b) => (a - b) / typical)];
        AssertMean(differences, 0);
        Assert.That(StandardError(differences), Is.LessThan(0.025), "the test must be able to see an error of 10%");
    }

    [TestCase(1)]
    [TestCase(10)]
    [TestCase(50)]
    public void APoolHoldsCommonSnpsInOrder(int snps)
    {
        var random = new SeededRandom(3);
        for (int replicate = 0; replicate < 20; replicate++)
        {
            HaplotypePool pool = HaplotypePool.Draw(snps, HaplotypePool.LowRho, random);

            Assert.That(
                pool.Snps.Select(snp => snp.CarrierCount).ToList(),
                Has.Count.EqualTo(snps).And.All.InRange(6, 50)
            );
            Assert.That(
                pool.Snps.Select(snp => snp.Position),
                Is.Ordered.And.All.InRange(0, HaplotypePool.LocusLength(snps))
            );
        }
    }

    [Test]
    public void GenotypesAreInHardyWeinbergProportions()
    {
        byte[] counts = HaplotypePool.OfOneSnp(0.3).Genotypes(100_000, new SeededRandom(4)).Single();

        AssertMean(counts.Select(count => count == 1 ? 1.0 : 0), 0.42);
        AssertMean(counts.Select(count => count == 2 ? 1.0 : 0), 0.09);
    }

    /// <summary>Both moments, up to a common factor, as sums over four distinct haplotypes.</summary>
    private static (double SquaredD, double Diversity) UnbiasedMoments(Site first, Site second, int haplotypes)
    {
        double both = (int)UInt128.PopCount(first.Carriers & second.Carriers);
        double a = first.CarrierCount - both;
        double b = second.CarrierCount - both;
        double neither = haplotypes - both - a - b;
        double coupled = both * (both - 1) * neither * (neither - 1);
        double repulsed = a * (a - 1) * b * (b - 1);
        double allFour = both * neither * a * b;

        // p(1 - p) q(1 - q) = (f11 + f10)(f01 + f00)(f11 + f01)(f10 + f00), expanded, with falling factorials for
        // squares.
        double diversity =
            coupled
            + repulsed
            + 2 * allFour
            + both * (both - 1) * (a * b + a * neither + b * neither)
            + neither * (neither - 1) * (a * b + a * both + b * both)
            + a * (a - 1) * (both * b + both * neither + b * neither)
            + b * (b - 1) * (both * a + both * neither + a * neither);
        return (coupled + repulsed - 2 * allFour, diversity);
    }

    private static List<Site>[] Draw(Coalescent coalescent, int replicates)
    {
        var random = new SeededRandom(1);
        return [.. Enumerable.Range(0, replicates).Select(_ => coalescent.Draw(random))];
    }

    private static double StandardError(double[] values) => values.StandardDeviation() / Math.Sqrt(values.Length);

    private static void AssertMean(IEnumerable<double> draws, double expected)
    {
        double[] values = [.. draws];
        Assert.That(values.Mean(), Is.EqualTo(expected).Within(4 * StandardError(values)));
    }
}
