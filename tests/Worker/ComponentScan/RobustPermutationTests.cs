using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.Deciding;

namespace Spa3G.Tests.Worker.ComponentScan;

internal sealed class RobustPermutationTests
{
    public enum Design
    {
        Quantitative,
        Related,
        Cases,
    }

    // Markers along a chromosome are tightly linked, as in a cross, and two have large main effects. Sixteen to a
    // chromosome make over 1,000 pairs, which are screened.
    [Test]
    [Category("Slow")]
    public void CrossesWithMainEffectsHoldAFamilyWiseErrorOfFivePercent(
        [Values] Design design,
        [Values(3, 16)] int markersEach
    )
    {
        const int Traits = 400;
        RandomStudy random = Cross(seed: 1, samples: 120, markersEach);
        for (int trait = 0; trait < Traits; trait++)
        {
            double[] values = random.Trait(1, 2 * markersEach + 1, design == Design.Cases ? 0.5 : 1, 0);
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
        Assert.That(scan.Plan.Traits[0].Cut, markersEach > 3 ? Is.LessThan(0.01) : Is.EqualTo(1));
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
            Is.GreaterThan(3 * plan.Bonferroni(0.05))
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

    [Test]
    public void MinimaDoNotDependOnWhatIsKept([Values(ScreenKind.Robust, ScreenKind.Overall)] ScreenKind screen)
    {
        RandomStudy random = Cross(seed: 3, samples: 150, markersEach: 30);
        random.Traits.Add(random.Noise());
        var settings = new ScanSettings { Screen = screen, Permutations = 60 };

        double[] usual = Minima(keepP: null);

        Assert.That(usual.Count(logP => logP < 0), Is.GreaterThan(5));
        Assert.That(Minima(keepP: 1e-6), Is.EqualTo(usual));
        Assert.That(Minima(keepP: 1), Is.EqualTo(usual));

        double[] Minima(double? keepP) =>
            InProcessScan.Of(random.Build(), settings with { KeepP = keepP }).PermutationMinLogP(0);
    }

    // Past 500,000 pairs the cut of the minima lies below that of the screen.
    [Test]
    [Category("Slow")]
    public void APermutationOfALargeScanHasTheMinimumThatItWouldHaveAsATrait()
    {
        const int Permutations = 40;
        RandomStudy random = new RandomStudy(4, 200).WithGenes(3000, GenotypeKind.Diploid, 1, 1);
        random.Traits.Add(random.Noise());
        var settings = new ScanSettings { Screen = ScreenKind.Robust, FollowUpP = 0 };
        Study study = random.Build();
        var axes = new CohortAxes(new AxesCohort(study, 0));
        RobustResponse response = RobustTrait.Fit(axes, study.Traits[0], [], [], kinship: null).Response;
        var permuted = InProcessScan.Of(study, settings with { Permutations = Permutations });
        random.Traits.Clear();
        random.Traits.AddRange(
            Enumerable
                .Range(0, Permutations)
                .Select(number => response.Permuted(axes.BackgroundOf([]), 1, number).Residual)
        );

        var asTraits = InProcessScan.Of(random.Build(), settings);

        double logCut = Math.Log(permuted.Plan.Traits[0].PermutationCut);
        PairRow[] best = [.. asTraits.Rows.GroupBy(row => row.Trait).Select(rows => rows.MinBy(row => row.LogPRobust))];

        // A few permutations have a background gene by chance, which only a trait is given.
        PairRow[] alike = Array.FindAll(best, row => !HasBackground(asTraits.Study.Traits[row.Trait]));
        Assert.That(alike.Where(row => row.LogPRobust < logCut && row.LogPScreen > logCut), Is.Not.Empty);
        Assert.That(
            alike.Select(row => permuted.PermutationMinLogP(0)[row.Trait]),
            Is.EqualTo(alike.Select(row => row.LogPRobust < logCut ? row.LogPRobust : 0)).Within(1e-6)
        );

        bool HasBackground(Trait trait) =>
            axes.ChooseBackground(trait, axes.Shares(trait.Values, threads: 1)).Length > 0;
    }

    // 300 copies of three markers are three tests, so hardly a permutation passes the screen.
    [Test]
    [Category("Slow")]
    public void TheThresholdNeverExceedsThePermutationsScreen()
    {
        using var scratch = new ScratchFolder();
        RandomStudy random = StudyFiles.Apart(6, 100);
        double[][] markers = [random.Snp(0.5), random.Snp(0.5), random.Snp(0.5)];
        random.Genes.AddRange(Enumerable.Range(0, 300).Select(gene => new[] { markers[gene / 100] }));
        random.Traits.Add(random.Noise());
        var files = new StudyFiles(scratch, random);

        files.ScanRobustly("--permutations", "40", "--keep-p", "1e-6");

        Assert.That(
            (double)files.Summary["permutation_threshold"]!,
            Is.EqualTo(100 * 0.05 / 44_850).Within(0.01).Percent
        );
    }

    [Test]
    public void APairThatThePermutationsWouldHavePassedByIsNotComparedWithThem()
    {
        DecidingTest test = DecidingTests.Of(ScreenKind.Robust);
        var plan = new TraitPlan(Pairs: 1_000_000, KeepP: 1, FollowUpP: 5e-8, PermutationCut: 5e-5, null);
        var row = new PairRow { LogPScreen = Math.Log(9e-5), LogPRobust = -20 };

        Assert.That(test.PermutedLogP(row, plan, 0.05), Is.EqualTo(-20));
        Assert.That(test.PermutedLogP(row with { LogPScreen = Math.Log(2e-4) }, plan, 0.05), Is.NaN);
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
