using System.Runtime.CompilerServices;
using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.ComponentScan;
using Spa3G.Worker.Deciding;

namespace Spa3G.Coordinator.Shards;

/// <summary>A run whose every shard has been checked.</summary>
internal sealed class FinishedRun : IDisposable
{
    // Only one reader at a time can hand its rows over.
    private const int MostReaders = 4;
    private const int MostBlocksNamed = 5;

    private const int MemoryShares = 8;
    private const long LeastMemoryShare = 8 << 20;
    private const long MostMemoryShare = 128 << 20;

    private readonly Lazy<PendingVerdicts> _verdicts;
    private readonly bool _fittedCasesAsNumbers;
    private readonly int[] _geneCounts;
    private readonly List<Block>[] _blocksOfBatch;

    private FinishedRun(RunFolder folder, Study study, int threads, long memoryBytes)
    {
        Folder = folder;
        MemoryBytes = memoryBytes;
        MemoryShare = Math.Clamp(memoryBytes / MemoryShares, LeastMemoryShare, MostMemoryShare);
        Study = study;
        Plan = PermutedThresholds.Apply(Manifest) ? PermutedThresholds.Scale(folder) : Manifest.Plan;
        Axes = folder.OpenAxes(study);
        _verdicts = new(() => NewVerdicts(threads));
        _fittedCasesAsNumbers =
            Settings.Kinship != KinshipSource.None
            && Manifest.KinshipRoute is null
            && study.Traits.Any(trait => trait.IsDisease);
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

    public long MemoryBytes { get; }

    /// <summary>The bytes that the sorting of rows may hold, and again the caches.</summary>
    public long MemoryShare { get; }

    public Manifest Manifest => Folder.Manifest;

    public ScanSettings Settings => Manifest.Settings;

    public DecidingTest Test => DecidingTests.Of(Settings.Screen);

    /// <summary>Of the robust test, whichever test decides.</summary>
    public TraitModels Models => _verdicts.Value.Models;

    public bool HasPolygenicScores => Manifest.Inputs.Any(file => file.Role == "--polygenic");

    public Significance Significance => Significance.Of(Study);

    /// <summary>With the thresholds that the results go by.</summary>
    public ScanPlan Plan { get; }

    /// <summary>Whether a shard that was read for its verdicts had those of an earlier release.</summary>
    public bool HasEarlierShards { get; private set; }

    /// <exception cref="IncompleteRunException">A shard is missing or damaged.</exception>
    public static FinishedRun Check(RunFolder folder, Study study, int threads, long memoryBytes)
    {
        ShardInfo[] shards = folder.Shards.InspectAll(threads);
        ShardInfo[] wanting = Array.FindAll(shards, shard => shard.State != ShardState.Whole);
        if (wanting.Length == 0)
        {
            return new FinishedRun(folder, study, threads, memoryBytes);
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

    /// <summary>For the tests that gave this run's verdicts.</summary>
    public VerdictTester NewTester() => _verdicts.Value.NewTester();

    public RowSorter NewSorter(RowOrder order) =>
        new(order, Folder.Root, (int)(MemoryShare / (Unsafe.SizeOf<PairRow>() + Unsafe.SizeOf<RowKey>())));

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
    /// <param name="withVerdicts">Whether to give the verdicts that are pending or outdated.</param>
    public void ReadBatch(
        int batch,
        int threads,
        bool withVerdicts,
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
            bool outdated = withVerdicts && !Folder.Shards.HasCurrentRules(block);
            IReadOnlyList<TraitSample> samples = Folder.Shards.Read(block, reader, rows => HandOver(rows, outdated));
            lock (taking)
            {
                HasEarlierShards |= outdated;
                takeSamples?.Invoke(samples);
            }
        }

        void HandOver(Span<PairRow> rows, bool outdated)
        {
            RestoreStatuses(rows);
            if (outdated || (withVerdicts && _fittedCasesAsNumbers))
            {
                WithdrawVerdicts(rows);
            }

            if (PermutedThresholds.Apply(Manifest))
            {
                rows = PermutedThresholds.Restate(rows, Plan, Settings.Alpha);
            }

            if (Manifest.FormatVersion == 3 && Test.TestsTags)
            {
                _verdicts.Value.RestoreTags(rows);
            }

            // Format version 1 gets its p_robust with its verdicts, and the export has that too.
            if (withVerdicts || Manifest.FormatVersion == 1)
            {
                GivePendingVerdicts(rows);
            }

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
            TraitPlan plan = Plan.Traits[row.Trait].For(row.Genes);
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

    // The first rules saw less linkage, and checked a tied trait by its ranks or not at all.
    private void WithdrawVerdicts(Span<PairRow> rows)
    {
        foreach (ref PairRow row in rows)
        {
            bool mayChange =
                row.Verdict is Verdict.Fragile or Verdict.Scale or Verdict.Supported
                || (row.Verdict != Verdict.Unjudged && row.Axes1 >= 0 && Study.Traits[row.Trait].IsTied);
            row.Verdict = mayChange ? Verdict.Unjudged : row.Verdict;
        }
    }

    // Those are pending now, and so are all hits of format version 1.
    private void GivePendingVerdicts(Span<PairRow> rows)
    {
        foreach (ref readonly PairRow row in rows)
        {
            if (PendingVerdicts.IsPending(row) && !row.HasFailed)
            {
                _verdicts.Value.Give(rows, CancellationToken.None);
                return;
            }
        }
    }

    private PendingVerdicts NewVerdicts(int threads) =>
        new(
            new ScanInputs(Study, Settings, Plan, BuiltinLinearAlgebra.Best)
            {
                Relatedness = Folder.ReadRelatedness(),
                Axes = Axes,
                Backgrounds = Folder.Backgrounds,
                Threads = threads,
            },
            Test
        );
}
