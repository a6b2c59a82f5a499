using Spa3G.Coordinator.Messages;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Messaging;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Scheduling.Slurm;

/// <summary>Chooses the jobs for what is missing of a run.</summary>
internal sealed class Submission(SubmitOptions options, bool dryRun)
{
    public void Submit(RunFolder run)
    {
        run.CheckPreparedFiles();
        OriginalPlaces.Check(run);
        new JobChain(run.Root, options).Submit(scripts => ForPlanned(run, scripts), dryRun);
    }

    /// <summary>A run that has no plan yet, of which nothing heavy is done here.</summary>
    public void Submit(string folder, SavedRequest request) =>
        new JobChain(folder, options).Submit(scripts => ForUnplanned(request, scripts), dryRun);

    private SlurmLimits Limits() =>
        SlurmClient.Limits(options.Sbatch("partition") ?? options.Partition, options.Sbatch("clusters"));

    private List<JobScript> ForUnplanned(SavedRequest request, JobScripts scripts)
    {
        var size = JobSize.BeforePlan(options, Limits());
        string memory = size.MemoryBytes is { } bytes ? $" and {Units.Bytes(bytes)}" : "";
        Log.Info(
            "The run has no plan yet, so its needs are unknown. "
                + $"Each of {Units.Count(size.Tasks, options.Ranks is null ? "array task" : "MPI rank")} "
                + $"asks for {Units.Count(options.Cpus, "CPU")}{memory}, for at most {SlurmTime.Text(size.Minutes)}."
        );
        if (options.Ranks is not null)
        {
            return [scripts.Mpi(size, options.Mpi ?? GuessMpi(), request)];
        }

        return
        [
            .. size.Tasks > 1 ? [scripts.Prepare(request, size)] : Array.Empty<JobScript>(),
            scripts.Plan(request, size),
            scripts.Array(size),
            scripts.Gather(size),
        ];
    }

    // Refused here, and not after hours in the queue.
    private void CheckMemory(ScanEstimate estimate, long? bytes)
    {
        long least = Compute.LimitFor(estimate, threads: 1);
        if (bytes < least)
        {
            throw new IncompleteRunException(
                $"Each task or rank needs {Units.Bytes(least)} of memory, but would get {Units.Bytes(bytes.Value)}. "
                    + "Ask for more, choose a partition of larger nodes, or plan with a smaller --block-genes."
            );
        }

        long forAll = Compute.LimitFor(estimate, options.Cpus);
        if (bytes < forAll)
        {
            Log.Warn($"Some of the {options.Cpus} CPUs may stay idle: all of them need {Units.Bytes(forAll)}.");
        }
    }

    private List<JobScript> ForPlanned(RunFolder run, JobScripts scripts)
    {
        var status = new RunStatus(run, Allocation.Current.Cpus);
        ScanPlan plan = run.Manifest.Plan;
        List<Block> unfinished = status.Unfinished();
        if (unfinished.Count == 0 && status.Gathered)
        {
            Log.Info($"The run in {run.Root} is complete, so there is nothing to submit.");
            return [];
        }

        SlurmLimits limits = Limits();
        JobScript gather = scripts.Gather(JobSize.ForGather(plan, options, limits));
        if (unfinished.Count == 0)
        {
            Log.Info("Every block is done, and only the gather is left.");
            return [gather];
        }

        JobSize size = JobSize.ForWork(plan, unfinished, status.Slowdown, options, limits);
        CheckMemory(plan.Estimate, size.MemoryBytes);
        if (size.Tasks < options.Tasks)
        {
            Log.Info(
                $"--tasks is lowered to {size.Tasks}: "
                    + $"the run has {Units.Count(plan.Blocks.Count, "block")}, "
                    + $"and this cluster's arrays hold {Units.Count(limits.ArraySize, "task")}."
            );
        }

        long cores = (long)(options.Ranks ?? options.Tasks ?? 1) * options.Cpus;
        if (cores > plan.Blocks.Count)
        {
            Log.Warn(
                $"{Units.Count(plan.Blocks.Count, "block")} cannot keep {cores:N0} CPUs busy. "
                    + "Ask for fewer, or plan into a new folder with a smaller --block-genes."
            );
        }

        string workers = options.Ranks is null
            ? Units.Count(size.Wanted.Count, "array task")
            : Units.Count(size.Tasks, "MPI rank");
        Log.Info(
            $"{unfinished.Count:N0} of {Units.Count(plan.Blocks.Count, "block")} left, "
                + $"about {Units.Duration(status.CoreSecondsLeft)} on one core: "
                + $"{workers} of {Units.Count(options.Cpus, "CPU")}"
                + $"{(size.MemoryBytes is { } bytes ? $" and {Units.Bytes(bytes)}" : "")}, "
                + $"for at most {SlurmTime.Text(size.Minutes)}."
        );
        return options.Ranks is null ? [scripts.Array(size), gather] : [scripts.Mpi(size, options.Mpi ?? GuessMpi())];
    }

    // The jobs' modules are not loaded here, so their names say more than the libraries at hand.
    private MpiFamily GuessMpi() =>
        options.Modules.Any(module => module.Contains("openmpi", StringComparison.OrdinalIgnoreCase))
        || (
            !options.Modules.Any(module => module.Contains("mpi", StringComparison.OrdinalIgnoreCase))
            && MpiLibrary.Find(MpiFamily.Mpich) is null
            && MpiLibrary.Find(MpiFamily.OpenMpi) is not null
        )
            ? MpiFamily.OpenMpi
            : MpiFamily.Mpich;
}
