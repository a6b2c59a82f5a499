using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Coordinator.Preparation;

/// <summary>Where a plan is made, and with what. None of it changes a prepared file or a block.</summary>
/// <param name="StudyChecksum">Tells whether what an earlier try left in the folder can be used.</param>
internal sealed record PlanningSite(
    string Folder,
    string StudyChecksum,
    ILinearAlgebra Algebra,
    int Threads,
    long MemoryBytes
);
