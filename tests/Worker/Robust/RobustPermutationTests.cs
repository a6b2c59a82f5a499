using Spa3G.Coordinator.Results;
using Spa3G.Shared.Runs;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Worker.Robust;

internal sealed class RobustPermutationTests
{
    public enum Design
    {
        Quantitative,
        Related,
        Cases,
    }

    // Markers along a chromosome are tightly linked, as in a cross, and two have large main effects.
    [Test]
    [Category("Slow")]
    public void CrossesWithMainEffectsHoldAFamilyWiseErrorOfFivePercent([Values] Design design)
    {
        const int Traits = 400;
        RandomStudy random = Cross(seed: 1, samples: 120, markersEach: 3);
        for (int trait = 0; trait < Traits; trait++)
        {
            double[] values = random.Trait(1, 7, design == Design.Cases ? 0.5 : 1, 0);
            random.Traits.Add(design == Design.Cases ? [.. values.Select(value => value > 0 ? 1.0 : 0)] : values);
        }

        var scan = InProcessScan.Of(
            random.Build(),
            new ScanSettings
            {
                Screen = ScreenKind.Robust,
                Permutations = 19,
                FollowUpP = 0,
                Kinship = design == Design.Related ? KinshipSource.Auto : KinshipSource.None,
            }
        );

        int rejected = scan
            .Rows.GroupBy(row => row.Trait)
            .Count(rows =>
                new PermutationNull(
                    scan.PermutationMinLogP(rows.Key),
                    scan.Plan.Traits[rows.Key].PermutationCut
                ).AdjustedP(rows.Select(row => row.LogPRobust).Aggregate(double.MinNumber)) <= 0.05
            );
        Assert.That(rejected, Is.EqualTo(0.05 * Traits).Within(3 * Math.Sqrt(Traits * 0.05 * 0.95)));
    }

    [Test]
    public void MinimaDependOnTheSeedAloneAndLinkageLoosensTheThreshold()
    {
        RandomStudy random = Cross(seed: 2, samples: 150, markersEach: 30);
        random.Traits.Add(random.Trait(1, 70, 1, 0));
        var settings = new ScanSettings
        {
            Screen = ScreenKind.Robust,
            Permutations = 140,
            FollowUpP = 0,
        };

        var scan = InProcessScan.Of(random.Build(), settings);

        double[] minima = scan.PermutationMinLogP(0);
        TraitPlan plan = scan.Plan.Traits[0];
        Assert.That(
            new PermutationNull(minima, plan.PermutationCut).Threshold(0.05),
            Is.GreaterThan(3 * plan.Line(0.05))
        );
        Assert.That(
            InProcessScan.Of(random.Build(), settings with { BlockGenes = 25 }).PermutationMinLogP(0),
            Is.EqualTo(minima)
        );
        Assert.That(
            InProcessScan.Of(random.Build(), settings with { Seed = 2 }).PermutationMinLogP(0),
            Is.Not.EqualTo(minima)
        );
    }

    private static RandomStudy Cross(int seed, int samples, int markersEach)
    {
        var random = new RandomStudy(seed, samples);
        double[] marker = new double[samples];
        for (int index = 0; index < 3 * markersEach; index++)
        {
            double recombination = index % markersEach == 0 ? 0.5 : 0.6 / markersEach;
            marker = [.. marker.Select(call => random.Random.NextDouble() < recombination ? 2 - call : call)];
            random.Genes.Add([marker]);
        }

        return random;
    }
}
