using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Pages;
using Spa3G.Coordinator.Summaries;

namespace Spa3G.Coordinator.Partners.Reporting;

/// <summary>The report.html of gxe and hubs, which partners.js draws.</summary>
internal static class PartnerPage
{
    private static readonly string[] Scripts =
    [
        "table.js",
        "quantiles.js",
        "manhattan.js",
        "forest.js",
        "report-frame.js",
        "partners.js",
    ];

    public static void Write(Stream page, PartnerResults results)
    {
        Dictionary<int, object> figures = results.Figures;
        Dictionary<string, object?> data = new()
        {
            ["summary"] = PartnerSummary.Of(results),
            ["finding"] = PartnerText.Finding(results.Scans),
            ["views"] = results.Scans.Select(
                (scan, place) =>
                    new Dictionary<string, object?>
                    {
                        ["title"] = PartnerText.Subject(scan),
                        ["finding"] = PartnerText.Finding([scan]),
                        ["score"] = PartnerText.OfScore(scan),
                        ["figures"] = figures.GetValueOrDefault(place),
                    }
            ),
            ["mostDrawn"] = PartnerResults.MostDrawn,
            ["next"] = PartnerText.NextCommand(results),
            ["methods"] = string.Join('\n', results.Methods),
            ["citation"] = MethodsText.Citation,
            ["command"] = results.Request.CommandLine,
            ["inputLog"] = results.Inputs.SelectMany(input => input.Lines).Distinct(),
            ["droppedGenes"] = results.Inputs.SelectMany(input => input.DroppedGenes).Distinct(),
        };
        string subject = results.Scans is [var only] ? PartnerText.Subject(only) : results.Request.Command;
        HtmlPage.Write(page, $"Spa3G: {subject}", Scripts, json => json.WriteTree(data));
    }
}
