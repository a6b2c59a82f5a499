using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Planning;

/// <summary>What one kind of scan holds in memory.</summary>
internal interface IScanMemory
{
    /// <summary>What a process holds whatever its threads, beside the runtime and the study.</summary>
    IEnumerable<MemoryUse> Shared();

    /// <summary>What a thread holds whatever its block: a strip of rows, and its largest pair.</summary>
    IEnumerable<MemoryUse> OfThread();

    /// <summary>What the first pass holds for these genes as a block's columns.</summary>
    double FirstPassBytes(GeneRange genes);
}
