using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Scheduling;

/// <summary>
/// How far a run has got, from its shards at one moment. It only reads, so it is safe while jobs run.
/// </summary>
internal sealed class RunStatus(RunFolder run, int threads, bool checkContent = true)
{
    private double? _slowdown;

    public IReadOnlyList<ShardInfo> Shards { get; } = run.Shards.InspectAll(threads, checkContent);

    public bool Gathered => File.Exists(run.PathOf(ResultNames.Summary));

    /// <summary>Measured seconds for each second of the plan: the trial run's, until a block is done.</summary>
    public double Slowdown => _slowdown ??= MeasureSlowdown();

    public double CoreSecondsLeft => Slowdown * Unfinished().Sum(block => block.Cost);

    public List<Block> Blocks(ShardState state) =>
        [.. run.Manifest.Plan.Blocks.Where(block => Shards[block.Index].State == state)];

    public List<Block> Unfinished() =>
        [.. run.Manifest.Plan.Blocks.Where(block => Shards[block.Index].State != ShardState.Whole)];

    /// <summary>
    /// The time left at the pace of the last minutes, however many processes made it. Null if too little arrived.
    /// </summary>
    public double? SecondsLeftAtRecentPace(DateTime now)
    {
        DateTime since = now.AddSeconds(-Math.Max(300, 3 * Shards.Max(shard => shard.Seconds)));
        List<ShardInfo> recent =
        [
            .. Shards
                .Where(shard => shard.State == ShardState.Whole && shard.Written > since)
                .OrderBy(shard => shard.Written),
        ];
        double cost = recent.Skip(1).Sum(shard => run.Manifest.Plan.Blocks[shard.Block].Cost);
        return cost > 0 ? Unfinished().Sum(block => block.Cost) * (now - recent[0].Written).TotalSeconds / cost : null;
    }

    private double MeasureSlowdown()
    {
        ScanEstimate estimate = run.Manifest.Plan.Estimate;
        double cost = Blocks(ShardState.Whole).Sum(block => block.Cost);
        return cost > 0 ? Shards.Sum(shard => shard.Seconds) / cost : estimate.Slowdown;
    }
}
