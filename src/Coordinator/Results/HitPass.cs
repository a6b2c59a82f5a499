using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Results;

/// <summary>
/// The pass over the sorted hits. It completes the tally's summaries and figures, and feeds the files that are given.
/// </summary>
internal sealed class HitPass(FinishedRun run, RunTally tally, int threads)
{
    private readonly GeneTests _geneTests = new(run, tally.GenesInHits, threads);
    private readonly Linkage _linkage = new(run.Study);

    public HitTables? Tables { get; init; }

    public InteractionNetwork? Network { get; init; }

    public void Run()
    {
        tally.Traits.ForEach(Follow);
        Tables?.Flush();
    }

    private void Follow(TraitSummary summary)
    {
        var trait = new TraitHits(
            summary,
            new LocusGrouper(run.Study, tally.Layout, _linkage),
            _geneTests.Take(summary.Index)
        );
        TraitFigures? figures = tally.Drawn.FiguresOf(summary.Index);
        if (run.Test.PutsSupportedLociFirst)
        {
            FoundSupportedLociFirst(trait).ForEach(hit => Add(trait, figures, hit));
        }

        while (tally.Hits.TryTake(summary.Index, out PairRow hit))
        {
            Add(trait, figures, hit);
        }

        trait.Finish();
        figures?.Finish(trait.GeneLogP);
        new LeadEffects(run, summary.Index).Add(trait.Loci.Pairs, figures?.LocusPairs ?? [], threads);
        Tables?.EndTrait(trait);
    }

    // The older screens' loci keep their released order. Returns the hits that it took, which hold all supported ones.
    private List<PairRow> FoundSupportedLociFirst(TraitHits trait)
    {
        List<PairRow> taken = [];
        long left = trait.Summary.Verdicts.Supported;
        while (left > 0 && tally.Hits.TryTake(trait.Summary.Index, out PairRow hit))
        {
            taken.Add(hit);
            if (hit.Verdict == Verdict.Supported)
            {
                trait.Loci.Reserve(hit);
                left--;
            }
        }

        return taken;
    }

    private void Add(TraitHits trait, TraitFigures? figures, in PairRow hit)
    {
        InteractionLevel level = trait.Summary.LevelOf(hit);
        LocusPair locusPair = trait.Add(hit, level);
        figures?.AddHit(hit, locusPair);
        Tables?.AddHit(trait.Summary, hit, level, locusPair);
        Network?.Offer(trait, hit, level);
    }
}
