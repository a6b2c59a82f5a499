using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Spa3G.Shared.Messaging;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Scheduling;

[Category("Mpi")]
[Category("Slow")]
[Parallelizable(ParallelScope.All)]
[TestFixture(MpiFamily.Mpich)]
[TestFixture(MpiFamily.OpenMpi)]
internal sealed partial class MpiJobTests(MpiFamily family)
{
    [TestCase(1)]
    [TestCase(3)]
    public void RanksGiveTheResultsOfALocalRun(int ranks)
    {
        using var scratch = new ScratchFolder();
        string folder = scratch["""a run's "folder" $HOME"""];

        string log = Cli.Run(Launch.Mpiexec(family, ranks, SampleScan.Long.Scan(folder))).Succeeded().Error;

        SampleScan.Long.AssertSameResults(folder);
        Assert.That(log.Split("Computing"), Has.Length.EqualTo(2), "The scan must run once.");
        if (ranks > 1)
        {
            // A thread's last request is answered with no block, so any further one was answered with a block.
            Assert.That(log, Does.Contain("3 MPI ranks"));
            Assert.That(
                int.Parse(Requests().Match(log).Groups[1].Value, CultureInfo.InvariantCulture),
                Is.GreaterThan(2)
            );
        }
    }

    [TestCase(0, "KILL")]
    [TestCase(1, "KILL")]
    [TestCase(null, "TERM")]
    public void AJobThatLosesARankOrIsStoppedEndsAndResumes(int? rank, string signal)
    {
        using var scratch = new ScratchFolder();
        (string folder, CliResult ended) = SampleScan.HalfDone(scratch, folder =>
            Launch.Interrupt(
                Launch.Mpiexec(family, 2, SampleScan.Long.Scan(folder), Launch.RecordProcess(folder)),
                folder,
                rank,
                signal
            )
        );

        // A launcher that is itself signalled chooses its own exit code.
        Assert.That(ended.ExitCode != 0 || rank is null, ended.Error);
        Cli.Run(Launch.Mpiexec(family, 2, ["work", folder, "--gather"])).Succeeded();
        SampleScan.Long.AssertSameResults(folder);
    }

    [Test]
    public void ARankThatFallsSilentEndsTheJob()
    {
        using var scratch = new ScratchFolder();
        (_, CliResult ended) = SampleScan.HalfDone(scratch, folder =>
            Launch.Interrupt(
                Launch.Mpiexec(
                    family,
                    2,
                    [.. SampleScan.Long.Scan(folder), "--mpi-timeout", "6"],
                    Launch.RecordProcess(folder)
                ),
                folder,
                rank: 0,
                "STOP"
            )
        );

        Assert.That(
            ended,
            Has.Property("ExitCode")
                .Not.Zero.And.Property("Error")
                .Contains($"heard nothing from rank 0 on {Environment.MachineName}")
        );
    }

    [Test]
    public void TheOtherMpisLibraryIsRefused()
    {
        using var scratch = new ScratchFolder();
        Prerequisite.Program("mpiexec.mpich");
        Prerequisite.Program("mpiexec.openmpi");

        CliResult refused = Cli.Run(
            Launch.Mpiexec(
                family,
                2,
                [.. SampleScan.Small.Scan(scratch["run"]), "--mpi", family == MpiFamily.Mpich ? "openmpi" : "mpich"]
            )
        );

        Assert.That(
            refused,
            Has.Property("ExitCode").EqualTo(2).And.Property("Error").Contains("started 2 ranks, but")
        );
        Assert.That(scratch["run"], Does.Not.Exist);
    }

    [TestCase("mkdir elsewhere; cd elsewhere", "cannot see rank 0's run")]
    [TestCase("set -- \"$@\" --blas-library absent.so", "absent.so")]
    public void AFailureOnAWorkerEndsTheJobWithItsCause(string onRank2, string cause)
    {
        using var scratch = new ScratchFolder();
        ProcessStartInfo job = Launch.Mpiexec(
            family,
            3,
            SampleScan.Long.Scan("run"),
            $"if ((rank == 2)); then {onRank2}; fi"
        );
        job.WorkingDirectory = scratch.Root;

        Assert.That(
            Cli.Run(job),
            Has.Property("ExitCode")
                .EqualTo(2)
                .And.Property("Error")
                .Contains("Rank 2 on")
                .And.Property("Error")
                .Contains(cause)
        );
    }

    [Test]
    public void BadInputIsReportedOnceWithExit2()
    {
        using var scratch = new ScratchFolder();

        CliResult refused = Cli.Run(
            Launch.Mpiexec(family, 3, [.. SampleScan.Small.Scan(scratch["run"]), "--covar", scratch["absent.tsv"]])
        );

        Assert.That((refused.ExitCode, refused.Error.Split("Error: ").Length - 1), Is.EqualTo((2, 1)), refused.Error);
    }

    [Test]
    public void ARankThatWaitsDoesNotSpin()
    {
        using var scratch = new ScratchFolder();
        string folder = scratch["run"];

        // Rank 0 waits at a named pipe in place of its manifest, so rank 1 has nothing to do.
        Directory.CreateDirectory(folder);
        Cli.Run(Cli.StartInfo("mkfifo", Path.Combine(folder, "manifest.json"))).Succeeded();
        using var job = new RunningProcess(Launch.Mpiexec(family, 2, ["work", folder], Launch.RecordProcess(folder)));
        Task<FileStream> opened = Task.Run(() =>
            new FileStream(Path.Combine(folder, "manifest.json"), FileMode.Open, FileAccess.Write, FileShare.ReadWrite)
        );
        RunningProcess.WaitUntil(() => opened.IsCompleted, "rank 0 opened the pipe");
        using FileStream pipe = opened.Result;
        Thread.Sleep(500);
        TimeSpan before = CpuTime();
        Thread.Sleep(2000);

        Assert.That(CpuTime() - before, Is.LessThan(TimeSpan.FromSeconds(0.4)));
        Assert.That(job.HasExited, Is.False);

        TimeSpan CpuTime() =>
            Process.GetProcessById(Launch.ProcessOf(folder, 0)).TotalProcessorTime
            + Process.GetProcessById(Launch.ProcessOf(folder, 1)).TotalProcessorTime;
    }

    [Test]
    public void ManyTraitsKinshipAndPermutationsAgreeUnderMpiAndWhenResumedAsAnArray(
        [Values("permuted", "related", "robust", "omnibus")] string kind
    )
    {
        using var scratch = new ScratchFolder();
        SampleScan scan = kind switch
        {
            "permuted" => SampleScan.Permuted,
            "related" => SampleScan.Related,
            "robust" => SampleScan.Robust,
            _ => SampleScan.Omnibus,
        };
        Cli.Run(Launch.Mpiexec(family, 2, scan.Scan(scratch.Root))).Succeeded();
        scan.AssertSameResults(scratch.Root);

        foreach (
            string lost in SampleScan
                .Shards(scratch.Root)
                .Where((_, i) => i % 3 != (int)family)
                .Append(scratch["hits.tsv"])
        )
        {
            File.Delete(lost);
        }

        Cli.Run("work", scratch.Root, "--task", "1", "--tasks", "2").Succeeded();
        Cli.Run("work", scratch.Root, "--task", "0", "--tasks", "2", "--gather").Succeeded();
        scan.AssertSameResults(scratch.Root);
    }

    [GeneratedRegex(@"answered (\d+) requests")]
    private static partial Regex Requests();
}
