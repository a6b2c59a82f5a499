using Spa3G.Coordinator.Planning;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;
using Spa3G.Worker.Deciding;
using Spa3G.Worker.Scanning;

namespace Spa3G.Tests.Worker.Scanning;

internal sealed class InteractionTrialTests
{
    private const double Cut = 1e-5;

    [Test]
    public void ThePlanForeseesTheExactTestsOfASmallStudy()
    {
        Study study = Unlinked(samples: 70);

        InProcessScan scan = InProcessScan.Of(study, Settings(Cut));

        double tested = (double)scan.ExactTests / scan.Plan.Traits[0].Pairs;
        Assert.That(tested, Is.GreaterThan(0.05));
        Assert.That(ForeseenShare(study) / tested, Is.InRange(0.5, 2));
    }

    [Test]
    public void ThePlanForeseesFewWhereTheBoundsAreTight() =>
        Assert.That(ForeseenShare(Unlinked(samples: 2000)), Is.LessThan(0.005));

    private static Study Unlinked(int samples)
    {
        RandomStudy random = new RandomStudy(1, samples).WithGenes(200, GenotypeKind.Unlinked, 5, 5);
        random.Traits.Add(random.Noise());
        return random.Build();
    }

    private static ScanSettings Settings(double keepP) =>
        new()
        {
            Screen = ScreenKind.Interaction,
            KeepP = keepP,
            FollowUpP = 0,
            BlockGenes = 200,
        };

    private static double ForeseenShare(Study study)
    {
        var test = (KernelTest)DecidingTests.Of(ScreenKind.Interaction);
        TraitPlan[] plans = [new(study.PairCount(study.SampleSets[0]), Cut, 0, 0, null)];
        return new KernelWorkload(test, study, Settings(Cut), plans, probedValues: [], threads: 2).Leftovers.Tested;
    }
}
