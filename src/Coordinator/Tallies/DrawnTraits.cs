using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Tallies;

/// <summary>
/// Shares the report's size among the traits: the strongest get figures, and the more there are, the coarser.
/// </summary>
internal sealed class DrawnTraits
{
    public const int MostTraits = 16;

    // A map cell takes about 16 bytes, a hit about 90 and its locus pair as many again.
    private const int MapCellsInAll = 100_000;
    private const int MostBins = 300;
    private const int HitsInAll = 12_000;

    private readonly GenomeLayout _layout;
    private readonly int _hitsEach;
    private readonly List<Entry> _entries = [];

    public DrawnTraits(Study study, GenomeLayout layout, int traits)
    {
        _layout = layout;
        int drawn = Math.Clamp(traits, 1, MostTraits);
        _hitsEach = HitsInAll / drawn;
        int bins = Math.Min(Math.Min(layout.Rank.Length, MostBins), (int)Math.Sqrt(2.0 * MapCellsInAll / drawn));
        Bins = new GenomeBins(Array.ConvertAll(layout.Order, gene => study.Genes[gene].Chromosome), bins);
    }

    /// <summary>The cells on a map's side.</summary>
    public GenomeBins Bins { get; }

    public TraitFigures NewFigures(ScanSettings settings) => new(_layout, settings, Bins, _hitsEach);

    public void Offer(TraitSummary summary, TraitFigures figures)
    {
        _entries.Add(new Entry(summary, figures));
        if (_entries.Count > MostTraits)
        {
            _entries.Sort((a, b) => TraitSummary.StrongestFirst(a.Summary, b.Summary));
            _entries.RemoveAt(MostTraits);
        }
    }

    /// <summary>Null for a trait that is not drawn.</summary>
    public TraitFigures? FiguresOf(int trait) => _entries.Find(entry => entry.Summary.Index == trait)?.Figures;

    private sealed record Entry(TraitSummary Summary, TraitFigures Figures);
}
