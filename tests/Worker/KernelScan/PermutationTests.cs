using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Runs;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Worker.KernelScan;

internal sealed class PermutationTests
{
    [Test]
    public void NullTraitsGiveAFamilyWiseErrorOfFivePercent()
    {
        const int traits = 1200;
        RandomStudy random = new RandomStudy(1, 60).WithGenes(8, GenotypeKind.Diploid, 1, 3).WithCovariates(1);
        random.Traits.AddRange(
            Enumerable
                .Range(0, traits)
                .Select(_ => random.Noise().Zip(random.Covariates[0].Values, (x, c) => Math.Exp(x) + c).ToArray())
        );
        var scan = InProcessScan.Of(random.Build(), new ScanSettings { Permutations = 39, FollowUpP = 0 });

        int rejected = scan
            .Rows.GroupBy(row => row.Trait)
            .Count(rows =>
                new PermutationNull(
                    scan.PermutationMinLogP(rows.Key),
                    scan.Plan.Traits[rows.Key].PermutationCut
                ).AdjustedP(rows.Min(row => row.LogPOverall)) <= 0.05
            );

        Assert.That(rejected, Is.EqualTo(0.05 * traits).Within(3 * Math.Sqrt(traits * 0.05 * 0.95)));
    }

    [Test]
    public void MinimaDependOnTheSeedAloneAndTheScreenLosesNone()
    {
        RandomStudy random = new RandomStudy(2, 70).WithGenes(40, GenotypeKind.Haploid, 1, 4).WithCovariates(2);
        random.Traits.Add(random.Noise());
        var settings = new ScanSettings
        {
            Permutations = 300,
            Alpha = 0.001,
            FollowUpP = 0,
        };
        var screened = InProcessScan.Of(random.Build(), settings);
        double logCut = Math.Log(screened.Plan.Traits[0].PermutationCut);
        double[] minima = screened.PermutationMinLogP(0);
        double[] unscreened = InProcessScan.Of(random.Build(), settings with { Alpha = 0.9 }).PermutationMinLogP(0);

        Assert.That(minima.Count(logP => logP < 0), Is.InRange(20, 280));
        Assert.That(minima, Is.EqualTo(unscreened.Select(logP => logP <= logCut ? logP : 0)));
        Assert.That(
            InProcessScan.Of(random.Build(), settings with { BlockGenes = 7 }).PermutationMinLogP(0),
            Is.EqualTo(minima)
        );
        Assert.That(
            InProcessScan.Of(random.Build(), settings with { Seed = 2 }).PermutationMinLogP(0),
            Is.Not.EqualTo(minima)
        );
    }

    [Test]
    public void TheThresholdAndTheAdjustedPValueAgree()
    {
        var permutations = new PermutationNull(
            [.. Enumerable.Range(1, 99).Select(i => i <= 10 ? Math.Log(i * 1e-6) : 0)],
            2e-5
        );
        Assert.That(permutations.Threshold(0.05), Is.EqualTo(5e-6).Within(1e-18));
        Assert.That(permutations.AdjustedP(Math.Log(4.9e-6)), Is.EqualTo(0.05));
        Assert.That(permutations.AdjustedP(Math.Log(5.1e-6)), Is.EqualTo(0.06));
        Assert.That(permutations.Threshold(0.5), Is.EqualTo(2e-5).Within(1e-18));
        Assert.That(permutations.AdjustedP(Math.Log(3e-5)), Is.EqualTo(1));
        Assert.That(permutations.Threshold(0.001), Is.Zero);
    }
}
