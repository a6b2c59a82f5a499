using System.Text.Json;
using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Replication;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Pages;

/// <summary>The folder that `spa3g meta` writes, and its summary for the log. meta.js draws the page.</summary>
internal static class MetaFiles
{
    public const string TableName = "meta.tsv";
    public const string PageName = "meta.html";

    private const int MostListed = 20;
    private const int MostOnPage = 2000;

    public static void Write(string folder, List<PooledSignal> signals, IReadOnlyList<string> warnings)
    {
        TsvWriter.WriteFile(
            Path.Combine(folder, TableName),
            "trait gene1 gene2 cohorts effect effect_se p p_heterogeneity i2 includes_discovery threshold significant "
                + "replications replication_effect replication_effect_se replication_p replication_p_heterogeneity "
                + "replication_i2 replication_threshold replication_significant n scale "
                + $"{SiteCells.SiteHeader(1)} {SiteCells.SiteHeader(2)} "
                + "outcome discovery_verdict discovery_reason verdict reason",
            signals,
            WriteLine
        );
        var data = new
        {
            version = Manifest.CurrentProgramVersion,
            warnings,
            signalCount = signals.Count,
            replicatedCount = signals.Count(signal => signal.Outcome == Outcomes.Replicated),
            signals = BestFirst(signals).Take(MostOnPage).Select(DataOf),
        };
        AtomicFile.Write(Path.Combine(folder, PageName), page =>
            HtmlPage.Write(page, "Spa3G: meta-analysis", ["table.js", "forest.js", "meta.js"], json =>
                JsonSerializer.Serialize(json, data)
            )
        );
    }

    public static string Summary(List<PooledSignal> signals)
    {
        var table = new TextTable(
            "trait",
            "gene1",
            "gene2",
            "cohorts",
            "pooled effect",
            "p",
            "threshold",
            "p_heterogeneity",
            "without the discovery",
            "outcome"
        );
        foreach (PooledSignal signal in BestFirst(signals).Take(MostListed))
        {
            table.Add([
                .. NamesOf(signal),
                $"{signal.All.Count}",
                signal.All.Effect.Describe(signal.IsLogOdds),
                NumberText.ShortP(signal.All.Effect.LogP),
                NumberText.ShortP(Math.Log(signal.Threshold)),
                NumberText.ShortP(signal.All.LogPHeterogeneity),
                signal.Replications.Effect.Describe(signal.IsLogOdds),
                signal.Outcome,
            ]);
        }

        IEnumerable<string> counts = signals
            .CountBy(signal => signal.Outcome)
            .Select(outcome => $"{outcome.Value:N0} {outcome.Key}");
        return signals.Count == 0
            ? ""
            : $"\nOf {Units.Count(signals.Count, "signal")}: {string.Join(", ", counts)}.\n{table}";
    }

    private static IEnumerable<PooledSignal> BestFirst(List<PooledSignal> signals) =>
        signals.OrderBy(signal => signal.All.Effect.LogP);

    private static string[] NamesOf(PooledSignal signal) =>
        [signal.First.Name("trait"), signal.First.Name("gene1"), signal.First.Name("gene2")];

    private static void WriteLine(TsvWriter table, PooledSignal signal)
    {
        Array.ForEach(NamesOf(signal), table.Text);
        WritePooled(table, signal.All);
        table.Flag(signal.IncludesDiscovery);
        table.Number(signal.Threshold);
        table.Flag(signal.IsSignificant);
        WritePooled(table, signal.Replications);
        table.Number(signal.ReplicationThreshold);
        table.Flag(signal.ReplicationsAreSignificant);
        table.Number(signal.Estimates.Sum(estimate => estimate.Line.Number("n")));
        table.Text(signal.IsLogOdds ? SiteCells.LogOdds : SiteCells.Mean);
        table.Site(signal.SiteOf(1));
        table.Site(signal.SiteOf(2));
        table.Text(signal.Outcome);
        signal.OfDiscovery.Write(table);
        signal.OfOthers.Write(table);
    }

    private static void WritePooled(TsvWriter table, Pooled pooled)
    {
        table.Integer(pooled.Count);
        table.Effect(pooled.Effect);
        table.P(pooled.Effect.LogP);
        table.P(pooled.LogPHeterogeneity);
        table.Number(pooled.I2);
    }

    private static object DataOf(PooledSignal signal) =>
        new
        {
            names = NamesOf(signal),
            snps = new[] { signal.SiteOf(1), signal.SiteOf(2) }.Select(site =>
                $"{site?.Variant.Name} {site?.Variant.CountedAllele}".Trim()
            ),
            isLogOdds = signal.IsLogOdds,
            threshold = signal.Threshold,
            outcome = signal.Outcome,
            meaning = Outcomes.Meaning(signal.Outcome),
            verdicts = new[] { $"{signal.OfDiscovery}", $"{signal.OfOthers}" },
            includesDiscovery = signal.IncludesDiscovery,
            all = PageData.Of(signal.All),
            replications = PageData.Of(signal.Replications),
            cohorts = signal.Estimates.Select(estimate => new
            {
                name = estimate.Line.Path,
                isDiscovery = !estimate.IsReplication,
                samples = PageData.Finite(estimate.Line.Number("n")),
                effect = PageData.Of(estimate.Effect),
            }),
        };
}
