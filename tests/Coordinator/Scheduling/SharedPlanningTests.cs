using System.Diagnostics;
using Spa3G.Shared.Messaging;
using Spa3G.Shared.Runs;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Scheduling;

[Category("Slow")]
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
[Parallelizable(ParallelScope.All)]
internal sealed class SharedPlanningTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    private static SampleScan Scan => SampleScan.Omnibus;

    private string Folder => _scratch["run"];

    public void Dispose() => _scratch.Dispose();

    [Test]
    public void TasksAtOnceGiveTheFilesOfOneProcess([Values] bool inPlace)
    {
        string[] plan = Scan.With("plan", Folder, inPlace ? ["--in-place"] : []);

        Parallel.For(0, 3, task => Cli.Run([.. plan, "--task", $"{task}", "--tasks", "3"]).Succeeded());
        string status = Cli.Run("status", Folder).Succeeded().Output;
        string log = Cli.Run(plan).Succeeded().Error;

        Assert.That(status, Does.Contain("shared plan is not complete"));
        Assert.That(log, Does.Contain("Tasks have prepared 240 of 240 genes"));
        Assert.That(_scratch["run/planning"], Does.Not.Exist);
        AssertSameAxes();
        Assert.That(
            Cli.Run([.. plan, "--task", "1", "--tasks", "3"]).Succeeded().Error,
            Does.Contain("planned already")
        );
    }

    // One task never ran, one was killed as it wrote, and a byte of the third has changed.
    [Test]
    public void TheLastStepDoesWhatTheTasksHaveNot()
    {
        string[] plan = Scan.With("plan", Folder, "--in-place");
        Array.ForEach(["0", "2"], task => Cli.Run([.. plan, "--task", task, "--tasks", "3"]).Succeeded());
        string[] kept = Directory.GetFiles(_scratch["run/planning"], "*.bin");
        File.WriteAllBytes(kept[0], File.ReadAllBytes(kept[0])[..^50_001]);
        byte[] bytes = File.ReadAllBytes(kept[1]);
        bytes[100] ^= 1;
        bytes[^100] ^= 1;
        File.WriteAllBytes(kept[1], bytes);

        Assert.That(Cli.Run(plan).Succeeded().Error, Does.Match(@"Tasks have prepared 1\d\d of 240 genes"));
        AssertSameAxes();
    }

    [Test]
    public void WhatWasPreparedWithOtherOptionsIsNotUsed()
    {
        Cli.Run(Scan.With("plan", Folder, "--weights", "beta", "--task", "0", "--tasks", "2")).Succeeded();

        Assert.That(Cli.Run(Scan.With("plan", Folder)).Succeeded().Error, Does.Not.Contain("Tasks have prepared"));
        AssertSameAxes();
    }

    // As a script does whose array is over traits, each with a folder of its own.
    [Test]
    public void WorkFinishesAPlanThatAJobArrayLeftAsAShare()
    {
        ProcessStartInfo plan = Cli.StartInfo(Cli.Executable, SampleScan.Robust.With("plan", "run"));
        plan.WorkingDirectory = _scratch.Root;
        foreach ((string name, string value) in new[] { ("ID", "2"), ("MIN", "1"), ("MAX", "3"), ("COUNT", "3") })
        {
            plan.Environment[$"SLURM_ARRAY_TASK_{name}"] = value;
        }

        Assert.That(Cli.Run(plan).Succeeded().Error, Does.Contain("Task 1 of 3 has prepared 3 genes"));
        Cli.Run("work", Folder, "--gather").Succeeded();

        SampleScan.Robust.AssertSameResults(Folder);
    }

    [Test]
    public void TheSharesOfAConfigurationAreThoseOfTheScan()
    {
        Cli.Run(SampleScan.Small.With("plan", Folder, "--config", _scratch.Write("run.toml", "tasks = 4\n")))
            .Succeeded();

        Assert.That(_scratch["run/manifest.json"], Does.Exist);
    }

    [TestCase(MpiFamily.Mpich)]
    [TestCase(MpiFamily.OpenMpi)]
    [Category("Mpi")]
    public void RanksShareAPlanAlsoAfterOneWasKilled(MpiFamily family)
    {
        string[] plan = Scan.With("plan", Folder, "--in-place");
        string watch = $"(until ls '{Folder}'/planning/*.bin || ! kill -0 $$; do :; done; kill -KILL $$) &>/dev/null &";

        CliResult killed = Cli.Run(Launch.Mpiexec(family, 2, plan, $"if ((rank == 1)); then {watch} fi"));
        string log = Cli.Run(Launch.Mpiexec(family, 3, plan)).Succeeded().Error;

        Assert.That(killed.ExitCode, Is.Not.Zero);
        Assert.That(log, Does.Contain("among 3 MPI ranks").And.Contain("Tasks have prepared 240 of 240 genes"));
        AssertSameAxes();
    }

    private void AssertSameAxes() =>
        Assert.That(
            Checksum.OfFile(_scratch["run/axes.bin"]),
            Is.EqualTo(Checksum.OfFile(Path.Combine(Scan.Reference, "axes.bin")))
        );
}
