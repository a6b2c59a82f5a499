using System.Diagnostics;
using Spa3G.Shared.Messaging;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Scheduling.Slurm;

/// <summary>Real jobs, on the one-node cluster that .ci/with-slurm starts.</summary>
[Category("Slurm")]
[Category("Slow")]
[Parallelizable(ParallelScope.All)]
internal sealed class SlurmClusterTests
{
    private static SampleScan Long => SampleScan.Long;

    [OneTimeSetUp]
    public void RequireTheTestCluster() =>
        Prerequisite.Require(
            Environment.GetEnvironmentVariable("SPA3G_TEST_SLURM") == "1",
            "run the tests through .ci/with-slurm to start a Slurm cluster for them"
        );

    [TestCase("pmi2")]
    [TestCase("pmix")]
    public void SrunGivesTheResultsOfALocalRun(string pmi)
    {
        using var scratch = new ScratchFolder();

        Assert.That(
            Slurm("srun", [$"--mpi={pmi}", "--ntasks=3", Cli.Executable, .. SampleScan.Small.Scan(scratch.Root)])
                .Succeeded()
                .Error,
            Does.Contain("3 MPI ranks of 1 thread")
        );
        SampleScan.Small.AssertSameResults(scratch.Root);
    }

    [TestCase("none", "auto", "without MPI support")]
    [TestCase("pmix", "mpich", "do not match")]
    [TestCase("pmi2", "openmpi", "do not match")]
    public void SrunWithoutTheMatchingInterfaceIsRefused(string pmi, string library, string cause)
    {
        using var scratch = new ScratchFolder();

        CliResult refused = Slurm(
            "srun",
            [$"--mpi={pmi}", "--ntasks=2", Cli.Executable, .. SampleScan.Small.Scan(scratch["run"]), "--mpi", library]
        );

        Assert.That(refused, Has.Property("ExitCode").Not.Zero.And.Property("Error").Contains(cause));
        Assert.That(scratch["run"], Does.Not.Exist);
    }

    [Test]
    public void AJobThatSrunLeavesWaitingForAKilledRankEndsItself()
    {
        using var scratch = new ScratchFolder();
        (string folder, CliResult ended) = SampleScan.HalfDone(scratch, folder =>
            Launch.Interrupt(
                Cli.StartInfo(
                    "srun",
                    [
                        "--mpi=pmi2",
                        "--ntasks=2",
                        .. Launch.Rank([.. Long.Scan(folder), "--mpi-timeout", "6"], Launch.RecordProcess(folder)),
                    ]
                ),
                folder,
                rank: 0,
                "KILL"
            )
        );

        Assert.That(
            ended,
            Has.Property("ExitCode").Not.Zero.And.Property("Error").Contains("heard nothing from rank 0")
        );
        Cli.Run(Long.Scan(folder)).Succeeded();
        Long.AssertSameResults(folder);
    }

    [TestCase("--tasks", "20")]
    [TestCase("--ranks", "2")]
    public void SubmitServesAFolderWithSpacesAndQuotesAndThenOnlyWhatIsMissing(string kind, string count)
    {
        using var scratch = new ScratchFolder();
        string folder = SampleScan.Small.Plan(scratch["""my run's "best" $HOME #1 100%x"""]);
        string[] options = [kind, count, "--partition", "main", "--account", "our lab", "--throttle", "4"];

        WaitFor(Submit(folder, options));
        SampleScan.Small.AssertSameResults(folder);
        Assert.That(Submit(folder, options), Is.Empty);

        File.Delete(SampleScan.Shards(folder)[3]);
        File.Delete(Path.Combine(folder, "hits.tsv"));
        string[] again = Submit(folder, options);
        WaitFor(again);
        SampleScan.Small.AssertSameResults(folder);
        Assert.That(
            Directory.GetFiles(Path.Combine(folder, "slurm"), $"*-{again[0]}*.log").Select(File.ReadAllText),
            Has.Exactly(1).Items.And.All.Contains("Computing 1 of")
        );
    }

    [Test]
    public void ARunBegunUnderMpiIsFinishedByTheScriptsAsAnArray()
    {
        using var scratch = new ScratchFolder();
        (string folder, _) = SampleScan.HalfDone(scratch, folder =>
            Launch.Interrupt(
                Launch.Mpiexec(MpiFamily.OpenMpi, 2, Long.Scan(folder), Launch.RecordProcess(folder)),
                folder,
                rank: 1,
                "KILL"
            )
        );

        string array = ByHand(scratch, "array.sbatch", "--array=1-3", folder);
        WaitFor(ByHand(scratch, "gather.sbatch", $"--dependency=afterok:{array}", folder));

        Long.AssertSameResults(folder);
    }

    [Test]
    public void SubmitChainsThePlanningTooAndOutlivesAKilledTask()
    {
        using var scratch = new ScratchFolder();
        string folder = scratch["my run"];

        string[] jobs = Cli.Run(
                SampleScan.Omnibus.With("submit", folder, "--in-place", "--tasks", "3", "--throttle", "1")
            )
            .Succeeded()
            .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Slurm("scancel", $"{jobs[0]}_2").Succeeded();
        WaitFor(jobs);

        Assert.That(jobs, Has.Length.EqualTo(4));
        Assert.That(
            Logs(folder),
            Does.Contain("Task 0 of 3 has prepared").And.Match(@"Tasks have prepared 1\d\d of 240")
        );
        SampleScan.Omnibus.AssertSameResults(folder);
    }

