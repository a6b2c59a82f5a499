using Spa3G.Coordinator.Simulation;
using Spa3G.Coordinator.Simulation.Power;

namespace Spa3G.Tests.Coordinator.Simulation.Power;

internal sealed class PowerRunnerTests
{
    [Test]
    public void ExactTestsAndRegressionsHoldTheirLevel()
    {
        var study = new PowerStudy("test", [60], [new VarianceComponentModel(0, 0), new SingleSnpModel(1, 1, 0)])
        {
            Methods = [Method.Exact, Method.PartialPca],
            Alphas = [0.3, 0.02],
            Replicates = 6000,
            TraitsPerPair = 300,
        };

        List<PowerRow> nulls = PowerRunner
            .Run(study, 60, threads: 2)
            .FindAll(row => row.Model is VarianceComponentModel || row.Test == TestKind.Interaction);

        Assert.That(nulls, Has.Count.EqualTo(12));
        foreach (PowerRow row in nulls)
        {
            Assert.That(
                row.Rate.Value,
                Is.EqualTo(row.Alpha).Within(4 * Math.Sqrt(row.Alpha * (1 - row.Alpha) / study.Replicates)),
                row.ToString()
            );
        }
    }

    [Test]
    public void SingleSnpPowerIsThatOfTheNoncentralT()
    {
        // The product's variance after the main effects is (2 * 0.3 * 0.7)^2, so the shift is 0.19 * 0.42 * sqrt(1000)
        // = 2.52.
        var study = new PowerStudy("test", [1000], [new SingleSnpModel(0.19, 0.19, 0.19)])
        {
            SnpsPerGene = 1,
            Methods = [Method.Exact, Method.SingleSnp, Method.Robust, Method.Omnibus],
            Tests = [TestKind.Interaction],
            Replicates = 3000,
            TraitsPerPair = 5,
        };

        List<PowerRow> rows = PowerRunner.Run(study, 1000, threads: 2);

        Assert.That(rows[1].Rate.Value, Is.EqualTo(0.71).Within(0.03));
        Assert.That(
            rows[0].Rejections,
            Is.EqualTo(rows[1].Rejections),
            "with one SNP a gene, the exact test is the F test"
        );
        Assert.That(rows[2].Rejections, Is.LessThan(rows[1].Rejections), "p_robust is at least that test's p");
        Assert.That(rows[2].Rate.Value, Is.EqualTo(rows[1].Rate.Value).Within(0.04));
        Assert.That(rows[3].Rate.Value, Is.EqualTo(rows[1].Rate.Value).Within(0.04));
    }

    [Test]
    public void TheOmnibusTestFindsOneSnpPairMoreOftenThanTheRobustOne()
    {
        var study = new PowerStudy("test", [1000], [new SingleSnpModel(-0.4, -0.4, 0.65)])
        {
            Methods = [Method.Robust, Method.Omnibus],
            Tests = [TestKind.Interaction],
            Alphas = [3e-10],
            Replicates = 100,
        };

        List<PowerRow> rows = PowerRunner.Run(study, 1000, threads: 2);

        Assert.That(rows[1].Rate.Value, Is.GreaterThan(rows[0].Rate.Value + 0.2));
    }

    [Test]
    public void ACellDependsOnNeitherTheThreadsNorTheRestOfTheGrid()
    {
        var model = new VarianceComponentModel(0.4, 0.5);
        var alone = new PowerStudy("test", [80], [model])
        {
            SnpsPerGene = 3,
            Replicates = 61,
            TraitsPerPair = 2,
            Alphas = [0.2],
            EqualSize = true,
        };

        List<PowerRow> among = PowerRunner.Run(
            alone with
            {
                Models = [new VarianceComponentModel(0.1, 1), model],
            },
            80,
            threads: 3
        );

        Assert.That(
            among.FindAll(row => row.Model == model),
            Has.Count.EqualTo(10).And.EqualTo(PowerRunner.Run(alone, 80, threads: 1))
        );
    }
}
