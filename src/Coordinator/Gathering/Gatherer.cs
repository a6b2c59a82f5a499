using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Pages;
using Spa3G.Coordinator.Shards;
using Spa3G.Coordinator.Summaries;
using Spa3G.Coordinator.Tables;
using Spa3G.Coordinator.Tallies;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Gathering;

/// <summary>From a run's shards to the files that people read.</summary>
internal static class Gatherer
{
    /// <summary>
    /// Checks every shard, writes the results and prints the closing summary. summary.json is written last.
    /// </summary>
    /// <exception cref="Shared.Failures.IncompleteRunException">
    /// A shard is missing or damaged; nothing has been written.
    /// </exception>
    public static void Gather(RunFolder folder, Study study, int threads, long memoryBytes)
    {
        if (GC.GetTotalMemory(forceFullCollection: false) > memoryBytes / 4)
        {
            // A scan's caches have just become garbage, and gathering should not come on top of them.
            GC.Collect();
        }

        using var run = FinishedRun.Check(folder, study, threads, memoryBytes);
        folder.RemoveLeftovers();
        RunNames.RebuildIfLacking(folder, study);
        using var tally = RunTally.Read(run, chosen: null, threads);
        var network = new InteractionNetwork();
        AtomicFile.Write(folder.PathOf(ResultNames.Hits), hits =>
            AtomicFile.Write(folder.PathOf(ResultNames.Loci), loci =>
                AtomicFile.Write(folder.PathOf(ResultNames.Genes), genes =>
                    AtomicFile.Write(folder.PathOf(ResultNames.Signals), signals => new HitPass(run, tally, threads)
                        {
                            Tables = new HitTables(run, hits, loci, genes),
                            Signals = new SignalTable(study, folder.Manifest.Definitions, signals),
                            Network = network,
                        }.Run())
                )
            )
        );

        List<string> warnings = RunWarnings.Of(run, tally.Traits);
        (string Name, Action<Stream> Write)[] drawings =
        [
            (ResultNames.Report, file => ScanReport.Write(file, run, tally, warnings)),
            (ResultNames.Network, file => GraphMlFile.Write(file, study, network.Strongest())),
        ];
        Crew.For(threads, drawings.Length, i => AtomicFile.Write(folder.PathOf(drawings[i].Name), drawings[i].Write));
        AtomicFile.Write(folder.PathOf(ResultNames.Summary), file =>
            SummaryFile.Write(file, run, tally.Traits, warnings)
        );
        Log.Info(ClosingSummary.Of(run, tally.Traits, warnings, network));
    }
}
