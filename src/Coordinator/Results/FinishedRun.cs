using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.Deciding;
using Spa3G.Worker.Robust;

namespace Spa3G.Coordinator.Results;

/// <summary>A run whose every shard has been checked.</summary>
internal sealed class FinishedRun : IDisposable
{
    // Only one reader at a time can hand its rows over.
    private const int MostReaders = 4;
    private const int MostBlocksNamed = 5;

    private readonly Lazy<Referee> _referee;
    private readonly int[] _geneCounts;
    private readonly List<Block>[] _blocksOfBatch;

    private FinishedRun(RunFolder folder, Study study)
    {
        Folder = folder;
        Study = study;
        Axes = folder.OpenAxes(study);
        _referee = new(NewReferee);
        _geneCounts = new int[study.SampleSets.Count];
        _blocksOfBatch = [.. Plan.Batches.Select(_ => new List<Block>())];
        foreach (Block block in Plan.Blocks)
        {
            _blocksOfBatch[block.Batch].Add(block);
        }
    }

    public RunFolder Folder { get; }

    public Study Study { get; }

    /// <summary>Null unless the deciding test works on axes.</summary>
    public AxesFile? Axes { get; }

    public Manifest Manifest => Folder.Manifest;

    public ScanSettings Settings => Manifest.Settings;

    public DecidingTest Test => DecidingTests.Of(Settings.Screen);

    public ScanPlan Plan => Manifest.Plan;

    /// <exception cref="IncompleteRunException">A shard is missing or damaged.</exception>
    public static FinishedRun Check(RunFolder folder, Study study, int threads)
    {
        ShardInfo[] shards = folder.Shards.InspectAll(threads);
        ShardInfo[] wanting = Array.FindAll(shards, shard => shard.State != ShardState.Whole);
        if (wanting.Length == 0)
        {
            return new FinishedRun(folder, study);
        }

        IEnumerable<string> named = wanting
            .Take(MostBlocksNamed)
            .Select(shard =>
                $"{Path.GetFileName(folder.Shards.PathOf(shard.Block))} is "
                + $"{(shard.State == ShardState.Missing ? "missing" : "damaged")}"
            );
        throw new IncompleteRunException(
            $"{folder.Root} is incomplete, with {shards.Length - wanting.Length:N0} "
                + $"of {shards.Length:N0} blocks done: {string.Join(", ", named)}"
                + $"{(wanting.Length > MostBlocksNamed ? $", and {wanting.Length - MostBlocksNamed:N0} more" : "")}. "
                + $"Repeat the scan, or run `spa3g work {folder.Root}`."
        );
    }

    public void Dispose() => Axes?.Dispose();

    /// <summary>The genes that vary in a trait's samples.</summary>
    public int GeneCount(int trait)
    {
        int set = Study.Traits[trait].SampleSet;
        if (_geneCounts[set] == 0)
        {
            _geneCounts[set] = Study.SampleSets[set].GeneCount;
        }

        return _geneCounts[set];
    }

    /// <summary>
    /// Hands over the rows and samples of one batch, some at a time and in no fixed order, while other threads read the
    /// next.
    /// </summary>
    public void ReadBatch(
        int batch,
        int threads,
        Action<ReadOnlySpan<PairRow>> takeRows,
        Action<IReadOnlyList<TraitSample>>? takeSamples = null
    )
    {
        List<Block> blocks = _blocksOfBatch[batch];
        var taking = new Lock();
        Crew.For(Math.Min(threads, MostReaders), blocks.Count, () =>
        {
            var reader = new ShardReader(Study);
            return next => ReadShard(blocks[next].Index, reader);
        });

        void ReadShard(int block, ShardReader reader)
        {
            IReadOnlyList<TraitSample> samples = Folder.Shards.Read(block, reader, HandOver);
            lock (taking)
            {
                takeSamples?.Invoke(samples);
            }
        }

        void HandOver(Span<PairRow> rows)
        {
            RestoreStatuses(rows);
            JudgeIfOlder(rows);
            lock (taking)
            {
                takeRows(rows);
            }
        }
    }

    // A shard writes "untestable" and "failed" alike for both stages; the deciding p-value tells which it was.
    private void RestoreStatuses(Span<PairRow> rows)
    {
        PColumn deciding = Test.Deciding;
        foreach (ref PairRow row in rows)
        {
            if (row.Status is not (PairStatus.Untestable or PairStatus.Failed))
            {
                continue;
            }

            double logP = deciding.Read(row);
            TraitPlan plan = Plan.Traits[row.Trait];
            if (row.Status == PairStatus.Failed && !plan.FollowsUp(logP))
            {
                row.Status = PairStatus.ScreenedFailed;
            }
            else if (double.IsNaN(logP) && !plan.FollowsUp(logP))
            {
                row.Status = PairStatus.ScreenedUntestable;
            }
        }
    }

    // A shard of format version 1 has no verdicts, so its hits get theirs as they are read.
    private void JudgeIfOlder(Span<PairRow> rows)
    {
        foreach (ref readonly PairRow row in rows)
        {
            if (row.FollowedUp && !row.HasFailed && row.Verdict == Verdict.Unjudged)
            {
                _referee.Value.Judge(rows, CancellationToken.None);
                return;
            }
        }
    }

    private Referee NewReferee() =>
        new(
            new ScanInputs(Study, Settings, Plan, BuiltinLinearAlgebra.Best) { Relatedness = Folder.ReadRelatedness() }
        );
}
