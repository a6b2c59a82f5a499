using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Shards;
using Spa3G.Coordinator.Signals;
using Spa3G.Coordinator.Summaries;
using Spa3G.Coordinator.Tallies;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Pages;

/// <summary>report.html. report-data.js reads its data.</summary>
internal static class ScanReport
{
    private static readonly string[] Scripts =
    [
        "table.js",
        "report-data.js",
        "maps.js",
        "network.js",
        "quantiles.js",
        "trait-tables.js",
        "means.js",
        "curve.js",
        "verdicts.js",
        "signals.js",
        "findings.js",
        "trait-view.js",
        "overview.js",
        "report-frame.js",
        "report.js",
    ];

    public static void Write(Stream page, FinishedRun run, RunTally tally, List<string> warnings)
    {
        string subject = tally.Traits.Count == 1 ? tally.Traits[0].Name : $"{tally.Traits.Count:N0} traits";
        HtmlPage.Write(page, $"Spa3G: {subject}", Scripts, json => json.WriteTree(DataOf(run, tally, warnings)));
    }

    private static Dictionary<string, object?> DataOf(FinishedRun run, RunTally tally, List<string> warnings)
    {
        var tables = new ReportTables(run, tally);
        return new()
        {
            ["version"] = run.Manifest.ProgramVersion,
            ["test"] = run.Test.Title,
            ["deciding"] = run.Test.Deciding.Name,
            ["interaction"] = run.Test.Interaction.Name,
            ["leading"] = run.Test.Leading.Name,
            ["kept"] = run.Test.Keeping.Name,
            ["mapped"] = run.Test.Mapped.Name,
            ["permuted"] = run.Test.Permuted.Name,
            ["permutationNull"] = run.Test.PermutationNull,
            ["power"] = ThresholdText.Of(run.Test).Power(tally.Traits),
            ["significant"] = run.Significance.Level,
            ["threshold"] = run.Significance.Threshold,
            ["corrected"] = run.Significance.Pairs,
            ["alpha"] = run.Settings.Alpha,
            ["permutations"] = run.Settings.Permutations,
            ["leastR2"] = LocusGrouper.LeastR2,
            ["fewestShown"] = GenotypeMean.FewestShown,
            ["traitCount"] = run.Study.Traits.Count,
            ["binStarts"] = tally.Drawn.Bins.Starts,
            ["warnings"] = warnings,
            ["inputLog"] = run.Manifest.InputLog,
            ["droppedGenes"] = run.Manifest.DroppedGenes,
            ["command"] = run.Manifest.CommandLine,
            ["methods"] = MethodsText.Of(run, tally.Traits),
            ["citation"] = MethodsText.Citation,
            ["meanings"] = Verdicts.PastThreshold.ToDictionary(
                verdict => verdict.Name()!,
                verdict => verdict.Meaning()
            ),

            // A pair's level, status, verdict and reason are places in these.
            ["levels"] = Enum.GetValues<InteractionLevel>().Select(run.Significance.NameOf),
            ["statuses"] = PairColumns.StatusNames,
            ["verdicts"] = PairColumns.VerdictNames.Select(name => name ?? "NA"),
            ["reasons"] = Enum.GetValues<Reason>().Select(Describe),
            ["columns"] = tables.Columns,
            ["genes"] = tally.Layout.Order.Select(gene => ReportTables.Genes.Row(run.Study.Genes[gene])),
            ["traits"] = tally.Traits.Select(tables.Traits.Row),
        };
    }

    private static Dictionary<string, string?>? Describe(Reason reason) =>
        reason == Reason.None
            ? null
            : new()
            {
                ["name"] = reason.Name(),
                ["verdict"] = reason.ToVerdict().Name(),
                ["meaning"] = reason.Meaning(),
            };
}
