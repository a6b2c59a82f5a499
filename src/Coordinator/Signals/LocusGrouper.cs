using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Signals;

/// <summary>
/// Groups one trait's hits, which must arrive best first. A gene that is new joins the nearby locus on its chromosome
/// whose index gene it is most linked to, if r² reaches <see cref="LeastR2"/>. Otherwise it founds a locus.
/// </summary>
internal sealed class LocusGrouper(Study study, GenomeLayout layout, Linkage linkage, string scratchFolder)
    : IDisposable
{
    public const double LeastR2 = 0.2;

    // Comparing with every locus would be quadratic, and one strong gene makes a hit with all others.
    private const int LociTriedOnEachSide = 2;

    private readonly Locus?[] _locusOf = new Locus[study.Genes.Count];
    private readonly List<int> _indexRanks = [];
    private readonly Dictionary<GeneCouple, int> _numbers = [];
    private readonly LocusTallies _tallies = new();
    private readonly RowQueue _leads = new(scratchFolder);

    // By number: the best hit that passes its tests, where there is one.
    private readonly Dictionary<int, PairRow> _bestPassing = [];

    public Locus? LocusOf(int gene) => _locusOf[gene];

    /// <summary>Returns the number of the hit's locus pair.</summary>
    public int Add(in PairRow hit)
    {
        int number = Reserve(hit);
        _tallies.Add(number, hit);
        if (hit.PassesTests)
        {
            _bestPassing.TryAdd(number, hit);
        }

        return number;
    }

    /// <summary>The index genes of a hit's two loci, which it founds if they are new.</summary>
    public GeneCouple LociOf(in PairRow hit)
    {
        Locus first = _locusOf[hit.Gene1] ?? Place(hit.Gene1);
        Locus second = _locusOf[hit.Gene2] ?? Place(hit.Gene2);
        return GeneCouple.Of(first.IndexGene, second.IndexGene);
    }

    /// <summary>Finds a hit's locus pair, or founds it with the hit as its lead, and does not count the hit.</summary>
    public int Reserve(in PairRow hit)
    {
        GeneCouple key = LociOf(hit);
        if (!_numbers.TryGetValue(key, out int number))
        {
            number = _numbers.Count + 1;
            _numbers[key] = number;
            _leads.Add(hit);
        }

        return number;
    }

    /// <summary>By number, once all hits have come. They are made one at a time, and not held.</summary>
    public IEnumerable<LocusPair> Pairs() => _leads.Rows().Select((lead, index) => PairOf(index + 1, lead));

    public void Dispose() => _leads.Dispose();

    private LocusPair PairOf(int number, PairRow lead)
    {
        Locus first = _locusOf[lead.Gene1]!;
        PairRow shown = _bestPassing.GetValueOrDefault(number, lead);
        return new LocusPair(number, lead, first, _locusOf[lead.Gene2]!)
        {
            Verdicts = _tallies.Verdicts(number),
            Shown = shown,
            ShownIsReversed = _locusOf[shown.Gene1] != first,
            BestLogPOverall = _tallies.BestLogPOverall(number),
        };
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