    [Test]
    public void TheMpiScriptScansByHand()
    {
        using var scratch = new ScratchFolder();

        WaitFor(ByHand(scratch, "mpi.sbatch", "--ntasks=2", SampleScan.Permuted.Scan(scratch["run"])));

        SampleScan.Permuted.AssertSameResults(scratch["run"]);
    }

    [Test]
    public void AQueuedJobIsNotSubmittedTwice()
    {
        using var scratch = new ScratchFolder();
        string folder = SampleScan.Small.Plan(scratch.Root);
        string[] held = Submit(folder, "--sbatch", "hold");

        CliResult again = Cli.Run("submit", folder);
        Slurm("scancel", held).Succeeded();

        Assert.That(
            again.Succeeded(),
            Has.Property("Output").Empty.And.Property("Error").Contains($"Job {held[0]} of this run is still queued")
        );
    }

    [Test]
    public void ACancelledArrayTakesItsGatherAlongAndIsResumed()
    {
        using var scratch = new ScratchFolder();
        (string folder, _) = SampleScan.HalfDone(scratch, folder => SubmitAndCancel(folder, ["--tasks", "2"], []));

        Assert.That(Logs(folder), Does.Contain("Stopped by SIGTERM"));
        WaitFor(Submit(folder, "--tasks", "3"));
        Long.AssertSameResults(folder);
    }

    [TestCase("--tasks")]
    [TestCase("--ranks")]
    public void AJobRequeuesItselfAtTheTimeLimitSignal(string kind)
    {
        using var scratch = new ScratchFolder();
        for (int attempt = 0; ; attempt++)
        {
            string folder = Long.Plan(scratch[$"run{attempt}"]);
            string[] jobs = Submit(folder, kind, "2");
            string task = kind == "--tasks" ? $"{jobs[0]}_1" : jobs[0];
            RunningProcess.WaitUntil(
                () => Logs(folder).Contains(kind == "--tasks" ? "of task 1 of" : "Computing", StringComparison.Ordinal),
                "the task began"
            );
            Slurm("scancel", "--batch", "--signal=USR1", task);
            RunningProcess.WaitUntil(
                () => State(task) is "" or "PENDING",
                "the task left its node",
                pauseMilliseconds: 100
            );
            bool requeued = State(task) == "PENDING";

            // The only excuse is that the task had finished by itself.
            Assert.That(
                Slurm("scontrol", "show", "job", task).Output,
                requeued ? Does.Contain("Restarts=1") : Does.Contain("JobState=COMPLETED").And.Contain("ExitCode=0:0")
            );

            // Slurm holds a requeued job back for two minutes, and refuses to start it within the second in which it
            // ended.
            Thread.Sleep(2000);
            Slurm("scontrol", "update", $"JobId={task}", "StartTime=now");
            WaitFor(jobs);
            Long.AssertSameResults(folder);
            if (requeued)
            {
                return;
            }

            Assert.That(attempt, Is.LessThan(4), "The task always finished before the signal came.");
        }
    }

    [Test]
    public void ATaskThatHasUsedUpItsRequeuesStopsWithExit3()
    {
        using var scratch = new ScratchFolder();
        (_, string job) = SampleScan.HalfDone(scratch, folder =>
            SubmitAndCancel(folder, ["--tasks", "1", "--requeues", "0"], ["--batch", "--signal=USR1"])
        );

        Assert.That(
            Slurm("scontrol", "show", "job", job).Output,
            Does.Contain("ExitCode=3:0").And.Contain("Restarts=0")
        );
    }

    private static CliResult Slurm(string program, params string[] arguments) =>
        Cli.Run(Cli.StartInfo(program, arguments));

    private static string[] Submit(string folder, params string[] options) =>
        Cli.Run(["submit", folder, .. options]).Succeeded().Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private static string SubmitAndCancel(string folder, string[] submitOptions, string[] cancelOptions)
    {
        string[] jobs = Submit(Long.Plan(folder), submitOptions);
        RunningProcess.WaitUntil(() => SampleScan.Shards(folder).Length > 0, "a shard was written");
        Slurm("scancel", [.. cancelOptions, jobs[0]]);
        WaitFor(jobs);
        return jobs[0];
    }

    private static string ByHand(ScratchFolder scratch, string script, string option, params string[] arguments)
    {
        ProcessStartInfo sbatch = Cli.StartInfo(
            "sbatch",
            [
                "--parsable",
                "--kill-on-invalid-dep=yes",
                option,
                Path.Combine(TestPaths.Repository, "slurm", script),
                .. arguments,
            ]
        );
        sbatch.WorkingDirectory = scratch.Root;
        sbatch.Environment["SPA3G"] = Cli.Executable;
        return Cli.Run(sbatch).Succeeded().Output.Trim();
    }

    private static string State(string jobs) =>
        Slurm("squeue", "--noheader", "--array", $"--jobs={jobs}", "--format=%T").Succeeded().Output.Trim();

    private static void WaitFor(params string[] jobs) =>
        RunningProcess.WaitUntil(() => State(string.Join(',', jobs)) == "", "the jobs ended", pauseMilliseconds: 200);

    private static string Logs(string folder) =>
        string.Concat(Directory.GetFiles(Path.Combine(folder, "slurm"), "*.log").Select(File.ReadAllText));
}
