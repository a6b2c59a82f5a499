using System.Diagnostics;
using Spa3G.Coordinator.Scheduling.Slurm;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Scheduling.Slurm;

/// <summary>Answers that a test cluster cannot give at will, from scripts in place of its commands.</summary>
[Platform("Linux")]
[Parallelizable(ParallelScope.All)]
internal sealed class SlurmAnswerTests
{
    [TestCase("echo COMPLETING", 0, false)]
    [TestCase("echo COMPLETED; echo REQUEUE_HOLD", 0, false)]
    [TestCase("echo STOPPED", 0, false)]
    [TestCase("echo 'slurm_load_jobs error: Socket timed out on send/recv operation' >&2; exit 1", 3, false)]
    [TestCase("echo 'slurm_load_jobs error: Invalid job id specified' >&2; exit 1", 0, true)]
    [TestCase("echo 'CLUSTER: far'; echo FAILED; echo TIMEOUT", 0, true)]
    [Category("Slow")]
    public void SubmitWaitsUnlessTheLastJobsAreKnownToHaveEnded(string squeue, int exitCode, bool submits)
    {
        using var scratch = new ScratchFolder();
        Directory.CreateDirectory(Path.Combine(SampleScan.Small.CopyPlan(scratch["run"]), "slurm"));
        scratch.Write("run/slurm/last-job", "7\n");

        CliResult result = Submit(scratch, squeue);

        Assert.That(
            (result.ExitCode, File.Exists(scratch["sbatch.calls"])),
            Is.EqualTo((exitCode, submits)),
            result.Error
        );
    }

    [Test]
    public void AJobOnAnotherClusterIsFollowedThere()
    {
        using var scratch = new ScratchFolder();
        SampleScan.Small.CopyPlan(scratch["run"]);
        const string squeue = """case "$*" in *--clusters=far*) echo RUNNING ;; esac""";

        Assert.That(Submit(scratch, squeue).Succeeded().Output, Is.EqualTo("41\n41\n"));
        Assert.That(Submit(scratch, squeue).Succeeded().Error, Does.Contain("scancel --clusters=far 41"));
        Assert.That(
            File.ReadAllLines(scratch["sbatch.calls"])[^1],
            Does.Contain("--clusters=far --dependency=afterok:41 ")
        );
    }

    [Test]
    public void OfTwoRequestsForMemoryThatToSbatchWins()
    {
        using var scratch = new ScratchFolder();
        string folder = SampleScan.Small.CopyPlan(scratch["run"]);

        CliResult result = Cli.Run("submit", folder, "--dry-run", "--memory", "2G", "--sbatch", "mem=1G").Succeeded();

        Assert.That(result.Error, Does.Contain("takes the place of --memory"));
        Assert.That(result.Output, Does.Contain("#SBATCH --mem=1G").And.Not.Contain("--mem=2048M"));
    }

    [Test]
    public void AJobsVariablesAreDroppedAndTheUsersSettingsKept()
    {
        string[] kept = ["PATH", "SLURM_CONF", "SLURM_CLUSTERS", "SBATCH_QOS", "PMIX_MCA_gds", "OMPI_MCA_btl"];
        string[] dropped = ["SLURM_JOB_ID", "SLURM_CLUSTER_NAME", "SLURM_MEM_PER_NODE", "PMI_FD", "SQUEUE_STATES"];
        Dictionary<string, string?> variables = kept.Concat(dropped).ToDictionary(name => name, string? (_) => "1");

        SlurmEnvironment.Clean(variables);

        Assert.That(variables.Keys, Is.EquivalentTo(kept));
    }

    private static CliResult Submit(ScratchFolder scratch, string squeue)
    {
        Install("squeue", squeue);
        Install("sbatch", """echo "$*" >> "$0.calls"; echo 'Welcome!'; echo '41;far'""");
        ProcessStartInfo submit = Cli.StartInfo(Cli.Executable, "submit", scratch["run"]);
        submit.Environment["PATH"] = scratch.Root;
        return Cli.Run(submit);

        // Written by a child, because a file that this process holds open while it forks cannot be executed.
        void Install(string name, string body) =>
            Cli.Run(
                    Cli.StartInfo(
                        "sh",
                        "-c",
                        """printf '#!/bin/sh\n%s\n' "$1" > "$0"; chmod +x "$0" """,
                        scratch[name],
                        body
                    )
                )
                .Succeeded();
    }
}
