using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Input;

/// <summary>Where an import goes, and with what it is made.</summary>
/// <param name="KeepsAllVariants">
/// Keeps the variants outside genes too, for a kinship matrix from all the genotypes.
/// </param>
internal sealed record ImportSite(string StudyPath, bool KeepsAllVariants, int Threads = 1)
{
    private const int MostGenesInRun = 32;
    private const int RunsInShare = 32;
    private const int VariantsInRun = 1024;

    /// <summary>Is given the file's bytes as they are written.</summary>
    public PartedChecksum? Checksum { get; init; }

    /// <summary>Saves reading in place what another process has read.</summary>
    public KeptWork? Kept { get; init; }

    /// <summary>For a task of a shared plan, whose study has only its own genes; null for all.</summary>
    public (int Task, int Tasks)? Share { get; init; }

    /// <summary>The tasks take turns at short runs of neighbours, which often overlap.</summary>
    public List<T> OwnGenes<T>(List<T> genes)
    {
        (int task, int tasks) = Share ?? (0, 1);
        int run = Math.Clamp(genes.Count / tasks / RunsInShare, 1, MostGenesInRun);
        return [.. genes.Where((_, place) => place / run % tasks == task)];
    }

    public bool OwnsVariant(long index) => Share is not var (task, tasks) || index / VariantsInRun % tasks == task;
}
