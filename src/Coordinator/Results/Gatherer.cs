using Spa3G.Coordinator.Commands;
using Spa3G.Coordinator.Reports;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Results;

/// <summary>From a run's shards to the files that people read.</summary>
internal static class Gatherer
{
    public const string HitsName = "hits.tsv";
    public const string LociName = "loci.tsv";
    public const string GenesName = "genes.tsv";
    public const string NetworkName = "network.graphml";
    public const string ReportName = "report.html";
    public const string SummaryName = "summary.json";

    /// <summary>Checks every shard, writes the results and prints the closing summary. summary.json is written last.</summary>
    /// <exception cref="IncompleteRunException">A shard is missing or damaged; nothing has been written.</exception>
    public static void Gather(RunFolder folder, Study study, int threads)
    {
        var run = FinishedRun.Check(folder, study, threads);
        folder.RemoveLeftovers();
        using var tally = RunTally.Read(run, chosen: null, threads);
        var network = new InteractionNetwork();
        AtomicFile.Write(folder.PathOf(HitsName), hits =>
            AtomicFile.Write(folder.PathOf(LociName), loci =>
                AtomicFile.Write(folder.PathOf(GenesName), genes =>
                    HitPass.Run(run, tally, threads, new HitTables(run, hits, loci, genes), network))));

        List<string> warnings = RunWarnings.Of(run, tally.Traits);
        AtomicFile.Write(folder.PathOf(NetworkName), file => GraphMlFile.Write(file, study, network.Strongest()));
        AtomicFile.Write(folder.PathOf(ReportName), file => ScanReport.Write(file, run, tally, warnings));
        AtomicFile.Write(folder.PathOf(SummaryName), file => SummaryFile.Write(file, run, tally.Traits, warnings));
        Log.Info(ClosingSummary.Of(run, tally.Traits, warnings, network));
    }
}
