using Spa3G.Coordinator.Planning;
using Spa3G.Shared.LinearAlgebra;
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

    private static Study Repeated(int genes, int samples)
    {
        RandomStudy random = new RandomStudy(1, samples).WithGenes(1, GenotypeKind.Diploid, 2, 2);
        random.Traits.Add(random.Noise());
        Study one = random.Build();
        return new Study
        {
            SampleIds = one.SampleIds,
            Variants = one.Variants,
            Genotypes = one.Genotypes,
            Genes = [.. Enumerable.Repeat(one.Genes[0], genes)],
            SampleSets = [one.SampleSets[0] with { VaryingSnps = [.. Enumerable.Repeat(2, genes)] }],
            Traits = one.Traits,
        };
    }
}
