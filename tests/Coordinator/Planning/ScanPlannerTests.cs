using Spa3G.Coordinator.Planning;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;
using Spa3G.Worker.Blocks;

namespace Spa3G.Tests.Coordinator.Planning;

internal sealed class ScanPlannerTests
{
    [Test]
    public void MoreThanTwoToThe32PairsAreCountedAndCutEvenly()
    {
        const int genes = 100_000;
        const long pairs = (long)genes * (genes - 1) / 2;
        ScanPlan plan = Plan(Repeated(genes, samples: 200), new ScanSettings()).Plan;
        double[] costs =
        [
            .. plan.Blocks.Where(block => block.RowStart != block.ColumnStart).Select(block => block.Cost),
        ];

        Assert.That(plan.Traits[0], Is.EqualTo(new TraitPlan(pairs, 1e-4, 0.05 / pairs, 0, null)));
        Assert.That(plan.Blocks.Sum(block => block.Tests), Is.EqualTo(pairs));
        Assert.That(costs.Max() / costs.Min(), Is.LessThan(1.2));
    }

    [TestCase(447, 1)]
    [TestCase(448, 1e-4)]
    public void EveryPairIsKeptUpTo100000(int genes, double keepP) =>
        Assert.That(Plan(Repeated(genes, samples: 30), new ScanSettings()).Plan.Traits[0].KeepP, Is.EqualTo(keepP));

    [Test]
    public void AHugeGeneIsNamedAndItsMemoryCounted()
    {
        RandomStudy random = new RandomStudy(1, 3000).WithGenes(4, GenotypeKind.Unlinked, 10, 10);
        random.Traits.Add(random.Noise());
        PlannedScan plain = Plan(random.Build(), new ScanSettings());
        random.Genes.Add([.. Enumerable.Range(0, 2000).Select(snp => random.Genes[snp % 4][snp % 10])]);
        PlannedScan huge = Plan(random.Build(), new ScanSettings());

        Assert.That(plain.Warnings, Is.Empty);
        Assert.That(huge.Warnings.Single(), Does.Contain("g4 (2,000 SNPs)").And.Contain("--max-gene-snps"));
        Assert.That(
            huge.Plan.Estimate.BytesPerThread,
            Is.GreaterThan(8L * 3000 * 3000).And.GreaterThan(10 * plain.Plan.Estimate.BytesPerThread)
        );
    }

    [Test]
    public void APairTooWideToTestIsNamed([Values(200, 220)] int snps)
    {
        RandomStudy random = new RandomStudy(1, 60_000).WithGenes(1, GenotypeKind.Unlinked, 20, 20);
        random.Traits.Add(random.Noise());
        double[][] wide = [.. Enumerable.Range(0, snps).Select(snp => random.Genes[0][snp % 20])];
        random.Genes[0] = wide;
        random.Genes.Add(wide);

        IReadOnlyList<string> warnings = Plan(random.Build(), new ScanSettings()).Warnings;

        int expected = snps * (snps + 2) > 46_340 ? 1 : 0;
        Assert.That(warnings, Has.Exactly(expected).Match("cannot be tested.* g0 .* g1 .*--screen robust"));
    }

    [Test]
    public void NeighboursWithOneKernelAreCostedOnce()
    {
        // With so many permutations, every gene is worth a probe.
        var settings = new ScanSettings { BlockGenes = 200, Permutations = 999 };
        RandomStudy random = new RandomStudy(1, 100).WithGenes(200, GenotypeKind.Unlinked, 4, 4);
        random.Traits.Add(random.Noise());
        double distinct = Plan(random.Build(), settings).Plan.Blocks.Single().Cost;
        for (int gene = 0; gene < 200; gene += 2)
        {
            random.Genes[gene + 1] = random.Genes[gene];
        }

        double doubled = Plan(random.Build(), settings).Plan.Blocks.Single().Cost;

        Assert.That(doubled / distinct, Is.EqualTo(0.25).Within(0.03));
    }

    [TestCase(false, 25)]
    [TestCase(true, 0)]
    public void TheGenesThatRepeatTheirNeighbourAreCounted(bool comparesAll, double percent)
    {
        RandomStudy random = new RandomStudy(1, 100).WithGenes(1000, GenotypeKind.Unlinked, 4, 4);
        random.Traits.Add(random.Noise());
        int[] repeating = [.. Enumerable.Range(1, 999).Where(_ => random.Random.NextNormal() > 0)];
        foreach (int gene in repeating)
        {
            random.Genes[gene] = random.Genes[gene - 1];
        }

        TraitPlan[] plans = [new(1000 * 999 / 2, 1e-4, 0, 0, null)];
        var probe = new GeneProbe(random.Build(), plans, values: [], wanted: 64, comparesAll, threads: 2);

        Assert.That(probe.RepeatChances.Sum(), Is.EqualTo(repeating.Length).Within(percent).Percent);
    }

    [Test]
    public void TheMixTellsTheTimeAtOtherRates([Values(ScreenKind.Overall, ScreenKind.Interaction)] ScreenKind screen)
    {
        var settings = new ScanSettings
        {
            Screen = screen,
            KeepP = 1e-5,
            BlockGenes = 100,
        };
        RandomStudy random = new RandomStudy(1, 2000).WithGenes(300, GenotypeKind.Unlinked, 8, 8);
        random.Traits.Add(random.Noise());
        var planAt = ScanPlanner.Survey(random.Build(), settings, BuiltinLinearAlgebra.Best, threads: 2, axes: null);
        Rates usual = Rates.Measured;
        Rates slow = usual with
        {
            OverallProduct = 10 * usual.OverallProduct,
            InteractionProduct = 10 * usual.InteractionProduct,
        };

        ScanEstimate estimate = planAt(usual).Plan.Estimate;
        double scaled = estimate.CoreSeconds * new MachinePace(10, 1, 1).Slowdown(estimate.Mix);

        Assert.That(scaled, Is.GreaterThan(1.2 * estimate.CoreSeconds));
        Assert.That(scaled, Is.EqualTo(planAt(slow).Plan.Estimate.CoreSeconds).Within(1e-6).Percent);
    }

