using Spa3G.Coordinator.Shards;
using Spa3G.Coordinator.Signals;
using Spa3G.Coordinator.Tables;
using Spa3G.Coordinator.Tallies;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Checks;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Gathering;

/// <summary>
/// The pass over the sorted hits. It completes the tally's summaries and figures, and feeds the files that are given.
/// </summary>
internal sealed class HitPass(FinishedRun run, RunTally tally, int threads)
{
    private const int LocusPairsAtOnce = 1024;

    private readonly GeneTests _geneTests = new(run, tally.GenesInHits, threads);
    private readonly Linkage _linkage = new(run.Study, run.MemoryShare / 2);

    public HitTables? Tables { get; init; }

    public SignalTable? Signals { get; init; }

    public InteractionNetwork? Network { get; init; }

    public void Run()
    {
        tally.Traits.ForEach(Follow);
        Tables?.Flush();
        Signals?.Flush();
    }

    private void Follow(TraitSummary summary)
    {
        using var loci = new LocusGrouper(run.Study, tally.Layout, _linkage, run.Folder.Root);
        var trait = new TraitHits(summary, loci, _geneTests.Take(summary.Index));
        TraitFigures? figures = tally.Drawn.FiguresOf(summary.Index);
        var effects = new LeadEffects(run, summary.Index);
        var finder = new SignalFinder(run, summary);
        if (summary.HitsPassingTests > 0)
        {
            AddUpToLastSupported(trait, figures, new CheckedLoci(run, summary, finder, effects));
        }

        while (tally.Hits.TryTake(summary.Index, out PairRow hit))
        {
            Add(trait, figures, hit);
        }

        figures?.EndHits(trait.GeneLogP);
        AddLocusPairs(trait, figures, finder, effects);
        Tables?.AddGenes(trait);
    }

    // The supported hits' signals are checked before any hit is counted.
    private void AddUpToLastSupported(TraitHits trait, TraitFigures? figures, CheckedLoci checks)
    {
        using var taken = new RowQueue(run.Folder.Root);
        OrderedDictionary<GeneCouple, PairRow> best = TakeUpToLastSupported(trait, taken);
        Dictionary<GeneCouple, CheckOutcome> outcomes = checks.Check(best, threads);
        trait.Summary.Curve = best.Keys.Select(loci => outcomes[loci].Curve).FirstOrDefault(curve => curve is not null);
        if (run.Test.PutsSupportedLociFirst)
        {
            foreach (PairRow hit in best.Values.Select(AfterChecks).OrderBy(hit => hit.Verdict != Verdict.Supported))
            {
                trait.Loci.Reserve(hit);
            }
        }

        foreach (PairRow hit in taken.Rows())
        {
            Add(trait, figures, AfterChecks(hit));
        }

        PairRow AfterChecks(PairRow hit) =>
            hit.PassesTests ? hit.AfterChecks(outcomes[trait.Loci.LociOf(hit)].Refutation) : hit;
    }

    // Returns the best supported hit of each locus pair.
    private OrderedDictionary<GeneCouple, PairRow> TakeUpToLastSupported(TraitHits trait, RowQueue taken)
    {
        OrderedDictionary<GeneCouple, PairRow> best = [];
        long left = trait.Summary.HitsPassingTests;
        while (left > 0 && tally.Hits.TryTake(trait.Summary.Index, out PairRow hit))
        {
            taken.Add(hit);
            if (hit.PassesTests)
            {
                best.TryAdd(trait.Loci.LociOf(hit), hit);
                left--;
            }
            else if (!run.Test.PutsSupportedLociFirst)
            {
                // Every hit then founds its loci in its turn.
                trait.Loci.LociOf(hit);
            }
        }

        return best;
    }

    private void AddLocusPairs(TraitHits trait, TraitFigures? figures, SignalFinder finder, LeadEffects effects)
    {
        foreach (LocusPair[] pairs in trait.Loci.Pairs().Chunk(LocusPairsAtOnce))
        {
            effects.Add(pairs, threads);
            foreach (LocusPair pair in pairs)
            {
                pair.Signal = finder.Add(pair)?.Number;
                trait.Add(pair);
                figures?.Offer(pair);
                Tables?.AddLocusPair(trait.Summary, pair);
            }
        }

        trait.Summary.SetSignals(finder.Signals);
        if (run.Settings.Kinship != KinshipSource.None && finder.Signals.Count > 0)
        {
            trait.Summary.VarianceRatio ??= run.Models.Trait(trait.Summary.Index).Fit.Response.VarianceRatio;
        }

        if (finder.Signals.Count > 0)
        {
            Signals?.Add(trait.Summary, finder.Signals, effects.Model);
        }

        if (figures is not null)
        {
            effects.AddMeans(
                trait.Summary.Signals.Select(signal => signal.Lead).UnionBy(figures.LocusPairs, pair => pair.Number)
            );
        }
    }

    private void Add(TraitHits trait, TraitFigures? figures, in PairRow hit)
    {
        InteractionLevel level = trait.Summary.LevelOf(hit);
        int locusPair = trait.Add(hit, level);
        figures?.AddHit(hit, locusPair);
        Tables?.AddHit(trait.Summary, hit, level, locusPair);
        Network?.Offer(trait, hit, level);
    }
}
