using System.Globalization;
using System.Text.RegularExpressions;
using Spa3G.Coordinator.Simulation;
using Spa3G.Shared.Runs;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Scheduling;

[Category("Slow")]
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class PlanningStageTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    private string Folder => _scratch["run"];

    public void Dispose() => _scratch.Dispose();

    // It is stopped for a while, so that a checkpoint and a line of progress are due however fast the machine is.
    [Test]
    [Platform("Linux")]
    public void APlanShowsItsProgressAndGoesOnAfterAKill()
    {
        string[] plan = ["plan", .. Simulate(samples: 2000, genes: 4000, snps: 20), "--threads", "1"];
        Cli.Run([.. plan, "--out", _scratch["whole"]]).Succeeded();
        string logPath = _scratch["log"];
        using var planning = new RunningProcess(
            Cli.StartInfo("sh", ["-c", "exec \"$@\" 2>\"$0\"", logPath, Cli.Executable, .. plan, "--out", Folder])
        );
        RunningProcess.WaitUntil(() => Traces("part").Any(path => new FileInfo(path).Length > 0), "axes were written");
        RunningProcess.Signal(planning.Id, "STOP");
        Thread.Sleep(TimeSpan.FromSeconds(5));
        RunningProcess.Signal(planning.Id, "CONT");
        RunningProcess.WaitUntil(
            () =>
                Traces("json").Length > 0
                && File.ReadAllText(logPath).Contains("Planning: the", StringComparison.Ordinal),
            "a checkpoint and the progress were written"
        );
        planning.Kill();
        planning.Finish();
        string killed = File.ReadAllText(logPath);

        string log = Cli.Run([.. plan, "--out", Folder]).Succeeded().Error;

        Assert.That(
            killed,
            Does.Match(
                @"Planning: the principal components of [\d,]+ of 4,000 genes, and the background genes of 0 of 1"
            )
        );
        Assert.That(log, Does.Contain("Resuming after the"));
        Assert.That(Checksum.OfFile(_scratch["run/axes.bin"]), Is.EqualTo(Checksum.OfFile(_scratch["whole/axes.bin"])));
        Assert.That(Traces("*"), Is.Empty);
    }

    [Test]
    public void TooLittleMemoryIsRefusedBeforeAnyKinshipFit([Values] bool onKernels)
    {
        CliResult refused = Cli.Run([
            .. (onKernels ? SampleScan.Related : SampleScan.Robust).Scan(Folder),
            "--memory",
            "100M",
        ]);

        Assert.That(refused.ExitCode, Is.EqualTo(3));
        Assert.That(refused.Error, Does.Contain("The scan needs").And.Not.Contain("Finding the principal components"));
        Assert.That(_scratch["run/planning"], Does.Not.Exist);
    }

    [Test]
    public void ADamagedImportIsMadeAgain()
    {
        Cli.Run([.. SampleScan.Small.Scan(Folder), "--memory", "1M"]);
        string path = _scratch["run/import.json"];
        string whole = File.ReadAllText(path);
        File.WriteAllText(path, Regex.Replace(whole, @"(""Parts"":\["")\w{4}", "${1}zzzz"));
        Assert.That(File.ReadAllText(path), Is.Not.EqualTo(whole));

        Assert.That(Cli.Run(SampleScan.Small.Scan(Folder)).Succeeded().Error, Does.Not.Contain("Starting from"));

        SampleScan.Small.AssertSameResults(Folder);
    }

    [Test]
    public void DamagedNamesAreRebuiltAndStatusNamesTheFolderWhereItNowIs([Values] bool byGather)
    {
        SampleScan.Copy(SampleScan.Small.Reference, Folder);
        File.WriteAllText(_scratch["run/names.bin"], "damaged");

        string status = Cli.Run("status", Folder).Succeeded().Output;
        Cli.Run(byGather ? ["gather", Folder] : SampleScan.Small.Scan(Folder)).Succeeded();

        Assert.That(status, Does.Contain("names.bin is missing or damaged").And.Contain($"--out {Folder}`"));
        Assert.That(status, Does.Not.Contain(SampleScan.Small.Reference));
        Assert.That(
            File.ReadAllBytes(_scratch["run/names.bin"]),
            Is.EqualTo(File.ReadAllBytes(Path.Combine(SampleScan.Small.Reference, "names.bin")))
        );
    }

    [Test]
    public void TheDiskThatPlanPrintsIsThatOfTheFinishedFolder()
    {
        string[] inputs = [.. Simulate(samples: 3000, genes: 200, snps: 20), "--out", Folder];

        string log = Cli.Run(["scan", .. inputs]).Succeeded().Error;

        long bytes = new DirectoryInfo(Folder).GetFiles("*", SearchOption.AllDirectories).Sum(file => file.Length);
        Assert.That(Megabytes(log, ", disk") << 20, Is.EqualTo(bytes).Within(15).Percent);
    }

    [Test]
    public void AxesThatTheDiskCannotHoldAreRefusedBeforeTheyAreSought()
    {
        Prerequisite.Require(
            Cli.Run(Cli.StartInfo(Prerequisite.Program("unshare"), "-rm", "true")).ExitCode == 0,
            "a private mount is not allowed here"
        );
        Directory.CreateDirectory(_scratch["disk"]);
        const string script = """cd "$0" && mount -t tmpfs -o size=5m tmpfs disk && "$@" --out disk/run""";
        string[] plan = [Cli.Executable, "plan", .. Simulate(samples: 3000, genes: 200, snps: 20)];

        CliResult refused = Cli.Run(Cli.StartInfo("unshare", ["-rm", "bash", "-c", script, _scratch.Root, .. plan]));

        Assert.That(refused.ExitCode, Is.EqualTo(3));
        Assert.That(refused.Error, Does.Match(@"axes.bin will take about \d+ MB, and its disk has \d MB free"));
        Assert.That(refused.Error, Does.Not.Contain("Finding the principal components"));
    }

    [TestCase(2500, 2, 60, "", "widest genes, .*SNPs.*--screen omnibus", "--screen omnibus")]
    [TestCase(
        100,
        1500,
        2,
        "--keep-p 1 --block-genes 1500",
        "kept pairs.*--block-genes",
        "--keep-p 1 --block-genes 200"
    )]
    public void AMemoryRefusalNamesWhatIsLargeAndARemedyThatWorks(
        int samples,
        int genes,
        int snps,
        string options,
        string advice,
        string remedy
    )
    {
        string[] plan = ["plan", .. Simulate(samples, genes, snps)[..^2], "--memory", "300M", "--out", Folder];

        CliResult refused = Cli.Run([.. plan, .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.That(refused.ExitCode, Is.EqualTo(3), refused.Error);
        Assert.That(refused.Error, Does.Match($"The largest part, [^,]+, is for .*{advice}"));
        Cli.Run([.. plan, .. remedy.Split(' ')]).Succeeded();
    }

    [Test]
    public void NoRemedyIsNamedWhereOnlyMoreMemoryHelps()
    {
        string refusal = Cli.Run([.. SampleScan.Small.Scan(Folder), "--memory", "50M"]).Error;

        Assert.That(refusal, Does.Contain("is for the program itself").And.Not.Contain("To need less"));
        Cli.Run([.. SampleScan.Small.Scan(Folder), "--memory", $"{Megabytes(refusal, "at least")}M"]).Succeeded();
    }

    private static long Megabytes(string log, string after) =>
        long.Parse(Regex.Match(log, $@"{after} (\d+) MB").Groups[1].Value, CultureInfo.InvariantCulture);

    private string[] Traces(string extension) =>
        Directory.Exists(Folder)
            ? Directory
                .GetFiles(Folder, $"axes.bin.?*.{extension}")
                .Where(path => !path.EndsWith(".bin", StringComparison.Ordinal))
                .ToArray()
            : [];

    // The inputs of a robust scan.
    private string[] Simulate(int samples, int genes, int snps)
    {
        string cohort = _scratch["cohort"];
        string[] sizes = ["--samples", $"{samples}", "--gene-count", $"{genes}", "--snps-per-gene", $"{snps}"];
        Cli.Run(["simulate", .. sizes, "--out", cohort]).Succeeded();
        return ["--bfile", cohort, "--genes", cohort + SimulationFiles.Genes, "--screen", "robust"];
    }
}
