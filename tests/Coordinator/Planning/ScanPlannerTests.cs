using Spa3G.Coordinator.Planning;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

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
        Assert.That(warnings, Has.Exactly(expected).Match("cannot be tested.* g0 .* g1 .*--screen omnibus"));
    }

    [Test]
    public void ThePlanForeseesTheRowsOfAStrongGeneWhereverItLies([Values(0, 1, 2, 301)] int strong)
    {
        RandomStudy random = new RandomStudy(1, 400).WithGenes(600, GenotypeKind.Dosages, 3, 3);
        random.Traits.Add(random.Trait(strong, strong, 1, 0));

        var scan = InProcessScan.Of(random.Build(), new ScanSettings { FollowUpP = 0 });

        Assert.That(scan.Rows, Has.Length.GreaterThan(10 * 1e-4 * scan.Plan.Traits[0].Pairs));
        Assert.That(ForeseenRows(scan.Plan) / scan.Rows.Length, Is.InRange(0.5, 2));
    }

    [Test]
    public void ThePlanForeseesThemAmongRelatedSamplesToo()
    {
        var settings = new ScanSettings
        {
            Kinship = KinshipSource.Auto,
            KeepP = 1e-4,
            FollowUpP = 0,
        };
        RandomStudy random = new RandomStudy(2, 200).WithGenes(300, GenotypeKind.Dosages, 3, 3);
        random.Traits.Add(random.Trait(7, 7, 2, 0));

        var scan = InProcessScan.Of(random.Build(), settings);

        Assert.That(scan.Rows, Has.Length.GreaterThan(10 * 1e-4 * scan.Plan.Traits[0].Pairs));
        Assert.That(ForeseenRows(scan.Plan) / scan.Rows.Length, Is.InRange(0.5, 2));
    }

    [Test]
    public void ARobustPlansBlocksDependNeitherOnItsTimingNorOnItsThreads()
    {
        RandomStudy random = new RandomStudy(3, 300).WithGenes(700, GenotypeKind.Diploid, 1, 6);
        random.Traits.Add(random.Noise());
        var settings = new ScanSettings { Screen = ScreenKind.Robust };
        using var folder = new ScratchFolder();

        ScanPlan first = Plan(random.Build(), settings).Plan;
        ScanPlan second = ScanPlanner
            .Plan(random.Build(), settings, InProcessScan.Site(folder) with { Threads = 1 })
            .Plan;

        Assert.That(second.Blocks, Has.Count.GreaterThan(1).And.EqualTo(first.Blocks));
        Assert.That(second.InflationPairs, Is.EqualTo(first.InflationPairs));
        Assert.That(second.Estimate.TimedSeconds, Is.Positive);
    }

    [Test]
    public void TheRobustPlanForeseesTheRowsThatAnOutlierKeeps()
    {
        RandomStudy random = new RandomStudy(3, 150).WithGenes(400, GenotypeKind.Diploid, 1, 3);
        random.Traits.Add(random.Noise());
        random.Traits[0][0] = 100;

        // The shortest scans have no trial.
        random.Traits.AddRange(random.Traits[0], random.Traits[0], random.Traits[0]);

        InProcessScan scan = InProcessScan.Of(
            random.Build(),
            new ScanSettings
            {
                Screen = ScreenKind.Robust,
                KeepP = 1e-3,
                FollowUpP = 0,
            }
        );

        Assert.That(scan.Rows, Has.Length.GreaterThan(4 * 10 * 1e-3 * scan.Plan.Traits[0].Pairs));
        Assert.That(ForeseenRows(scan.Plan) / scan.Rows.Length, Is.InRange(0.5, 2));
    }

    [Test]
    [Category("Slow")]
    public void ALongScanKeepsToSomeThousandsOfFiles()
    {
        ScanPlan plan = Plan(Repeated(60_000, samples: 4000), new ScanSettings { Permutations = 1000 }).Plan;

        Assert.That(plan.Estimate.CoreSeconds, Is.GreaterThan(8 * 20_000));
        Assert.That(plan.Blocks, Has.Count.InRange(2000, 5000));
    }

    private static PlannedScan Plan(Study study, ScanSettings settings) => InProcessScan.PlanOnly(study, settings);

    private static double ForeseenRows(ScanPlan plan) =>
        (plan.Estimate.DiskBytes - ScanNeeds.ShardBytes * plan.Blocks.Count) / ScanNeeds.RowBytesOnDisk;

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
