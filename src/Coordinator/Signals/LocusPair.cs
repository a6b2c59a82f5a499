using Spa3G.Coordinator.Effects;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Signals;

/// <summary>Linked genes among one trait's hits.</summary>
internal sealed class Locus(int indexGene)
{
    /// <summary>The gene that founded the locus: the one in its best hit.</summary>
    public int IndexGene { get; } = indexGene;

    public int Genes { get; set; }

    public long Start { get; set; } = long.MaxValue;

    public long End { get; set; }
}

/// <summary>The hits that join the same two loci.</summary>
/// <param name="Number">From 1, best interaction first.</param>
/// <param name="Lead">The hit with the best interaction. Its gene1 lies in <paramref name="First"/>.</param>
internal sealed record LocusPair(int Number, PairRow Lead, Locus First, Locus Second)
{
    public required VerdictCounts Verdicts { get; init; }

    public long Hits => Verdicts.All;

    public GeneCouple Loci => GeneCouple.Of(First.IndexGene, Second.IndexGene);

    /// <summary>The hit that a summary or a report shows: the best that passes its tests, or else the lead.</summary>
    public required PairRow Shown { get; init; }

    public bool IsSupported => Verdicts.Supported > 0;

    /// <summary>Whether that hit's gene1 lies in the second locus.</summary>
    public required bool ShownIsReversed { get; init; }

    /// <summary>
    /// The best SNP pair of the lead, and of the hit shown; null where it was not sought or not found.
    /// </summary>
    public SnpEffect? LeadEffect { get; set; }

    public SnpEffect? ShownEffect { get; set; }

    /// <summary>The trait by the genotypes of the shown SNP pair; null unless a report draws it.</summary>
    public List<GenotypeMean>? Means { get; set; }

    /// <summary>The signal that it leads or repeats; null if it misses its threshold.</summary>
    public int? Signal { get; set; }

    public required double BestLogPOverall { get; init; }
}
