using Spa3G.Coordinator.Preparation;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Planning;

/// <summary>The time, memory and disk that some blocks will take.</summary>
internal static class ScanNeeds
{
    internal const double RowBytesOnDisk = 70;
    internal const double ShardBytes = 5000;

    private const double RowBytesInMemory = 600;
    private const long RuntimeBytes = 200 << 20;

    // Opening the study and writing the results, whatever their size.
    private const double FixedSeconds = 0.4;

    /// <param name="trial">Null before it, or without one.</param>
    public static ScanEstimate Of(
        Study study,
        IReadOnlyList<Block> blocks,
        Workload workload,
        IScanMemory memory,
        TrialResult? trial
    )
    {
        double[] rowsOfBlock =
        [
            .. blocks.Select(block =>
                block.Tests * workload.KeptShare(GeneRange.RowsOf(block), GeneRange.ColumnsOf(block))
            ),
        ];

        // Linkage and skew can keep tens of times the nominal share of the pairs.
        double rows = Math.Max(rowsOfBlock.Sum(), trial?.Rows ?? 0);
        double mostRows = rowsOfBlock.Sum() > 0 ? rowsOfBlock.Max() * rows / rowsOfBlock.Sum() : 0;

        return Of(study, memory, [OfBlock(blocks, memory, mostRows)]) with
        {
            CoreSeconds = FixedSeconds + blocks.Sum(block => block.Cost),
            DiskBytes = (long)(rows * RowBytesOnDisk + blocks.Count * ShardBytes),
            TimedSeconds = FixedSeconds + trial?.Seconds,
        };
    }

    /// <summary>The memory alone, before any blocks are cut.</summary>
    public static ScanEstimate Least(Study study, IScanMemory memory) => Of(study, memory, ofBlock: []);

    private static ScanEstimate Of(Study study, IScanMemory memory, MemoryUse[] ofBlock)
    {
        const string Decoded = "the genotypes that are read in place";
        bool inPlace = study.Originals.Count > 0;
        MemoryUse[] shared =
        [
            new("the program itself", RuntimeBytes),
            PlanningMemory.OfStudy(study),
            .. memory.Shared(),
            .. inPlace ? [new MemoryUse(Decoded, DecodedGenotypes.SharedBytes(study))] : Array.Empty<MemoryUse>(),
        ];
        MemoryUse[] ofThread =
        [
            .. ofBlock,
            .. memory.OfThread(),
            .. inPlace ? [new MemoryUse(Decoded, DecodedGenotypes.BytesPerThread(study))] : Array.Empty<MemoryUse>(),
        ];
        return new ScanEstimate(0, (long)shared.Sum(use => use.Bytes), (long)ofThread.Sum(use => use.Bytes), 0)
        {
            Memory = [.. shared, .. ofThread],
        };
    }

    private static MemoryUse OfBlock(IReadOnlyList<Block> blocks, IScanMemory memory, double rows)
    {
        GeneRange[] sides = [.. blocks.Select(GeneRange.ColumnsOf).Distinct().DefaultIfEmpty(new(0, 1))];
        double bytes = sides.Max(memory.FirstPassBytes) + rows * RowBytesInMemory;
        int widest = sides.Max(side => side.Count);
        string remedy = $"plan with a --block-genes well below {widest}";
        return new MemoryUse("a block's genes and kept pairs", bytes, remedy, PlanningMemory.ButOne(bytes, widest));
    }
}
