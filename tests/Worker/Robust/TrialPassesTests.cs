using Spa3G.Worker.Robust;

namespace Spa3G.Tests.Worker.Robust;

internal sealed class TrialPassesTests
{
    [TestCase(0, 1e-4, 0, 1e-4)]
    [TestCase(100, 1e-8, 0, 1e-8)]
    [TestCase(10_000_000, 1e-4, 50_000, 5e-3)]
    [TestCase(1000, 0, 0, 0)]
    public void TheNominalShareStandsUntilATrialOutweighsIt(long tests, double cut, int passed, double share) =>
        Assert.That(new TrialPasses(tests, cut, new int[passed]).Share, Is.EqualTo(share).Within(0.2).Percent);

    [Test]
    public void TheGenesThatPassedSetTheCost()
    {
        var passes = new TrialPasses(1_000_000, 1e-3, [.. Enumerable.Repeat(3, 10_000)]);

        double cost = passes.PerTest(gene => gene == 3 ? 100 : 1, genesInStudy: 10);

        Assert.That(cost, Is.EqualTo(0.01 * 100).Within(0.2).Percent);
    }
}