    [Test]
    public void TraitsShareTheCostOfTheInteractionScreen()
    {
        var settings = new ScanSettings
        {
            Screen = ScreenKind.Interaction,
            KeepP = 1e-7,
            BlockGenes = 300,
        };
        RandomStudy random = new RandomStudy(1, 1000).WithGenes(300, GenotypeKind.Unlinked, 4, 4);
        random.Traits.Add(random.Noise());
        double one = Plan(random.Build(), settings).Plan.Blocks.Single().Cost;
        random.Traits.AddRange(Enumerable.Range(0, 2).Select(_ => random.Noise()));

        double three = Plan(random.Build(), settings).Plan.Blocks.Single().Cost;

        Assert.That(three / one, Is.InRange(1.05, 2));
    }

    [Test]
    public void NoRateIsLeftUnmeasured()
    {
        IEnumerable<string> unmeasured = typeof(Rates)
            .GetProperties()
            .Where(rate => rate.GetValue(Rates.Measured) is double and <= 0)
            .Select(rate => rate.Name);

        Assert.That(unmeasured, Is.Empty);
    }

    [Test]
    public void AStrongGeneIsCostedWhereverItLies([Values(0, 1, 2, 301)] int strong)
    {
        RandomStudy random = new RandomStudy(1, 400).WithGenes(600, GenotypeKind.Dosages, 8, 8);
        random.Traits.Add(random.Noise());
        double quiet = Plan(random.Build(), new ScanSettings()).Plan.Estimate.CoreSeconds;
        random.Traits[0] = random.Trait(strong, strong, 1, 0);

        ScanEstimate loud = Plan(random.Build(), new ScanSettings()).Plan.Estimate;

        Assert.That(loud.CoreSeconds, Is.GreaterThan(1.5 * quiet).And.GreaterThan(loud.RobustCoreSeconds!));
    }

    [Test]
    public void AStrongGeneIsCostedAmongRelatedSamplesToo()
    {
        var settings = new ScanSettings { Kinship = KinshipSource.Auto, KeepP = 1e-4 };
        RandomStudy random = new RandomStudy(2, 200).WithGenes(300, GenotypeKind.Dosages, 3, 3);
        random.Traits.Add(random.Noise());
        ScanPlan quiet = Plan(random.Build(), settings).Plan;
        random.Traits[0] = random.Trait(7, 7, 2, 0);

        ScanPlan loud = Plan(random.Build(), settings).Plan;

        Assert.That(loud.Blocks.Sum(block => block.Cost), Is.GreaterThan(1.3 * quiet.Blocks.Sum(block => block.Cost)));
    }

    [Test]
    public void TheRobustPlanForeseesTheRowsThatAnOutlierKeeps()
    {
        RandomStudy random = new RandomStudy(3, 150).WithGenes(400, GenotypeKind.Diploid, 1, 3);
        random.Traits.Add(random.Noise());
        random.Traits[0][0] = 100;

        InProcessScan scan = InProcessScan.Of(
            random.Build(),
            new ScanSettings
            {
                Screen = ScreenKind.Robust,
                KeepP = 1e-3,
                FollowUpP = 0,
            }
        );

        double foreseen =
            (scan.Plan.Estimate.DiskBytes - BlockCutter.ShardBytes * scan.Plan.Blocks.Count)
            / BlockCutter.RowBytesOnDisk;
        Assert.That(scan.Rows, Has.Length.GreaterThan(10 * 1e-3 * scan.Plan.Traits[0].Pairs));
        Assert.That(foreseen / scan.Rows.Length, Is.InRange(0.5, 2));
    }

    [Test]
    [Category("Slow")]
    public void ALongScanKeepsToSomeThousandsOfFiles()
    {
        ScanPlan plan = Plan(Repeated(60_000, samples: 4000), new ScanSettings { Permutations = 1000 }).Plan;

        Assert.That(plan.Estimate.CoreSeconds, Is.GreaterThan(8 * 20_000));
        Assert.That(plan.Blocks, Has.Count.InRange(2000, 5000));
    }

    private static PlannedScan Plan(Study study, ScanSettings settings) =>
        ScanPlanner.Plan(study, settings, BuiltinLinearAlgebra.Best, threads: 2);

    // Two genes in turn, since a scan tests equal neighbours once.
    private static Study Repeated(int genes, int samples)
    {
        RandomStudy random = new RandomStudy(1, samples).WithGenes(2, GenotypeKind.Diploid, 2, 2);
        random.Traits.Add(random.Noise());
        Study two = random.Build();
        return new Study
        {
            SampleIds = two.SampleIds,
            Variants = two.Variants,
            Genotypes = two.Genotypes,
            Genes = [.. Enumerable.Range(0, genes).Select(gene => two.Genes[gene % 2])],
            SampleSets = [two.SampleSets[0] with { VaryingSnps = [.. Enumerable.Repeat(2, genes)] }],
            Traits = two.Traits,
        };
    }
}
