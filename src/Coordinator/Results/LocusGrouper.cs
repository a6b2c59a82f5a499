using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Results;

/// <summary>
/// Groups one trait's hits, which must arrive best first. A gene that is new joins the nearby locus on its chromosome
/// whose index gene it is most linked to, if r² reaches <see cref="LeastR2"/>. Otherwise it founds a locus.
/// </summary>
internal sealed class LocusGrouper(Study study, GenomeLayout layout, Linkage linkage)
{
    public const double LeastR2 = 0.2;

    // Comparing with every locus would be quadratic, and one strong gene makes a hit with all others.
    private const int LociTriedOnEachSide = 2;

    private readonly Locus?[] _locusOf = new Locus[study.Genes.Count];
    private readonly List<int> _indexRanks = [];
    private readonly Dictionary<GeneCouple, LocusPair> _pairs = [];

    public List<LocusPair> Pairs { get; } = [];

    public Locus? LocusOf(int gene) => _locusOf[gene];

    /// <summary>Those with a supported hit first.</summary>
    public List<LocusPair> InReadingOrder() =>
        [.. Pairs.Where(pair => pair.BestSupported is not null), .. Pairs.Where(pair => pair.BestSupported is null)];

    public LocusPair Add(in PairRow hit)
    {
        LocusPair pair = Reserve(hit);
        pair.Hits++;
        pair.Verdicts.Add(hit.Verdict);
        pair.BestLogPOverall = double.MinNumber(pair.BestLogPOverall, hit.LogPOverall);
        if (hit.Verdict == Verdict.Supported && pair.BestSupported is null)
        {
            pair.BestSupported = hit;
            pair.ShownIsReversed = _locusOf[hit.Gene1] != pair.First;
        }

        return pair;
    }

    /// <summary>Finds a hit's locus pair, or founds it with the hit as its lead, and does not count the hit.</summary>
    public LocusPair Reserve(in PairRow hit)
    {
        Locus first = _locusOf[hit.Gene1] ?? Place(hit.Gene1);
        Locus second = _locusOf[hit.Gene2] ?? Place(hit.Gene2);
        var key = GeneCouple.Of(first.IndexGene, second.IndexGene);
        if (!_pairs.TryGetValue(key, out LocusPair? pair))
        {
            pair = new LocusPair(Pairs.Count + 1, hit, first, second);
            _pairs[key] = pair;
            Pairs.Add(pair);
        }

        return pair;
    }

    private Locus Place(int gene)
    {
        Gene placed = study.Genes[gene];
        int next = ~_indexRanks.BinarySearch(layout.Rank[gene]);
        Locus? locus = null;
        double strongest = LeastR2;
        for (
            int near = Math.Max(0, next - LociTriedOnEachSide);
            near < Math.Min(_indexRanks.Count, next + LociTriedOnEachSide);
            near++
        )
        {
            int indexGene = layout.Order[_indexRanks[near]];
            double r2 = study.Genes[indexGene].Chromosome == placed.Chromosome ? linkage.MaxR2(gene, indexGene) : 0;
            if (r2 >= strongest)
            {
                locus = _locusOf[indexGene];
                strongest = r2;
            }
        }

        if (locus is null)
        {
            locus = new Locus(gene);
            _indexRanks.Insert(next, layout.Rank[gene]);
        }

        locus.Genes++;
        locus.Start = Math.Min(locus.Start, placed.Start);
        locus.End = Math.Max(locus.End, placed.End);
        _locusOf[gene] = locus;
        return locus;
    }
}
