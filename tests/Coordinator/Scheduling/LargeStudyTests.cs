using Spa3G.Coordinator.Preparation;
using Spa3G.Coordinator.Simulation;
using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Scheduling;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class LargeStudyTests : IDisposable
{
    private const string Reused = "Starting from the import";

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Test]
    [Category("Slow")]
    public void ARefusalForMemoryKeepsTheImportForTheNextTry()
    {
        CliResult refused = Cli.Run([.. SampleScan.Small.Scan(_scratch.Root), "--memory", "1M"]);
        Assert.That(refused, Has.Property("ExitCode").EqualTo(3).And.Property("Error").Contains("import is kept"));

        Assert.That(Cli.Run(SampleScan.Small.Scan(_scratch.Root)).Succeeded().Error, Does.Contain(Reused));

        SampleScan.Small.AssertSameResults(_scratch.Root);
        Assert.That(_scratch["import.json"], Does.Not.Exist);
    }

    [TestCase("--screen", "robust", true)]
    [TestCase("--maf", "0.2", false)]
    [Category("Slow")]
    public void OnlyTheSameInputsStartFromAKeptImport(string option, string value, bool reused)
    {
        Cli.Run([.. SampleScan.Small.Scan(_scratch.Root), "--memory", "1M"]);

        string log = Cli.Run([.. SampleScan.Small.Scan(_scratch.Root), option, value]).Succeeded().Error;

        Assert.That(log.Contains(Reused, StringComparison.Ordinal), Is.EqualTo(reused), log);
    }

    [Test]
    public void KinshipMatricesAreCountedBeforeTheyAreMade()
    {
        CliResult refused = Cli.Run([.. SampleScan.Related.Scan(_scratch.Root), "--memory", "1M"]);

        Assert.That(refused, Has.Property("ExitCode").EqualTo(3).And.Property("Error").Contains("Planning needs"));
    }

    [Test]
    [Category("Slow")]
    public void WhereAScanWouldTakeHoursPlanNamesTheRobustScreenAndBothTimes()
    {
        string cohort = _scratch["cohort"];
        Cli.Run("simulate", "--samples", "3000", "--gene-count", "70", "--snps-per-gene", "210", "--out", cohort)
            .Succeeded();
        string[] plan =
        [
            "plan",
            "--bfile",
            cohort,
            "--genes",
            cohort + SimulationFiles.Genes,
            "--threads",
            "1",
            "--memory",
            "64G",
        ];

        string log = Cli.Run([.. plan, "--out", _scratch["run"]]).Succeeded().Error;

        Assert.That(log, Does.Match(@"This screen takes about [\d.]+ h; --screen omnibus would take about [\d.]+ s\."));
    }

    [Test]
    public void AxesAreFoundOnAsManyThreadsAsFitInMemory()
    {
        RandomStudy random = new RandomStudy(1, 5000).WithGenes(20, GenotypeKind.Diploid, 2, 2);
        random.Traits.Add(random.Noise());
        Study study = random.Build();

        int Threads(long megabytes) =>
            PlanningMemory.ThreadsForAxes(
                study,
                new AxesContent(KinshipSource.None, Rounded: []),
                InProcessScan.Site(_scratch) with
                {
                    Threads = 64,
                    MemoryBytes = megabytes << 20,
                }
            );

        Assert.That(
            new[] { Threads(1), Threads(32), Threads(1000) },
            Is.Ordered.And.Unique.And.Contains(1).And.Contains(64)
        );
    }

    [Test]
    public void APairsTestsNeverHoldItsProducts([Values] bool cases)
    {
        const int samples = 20_000;
        RandomStudy random = new RandomStudy(1, samples).WithGenes(2, GenotypeKind.Unlinked, 30, 30);
        double[] values = cases ? [.. random.Noise().Select(Math.Sign).Select(sign => (double)sign)] : random.Noise();
        random.Traits.Add(values);
        Study study = random.Build();
        var axes = new CohortAxes(new AxesCohort(study, 0));
        RobustTrait trait = RobustTrait.Fit(axes, study.Traits[0], genes: [], shares: [], kinship: null);
        Background background = axes.BackgroundOf([]);
        (GeneAxes first, GeneAxes second) = (axes[0], axes[1]);
        var workspace = new PairWorkspace(BuiltinLinearAlgebra.Best);
        long before = GC.GetAllocatedBytesForCurrentThread();

        var pair = new RobustPair(background, first.Rows, second.Rows, workspace);
        PairScores scores = pair.Fit(trait.Response);
        double[] logPs = [pair.RobustLogP(scores), pair.RankLogP(scores, study.Traits[0], trait)];
        pair.InteractionR2(trait.Unexplained);

        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        Assert.That(logPs, Is.All.InRange(-1000, 0));
        Assert.That(logPs[0], Is.GreaterThan(-10));
        Assert.That((first.Count, second.Count), Is.EqualTo((16, 16)));
        Assert.That(allocated, Is.LessThan(8L * samples * 16 * 16 / 2));
    }

    [Test]
    public void OnlyThePartsThatAreReadAreChecked()
    {
        string path = _scratch["large"];
        byte[] bytes = new byte[(2 * FileParts.PartBytes) + 100];
        File.WriteAllBytes(path, bytes);
        CheckedFile written = Checksum.OfFileAndParts(path);
        Assert.That(written.Checksum, Is.EqualTo(Checksum.OfFile(path)));
        bytes[FileParts.PartBytes + 7] = 1;
        File.WriteAllBytes(path, bytes);
        using FileStream stream = File.OpenRead(path);
        using var file = new MappedFile(stream);
        var parts = new FileParts(path, written.Parts);

        parts.Check(file, 0, FileParts.PartBytes);
        parts.Check(file, 2 * FileParts.PartBytes, 1000);

        Assert.That(() => parts.Check(file, FileParts.PartBytes - 1, 2), Throws.TypeOf<InputException>());
    }

    [Test]
    [Category("Slow")]
    public void WorkFindsDamageInTheMiddleOfALargeFile([Values("study.bin", "axes.bin")] string name)
    {
        string cohort = _scratch["cohort"];
        Cli.Run("simulate", "--samples", "40000", "--gene-count", "100", "--snps-per-gene", "40", "--out", cohort)
            .Succeeded();
        string[] inputs = ["--bfile", cohort, "--genes", cohort + SimulationFiles.Genes, "--screen", "robust"];
        Cli.Run(["plan", .. inputs, "--out", _scratch["run"]]).Succeeded();
        using (FileStream file = File.OpenWrite(_scratch[$"run/{name}"]))
        {
            Assert.That(file.Length, Is.GreaterThan(2 * FileParts.PartBytes));
            file.Position = FileParts.PartBytes + 1000;
            file.Write("damage"u8);
        }

        CliResult work = Cli.Run("work", _scratch["run"]);

        Assert.That(
            work,
            Has.Property("ExitCode").EqualTo(2).And.Property("Error").Contains($"{name} is missing or damaged")
        );
    }
}
