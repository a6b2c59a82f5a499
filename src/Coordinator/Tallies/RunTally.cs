using System.Collections;
using Spa3G.Coordinator.Shards;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Tallies;

/// <summary>
/// The one pass over the shards: it sums up each trait, sorts the hits, and keeps figures for the strongest traits.
/// </summary>
internal sealed class RunTally : IDisposable
{
    private readonly FinishedRun _run;

    private RunTally(FinishedRun run, int traits)
    {
        _run = run;
        Layout = new GenomeLayout(run.Study);
        Drawn = new DrawnTraits(run.Study, Layout, traits);
        Hits = run.NewSorter(new RowOrder(run.Test.Leading, run.Test.TieBreaker));
        GenesInHits = new BitArray[run.Study.Traits.Count];
    }

    public GenomeLayout Layout { get; }

    public DrawnTraits Drawn { get; }

    public RowSorter Hits { get; }

    /// <summary>The chosen traits, in the study's order.</summary>
    public List<TraitSummary> Traits { get; } = [];

    /// <summary>By the study's traits; null for a trait without hits, or one that was not chosen.</summary>
    public BitArray?[] GenesInHits { get; }

    /// <param name="chosen">The traits to read; null for all.</param>
    public static RunTally Read(FinishedRun run, IReadOnlySet<int>? chosen, int threads)
    {
        var tally = new RunTally(run, chosen?.Count ?? run.Study.Traits.Count);
        try
        {
            for (int batch = 0; batch < run.Plan.Batches.Count; batch++)
            {
                tally.ReadBatch(batch, chosen, threads);
            }

            tally.Traits.Sort((a, b) => a.Index - b.Index);
            tally.Hits.Sort();
            return tally;
        }
        catch
        {
            tally.Dispose();
            throw;
        }
    }

    public void Dispose() => Hits.Dispose();

    private void ReadBatch(int batch, IReadOnlySet<int>? chosen, int threads)
    {
        var byTrait = new TraitTally?[_run.Study.Traits.Count];
        var tallies = new List<TraitTally>();
        foreach (int trait in _run.Plan.Batches[batch].Traits)
        {
            if (chosen?.Contains(trait) != false)
            {
                var tally = new TraitTally(_run, trait, Drawn.NewFigures(_run.Settings));
                byTrait[trait] = tally;
                tallies.Add(tally);
            }
        }

        if (tallies.Count > 0)
        {
            _run.ReadBatch(
                batch,
                threads,
                withVerdicts: true,
                rows => Add(rows, byTrait),
                samples => Add(samples, byTrait)
            );
        }

        foreach (TraitTally tally in tallies)
        {
            tally.Finish();
            Traits.Add(tally.Summary);
            GenesInHits[tally.Summary.Index] = tally.GenesInHits;
            Drawn.Offer(tally.Summary, tally.Figures);
        }
    }

    private void Add(ReadOnlySpan<PairRow> rows, TraitTally?[] byTrait)
    {
        foreach (ref readonly PairRow row in rows)
        {
            if (byTrait[row.Trait] is { } tally)
            {
                tally.Add(row);
                if (row.FollowedUp)
                {
                    Hits.Add(row);
                }
            }
        }
    }

    private static void Add(IReadOnlyList<TraitSample> samples, TraitTally?[] byTrait)
    {
        foreach (TraitSample sample in samples)
        {
            byTrait[sample.Trait]?.Add(sample);
        }
    }
}
