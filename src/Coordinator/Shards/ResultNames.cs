namespace Spa3G.Coordinator.Shards;

/// <summary>The files that gathering leaves in a run's folder.</summary>
internal static class ResultNames
{
    public const string Hits = "hits.tsv";
    public const string Loci = "loci.tsv";
    public const string Signals = "signals.tsv";
    public const string Genes = "genes.tsv";
    public const string Network = "network.graphml";
    public const string Report = "report.html";
    public const string Summary = "summary.json";
}
