using Spa3G.Coordinator.Planning;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Timing;
using Spa3G.Shared.Runs;

namespace Spa3G.Tests.Coordinator.Planning;

internal sealed class MachinePaceTests
{
    [TestCase(0, 0, 0, 2)]
    [TestCase(1, 0, 0, 10)]
    [TestCase(0, 1, 0, 5)]
    [TestCase(0, 0, 1, 1)]
    [TestCase(0.5, 0.2, 0.1, 6.5)]
    public void EachKindOfWorkHasItsOwnPace(double screen, double vectors, double files, double slowdown) =>
        Assert.That(Slower(10, 5, 2).Slowdown(new WorkMix(screen, vectors, files)), Is.EqualTo(slowdown).Within(1e-12));

    [TestCase(0.5, 0.5, 0.5)]
    [TestCase(0.5, 0.9, 0.9)]
    [TestCase(0.5, 20, 1)]
    [TestCase(3, 20, 3)]
    public void EigenvaluesThatAreNotOptimisedYetPassForNoSlowMachine(double products, double spectra, double other) =>
        Assert.That(Slower(1, products, spectra).Other, Is.EqualTo(other).Within(1e-12));

    [Test]
    public void ACoreThatWasDisturbedDoesNotCount() =>
        Assert.That(KernelSpeeds.Best([new(5, 1, 6), new(2, 4, 3)]), Is.EqualTo(new KernelSpeeds(5, 4, 6)));

    [Test]
    public void EveryWidthCanBeTimed([Values] SimdWidth width)
    {
        SimdWidth supported = width <= SimdWidths.Best ? width : SimdWidths.Best;

        KernelSpeeds speeds = KernelSpeeds.Measure(supported, seconds: 0);

        double[] all = [speeds.IntegerOperations, speeds.Flops, speeds.Spectra];
        Assert.That(all, Is.All.Positive.And.All.LessThan(double.PositiveInfinity));
    }

    private static MachinePace Slower(double screen, double products, double spectra)
    {
        KernelSpeeds usual = MachinePace.Reference;
        return MachinePace.Of(new(usual.IntegerOperations / screen, usual.Flops / products, usual.Spectra / spectra));
    }
}
