using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Spa3G.Shared.Runs;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Scheduling;

[Platform("Linux")]
[Category("Slow")]
[Parallelizable(ParallelScope.All)]
internal sealed class MemoryLimitTests
{
    private const int TwoGigabytes = 2 << 20;

    [Test]
    public void AScanFinishesUnderAControlGroupLimitOfThePlansSuggestion()
    {
        using var scratch = new ScratchFolder();
        string[] scan = [.. SampleScan.Long.Scan(scratch.Root), "--threads", "2"];
        long suggested = Megabytes(Cli.Run(["plan", .. scan[1..]]).Succeeded().Error, ", memory");

        string log = InControlGroup(suggested, scan).Succeeded().Error;

        Assert.That(log, Does.Contain("on 2 threads, with"));
        Assert.That(Megabytes(log, "peak memory"), Is.LessThan(suggested));
        SampleScan.Long.AssertSameResults(scratch.Root);
    }

    // Every hit is a locus pair of its own.
    [Test]
    public void HalfAMillionHitsAreGatheredInASmallHeap()
    {
        using var scratch = new ScratchFolder();
        RandomStudy random = StudyFiles.Apart(1, 60);
        random.Genes.AddRange(Enumerable.Range(0, 1000).Select(_ => new[] { random.Snp(0.4) }));
        random.Traits.Add(random.Noise());
        var files = new StudyFiles(scratch, random);
        files.ScanRobustly("--follow-up-p", "1");
        string[] results = [scratch["run/hits.tsv"], scratch["run/loci.tsv"], scratch["run/report.html"]];
        string[] unlimited = Array.ConvertAll(results, Checksum.OfFile);
        ProcessStartInfo gather = Cli.StartInfo(Cli.Executable, "gather", scratch["run"], "--memory", "200M");
        gather.Environment["DOTNET_GCHeapHardLimit"] = $"{150 << 20:x}";

        Cli.Run(gather).Succeeded();

        Assert.That((int)files.Summary["locus_pairs"]!, Is.GreaterThan(450_000));
        Assert.That(results.Select(Checksum.OfFile), Is.EqualTo(unlimited));
    }

    [Test]
    public void SubmitAcceptsTheSameMemoryAsItsJob()
    {
        using var scratch = new ScratchFolder();
        string folder = SampleScan.Small.CopyPlan(scratch["run"]);
        string[] submit = ["submit", folder, "--dry-run"];
        long least = Megabytes(Cli.Run([.. submit, "--memory", "1M"]).Error, "needs");

        Assert.That(Cli.Run([.. submit, "--memory", $"{least - 1}M"]).ExitCode, Is.EqualTo(3));
        Assert.That(Cli.Run([.. submit, "--sbatch", $"mem-per-cpu={least - 1}"]).ExitCode, Is.EqualTo(3));
        Assert.That(InControlGroup(least - 1, "work", folder).ExitCode, Is.EqualTo(3));
        Cli.Run([.. submit, "--memory", $"{least}M"]).Succeeded();
        InControlGroup(least, "work", folder).Succeeded();
    }

    [Test]
    public void DoctorCountsALimitOnAddressSpaceAndEnds() =>
        Assert.That(UnderUlimit(TwoGigabytes, "doctor").Succeeded().Output, Does.Contain("and 1.0 GB of memory"));

    [Test]
    public void AScanOnManyThreadsFinishesUnderALimitOnAddressSpace()
    {
        using var scratch = new ScratchFolder();

        UnderUlimit(TwoGigabytes, [.. SampleScan.Long.Scan(scratch.Root), "--threads", "32"]).Succeeded();

        SampleScan.Long.AssertSameResults(scratch.Root);
    }

    [TestCase(TwoGigabytes, 3, "--blas builtin")]
    [TestCase(2 * TwoGigabytes, 0, "at a time")]
    public void OpenBlasGetsNoMoreCallersThanItHasRoomFor(int kilobytes, int exitCode, string message)
    {
        using var scratch = new ScratchFolder();
        BackEnds.Open("OpenBlas");

        CliResult result = UnderUlimit(
            kilobytes,
            [.. SampleScan.Small.Scan(scratch.Root), "--blas", "openblas", "--threads", "4"]
        );

        Assert.That(result, Has.Property("ExitCode").EqualTo(exitCode).And.Property("Error").Contains(message));
    }

    [Test]
    public void ASignalEndsAProcessThatCannotEvenWriteItsLog()
    {
        using var scratch = new ScratchFolder();

        // The log is a full pipe that nobody reads, and the process waits at another in place of its manifest.
        const string script = """
            cd "$1"; mkfifo log manifest.json; exec 3<>log
            dd if=/dev/zero of=log bs=4096 oflag=nonblock 2>/dev/null
            "$0" work . 2>&3 &
            exec 4>manifest.json
            kill -TERM $!; wait $!
            """;

        Assert.That(Cli.Run(Cli.StartInfo("bash", "-c", script, Cli.Executable, scratch.Root)).ExitCode, Is.EqualTo(3));
    }

    // Simulated: given this setting, .NET sizes its heap as it does for a control group's limit.
    private static CliResult InControlGroup(long megabytes, params string[] arguments)
    {
        ProcessStartInfo start = Cli.StartInfo(Cli.Executable, arguments);
        start.Environment["DOTNET_GCTotalPhysicalMemory"] = $"{megabytes << 20:x}";
        return Cli.Run(start);
    }

    private static CliResult UnderUlimit(int kilobytes, params string[] arguments) =>
        Cli.Run(
            Cli.StartInfo("bash", ["-c", $"ulimit -v {kilobytes}; exec \"$0\" \"$@\"", Cli.Executable, .. arguments])
        );

    private static long Megabytes(string log, string after)
    {
        Match size = Regex.Match(log, $@"{after} (\d+) MB");
        Assert.That(size.Success, log);
        return long.Parse(size.Groups[1].Value, CultureInfo.InvariantCulture);
    }
}
