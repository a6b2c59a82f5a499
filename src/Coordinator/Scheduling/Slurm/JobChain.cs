using System.Text;
using Spa3G.Coordinator.Messages;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Scheduling.Slurm;

/// <summary>Queues a run's jobs, each after the one before, unless an earlier chain has not ended.</summary>
internal sealed class JobChain(string root, SubmitOptions options)
{
    private string JobsFolder => Path.Combine(root, RunFolder.JobsName);

    private string LastJobPath => PathOf("last-job");

    public void Submit(Func<JobScripts, List<JobScript>> prepare, bool dryRun)
    {
        // Asked before the shards are read, so that a job which ends in between is not taken for unfinished work.
        if (!dryRun && ActiveJobs() is [var first, ..] active)
        {
            string cancel = Shell.Join(["scancel", .. first.ClusterOption, .. active.Select(job => job.Number)]);
            Log.Info(
                $"Job {first.Number} of this run is still queued or running, so nothing was submitted. "
                    + $"Wait for it, or end it with `{cancel}`."
            );
            return;
        }

        List<JobScript> jobs = prepare(new JobScripts(Path.GetFullPath(root), ThisProgram(), options));
        if (dryRun)
        {
            foreach ((int place, JobScript job) in jobs.Index())
            {
                string order =
                    place == 0 ? "" : $", submitted with --dependency={job.Dependency} on {jobs[place - 1].Name}";
                Console.WriteLine($"# ---- {job.Name}{order}\n{job.Text}");
            }

            return;
        }

        List<SlurmJob> submitted = [];
        foreach (JobScript job in jobs)
        {
            Directory.CreateDirectory(JobsFolder);
            Write(PathOf(job.Name), job.Text);

            // Without the last option, a gather whose array has failed would stay in the queue for ever.
            string[] following = submitted is [.., var last]
                ? [.. last.ClusterOption, $"--dependency={job.Dependency}:{last.Number}", "--kill-on-invalid-dep=yes"]
                : [];
            SlurmJob queued = SlurmClient.Submit(
                PathOf(job.Name),
                [.. job.Options.Select(option => option.Argument), .. following]
            );
            submitted.Add(queued);
            Write(LastJobPath, string.Join('\n', submitted) + "\n");
            string where = queued.Cluster is null ? "" : $" on cluster {queued.Cluster}";
            Log.Info($"Submitted {PathOf(job.Name)} as job {queued.Number}{where}.");
            Console.WriteLine(queued.Number);
        }

        if (jobs.Count > 0)
        {
            Log.Info($"The logs go to {JobsFolder}. " + $"Follow the run with `spa3g status {Shell.Quote(root)}`.");
        }
    }

    private static string[] ThisProgram() =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, Path.Combine(AppContext.BaseDirectory, "spa3g.dll")]
            : [Environment.ProcessPath!];

    private static void Write(string path, string text) =>
        AtomicFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    private string PathOf(string name) => Path.GetFullPath(Path.Combine(JobsFolder, name));

    private List<SlurmJob> ActiveJobs()
    {
        string[] lines = File.Exists(LastJobPath) ? File.ReadAllLines(LastJobPath) : [];
        try
        {
            return [.. lines.Select(SlurmJob.Parse).OfType<SlurmJob>().Where(SlurmClient.IsActive)];
        }
        catch (IOException silence)
        {
            throw new IncompleteRunException(
                $"Slurm did not say whether this run's jobs have ended ({silence.Message}), so nothing was submitted. "
                    + $"Try again, or delete {LastJobPath} if you know that they have."
            );
        }
    }
}
