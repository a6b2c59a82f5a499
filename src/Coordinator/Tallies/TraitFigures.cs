using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.Deciding;

namespace Spa3G.Coordinator.Tallies;

/// <summary>What the report draws for one trait. Its size does not depend on the number of rows.</summary>
internal sealed class TraitFigures(GenomeLayout layout, ScanSettings settings, GenomeBins bins, int mostHits)
{
    private readonly DecidingTest _test = DecidingTests.Of(settings.Screen);
    private readonly double _nominalLogP = Math.Log(settings.Alpha);
    private readonly List<Hit> _supported = [];
    private readonly List<Hit> _others = [];
    private Dictionary<int, LocusPair?> _locusPairs = [];

    public PairMap Overall { get; } = new(layout, bins);

    public PairMap Interactions { get; } = new(layout, bins);

    public QuantileCurve Quantiles { get; } = new();

    /// <summary>The supported hits and then the others, each best first.</summary>
    public List<Hit> Hits { get; private set; } = [];

    /// <summary>The locus pairs of <see cref="Hits"/>.</summary>
    public IEnumerable<LocusPair> LocusPairs =>
        Hits.Select(hit => hit.LocusPair).Distinct().Select(number => _locusPairs[number]!);

    /// <summary>Each gene's own test; NaN where it was not run.</summary>
    public double[] GeneLogP { get; private set; } = [];

    public void Add(in PairRow row, double decidingLogP, TraitPlan plan)
    {
        // Where another p-value kept the rows, only those that also pass the cut have their true ranks.
        if (_test.Keeping == _test.Deciding || decidingLogP <= Math.Log(plan.Cut))
        {
            Quantiles.AddKept(decidingLogP);
        }

        Overall.Add(row.Gene1, row.Gene2, _test.Mapped.Read(row));
        double interaction = _test.Interaction.Read(row);
        if (interaction <= _nominalLogP)
        {
            Interactions.Add(row.Gene1, row.Gene2, interaction);
        }
    }

    /// <summary>Hits must arrive best first.</summary>
    public void AddHit(in PairRow row, int locusPair)
    {
        List<Hit> hits = row.Verdict == Verdict.Supported ? _supported : _others;
        if (hits.Count < mostHits)
        {
            hits.Add(new Hit(row, locusPair));
        }
    }

    public void EndHits(double[] geneLogP)
    {
        GeneLogP = geneLogP;
        Hits = [.. _supported.Concat(_others).Take(mostHits)];
        _locusPairs = Hits.DistinctBy(hit => hit.LocusPair).ToDictionary(hit => hit.LocusPair, _ => (LocusPair?)null);
    }

    /// <summary>Keeps a locus pair if one of its hits is drawn.</summary>
    public void Offer(LocusPair pair)
    {
        if (_locusPairs.ContainsKey(pair.Number))
        {
            _locusPairs[pair.Number] = pair;
        }
    }

    /// <param name="LocusPair">Its number.</param>
    internal sealed record Hit(PairRow Row, int LocusPair);
}
