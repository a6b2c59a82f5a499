using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Planning;

/// <summary>What a look at a study has found of its pairs, in a form that sums over ranges of genes.</summary>
internal interface IWorkload
{
    int InflationPairs { get; }

    /// <summary>What a process holds whatever its threads, beside the runtime and the study.</summary>
    IEnumerable<MemoryUse> SharedMemory { get; }

    /// <summary>What a thread holds whatever its block: a strip of rows, and its largest pair.</summary>
    IEnumerable<MemoryUse> ThreadMemory { get; }

    /// <summary>Those by which the blocks are cut, which are the same on every machine.</summary>
    IWorkTimes Times { get; }

    /// <summary>What the screen holds for these genes as a block's columns.</summary>
    double ScreenBytes(GeneRange genes);

    /// <summary>The share of these pairs that is written, for one trait.</summary>
    double KeptShare(GeneRange rows, GeneRange columns);

    /// <summary>The blocks' own estimate, with all that tells the time on a given machine.</summary>
    ScanEstimate Price(BlockCutter blocks);

    IEnumerable<string> Warnings();
}
