using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Planning;

/// <summary>A workload in seconds on one core.</summary>
internal interface IWorkTimes
{
    /// <summary>What a block with this many traits spends on readying its genes.</summary>
    double GeneSeconds(GeneRange rows, GeneRange columns, int traits);

    /// <summary>For the average pair, with this many traits.</summary>
    double PairSeconds(GeneRange rows, GeneRange columns, int traits);

    /// <summary>What belongs to no one block.</summary>
    double OtherSeconds(TraitBatch[] batches);
}
