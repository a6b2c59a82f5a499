using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Preparation;

/// <summary>Where a plan is made, and with what. None of it changes a prepared file or a block.</summary>
/// <param name="StudyChecksum">Tells whether what an earlier try left in the folder can be used.</param>
internal sealed record PlanningSite(
    string Folder,
    string StudyChecksum,
    ILinearAlgebra Algebra,
    int Threads,
    long MemoryBytes
)
{
    /// <summary>What tasks and earlier tries have left, and the place for what a stop must not lose.</summary>
    public KeptWork? Kept { get; init; }

    /// <summary>Refuses a scan that will not fit in memory.</summary>
    public Action<ScanEstimate> RequireMemory { get; init; } = _ => { };
}
