using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Scheduling.Slurm;

/// <summary>
/// How many processes a job has, and what each asks for: the user's choice, or else a suggestion from the plan.
/// </summary>
/// <param name="Tasks">The shares of an array, or the ranks of an MPI job.</param>
/// <param name="Wanted">The shares that have an unfinished block.</param>
/// <param name="MemoryBytes">Null where the cluster does not count memory, or the amount is unknown.</param>
internal sealed record JobSize(int Tasks, IReadOnlyList<int> Wanted, int Minutes, long? MemoryBytes)
{
    private const double SecondsPerTask = 1800;

    // The plan's estimate may be off by a factor of two, and so may the node's speed.
    private const double TimeMargin = 3;
    private const int SpareMinutes = 10;

    // .NET keeps its heap to three quarters of a control group's limit.
    private const double MemoryMargin = 1.5;
    private const long LeastBytes = 1L << 30;

    private const int UnplannedTasks = 16;
    private const double UnplannedSeconds = 2 * 3600;
    private const long UnplannedBytes = 8L << 30;

    /// <param name="slowdown">Measured seconds for each second of the plan's estimate.</param>
    public static JobSize ForWork(
        ScanPlan plan,
        List<Block> unfinished,
        double slowdown,
        SubmitOptions options,
        SlurmLimits limits
    )
    {
        double coreSeconds = slowdown * unfinished.Sum(block => block.Cost);
        int tasks = options.Ranks
            ?? Math.Clamp(
                options.Tasks
                    ?? (int)Math.Min(Math.Ceiling(coreSeconds / (options.Cpus * SecondsPerTask)), plan.Blocks.Count),
                1,
                Math.Clamp(limits.ArraySize, 1, plan.Blocks.Count)
            );
        int[] owners = Share.Assign(plan.Blocks, options.Ranks is null ? tasks : 1);
        ILookup<int, Block> shares = unfinished.ToLookup(block => owners[block.Index]);
        double seconds =
            slowdown
            * shares.Max(share =>
                (share.Sum(block => block.Cost) / (options.Cpus * (options.Ranks ?? 1)))
                + share.Max(block => block.Cost)
            );
        return new JobSize(
            tasks,
            [.. shares.Select(share => share.Key).Order()],
            Time(TimeMargin * seconds, options, limits),
            Memory((long)(MemoryMargin * Compute.MemoryFor(plan.Estimate, options.Cpus)), options, limits)
        );
    }

    /// <summary>Without a plan, nothing is known of the work. A job that needs longer requeues itself.</summary>
    public static JobSize BeforePlan(SubmitOptions options, SlurmLimits limits)
    {
        int tasks = options.Ranks ?? Math.Clamp(options.Tasks ?? UnplannedTasks, 1, Math.Max(1, limits.ArraySize));
        return new JobSize(
            tasks,
            [.. Enumerable.Range(0, tasks)],
            Time(UnplannedSeconds, options, limits),
            Memory(UnplannedBytes, options, limits)
        );
    }

    public static JobSize ForGather(ScanPlan plan, SubmitOptions options, SlurmLimits limits) =>
        new(
            1,
            [0],
            Time(SecondsPerTask, options, limits),
            Memory((long)(MemoryMargin * (plan.Estimate.BaseBytes + LeastBytes)), options, limits)
        );

    private static int Time(double seconds, SubmitOptions options, SlurmLimits limits) =>
        options.Minutes ?? (int)Math.Min(Math.Ceiling(seconds / 60) + SpareMinutes, limits.Minutes ?? int.MaxValue);

    private static long? Memory(long bytes, SubmitOptions options, SlurmLimits limits) =>
        options.OwnMemory is not null ? options.OwnMemoryBytes
        : options.MemoryBytes is { } asked ? asked
        : limits.CountsMemory ? Math.Min(Math.Max(bytes, LeastBytes), limits.NodeBytes ?? long.MaxValue)
        : null;
}
