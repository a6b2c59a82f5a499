using Spa3G.Coordinator.Messages;
using Spa3G.Shared.Runs;
using Spa3G.Worker;

namespace Spa3G.Coordinator.Scheduling;

/// <summary>
/// The blocks still to do. They are handed out batch by batch, so that a trait's model is built once, and within a
/// batch costliest first, so that the last to finish is a short one.
/// </summary>
internal sealed class BlockQueue(IReadOnlyList<Block> blocks) : IBlockSource
{
    private readonly Queue<Block> _waiting = new(CostliestFirst(blocks).OrderBy(block => block.Batch));
    private Tally _done = new(0, 0, 0);

    public Tally Total { get; } = blocks.Aggregate(new Tally(0, 0, 0), (sum, block) => sum.Plus(block));

    public Tally Done => Volatile.Read(ref _done);

    public static List<Block> CostliestFirst(IEnumerable<Block> blocks)
    {
        List<Block> sorted = [.. blocks];
        sorted.Sort((a, b) => a.Cost == b.Cost ? a.Index.CompareTo(b.Index) : b.Cost.CompareTo(a.Cost));
        return sorted;
    }

    /// <summary>The time left comes from the blocks' costs, so cheap blocks at the end do not mislead it.</summary>
    public static string Describe(Tally done, Tally total, double seconds) =>
        $"{done.Blocks:N0} of {Units.Count(total.Blocks, "block")}"
        + (
            done.Cost > 0
                ? $", {done.Tests / seconds:N0} pairs/s, "
                    + $"{Units.Duration(seconds * Math.Max(0, total.Cost - done.Cost) / done.Cost)} left"
                : ""
        );

    public (double Share, string Line) Progress(double seconds) =>
        (Done.Cost / Math.Max(Total.Cost, double.Epsilon), Describe(Done, Total, seconds));

    public Block? Take(Block? finished, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        lock (_waiting)
        {
            if (finished is not null)
            {
                _done = _done.Plus(finished);
                Monitor.PulseAll(_waiting);
            }

            return _waiting.Count > 0 ? _waiting.Dequeue() : null;
        }
    }

    /// <summary>Waits for the blocks that other ranks still hold.</summary>
    public void WaitUntilDone()
    {
        lock (_waiting)
        {
            while (_done.Blocks < Total.Blocks)
            {
                Monitor.Wait(_waiting);
            }
        }
    }
}

internal sealed record Tally(int Blocks, long Tests, double Cost)
{
    public Tally Plus(Block block) => new(Blocks + 1, Tests + block.Tests, Cost + block.Cost);
}
