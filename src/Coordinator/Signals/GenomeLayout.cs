using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Signals;

/// <summary>
/// The genes in their order along the genome. Genes without a position come last, in the order of their SNPs.
/// </summary>
internal sealed class GenomeLayout
{
    public GenomeLayout(Study study)
    {
        IReadOnlyList<Gene> genes = study.Genes;
        Order = new int[genes.Count];
        Rank = new int[genes.Count];
        var places = new List<Place>(genes.Count);
        for (int gene = 0; gene < genes.Count; gene++)
        {
            places.Add(new Place(gene, genes[gene]));
        }

        places.Sort(Compare);
        for (int rank = 0; rank < Order.Length; rank++)
        {
            Order[rank] = places[rank].Index;
            Rank[Order[rank]] = rank;
        }
    }

    /// <summary>The gene at each rank.</summary>
    public int[] Order { get; }

    /// <summary>Each gene's rank.</summary>
    public int[] Rank { get; }

    private static int Compare(Place a, Place b)
    {
        int order = CompareChromosomes(a.Gene.Chromosome, b.Gene.Chromosome);
        if (order == 0 && a.Gene.Chromosome is not null)
        {
            order = a.Gene.Start.CompareTo(b.Gene.Start);
        }

        order = order != 0 ? order : a.Gene.Variants[0].CompareTo(b.Gene.Variants[0]);
        return order != 0 ? order : a.Index.CompareTo(b.Index);
    }

    /// <summary>2 before 10, and 10 before X.</summary>
    private static int CompareChromosomes(string? a, string? b)
    {
        if (a == b || a is null || b is null)
        {
            return a == b ? 0
                : a is null ? 1
                : -1;
        }

        ReadOnlySpan<char> stemA = a.AsSpan().TrimEnd("0123456789");
        ReadOnlySpan<char> stemB = b.AsSpan().TrimEnd("0123456789");
        int order = stemA.SequenceCompareTo(stemB);
        order = order != 0 ? order : a.Length.CompareTo(b.Length);
        return order != 0 ? order : string.CompareOrdinal(a, b);
    }

    private sealed record Place(int Index, Gene Gene);
}
