using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Partners.Testing;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Statistics.Partners;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Partners.Reporting;

/// <summary>The last lines of the log of gxe and hubs.</summary>
internal static class PartnerClosing
{
    private const int MostLoci = 10;
    private const int MostScans = 20;

    public static void Print(PartnerResults results)
    {
        PartnerRequest request = results.Request;
        Log.Info($"\n{PartnerText.Finding(results.Scans)}\n{Loci(results.Scans)}\n{Scans(results.Scans)}");
        if (results.Scans is [var only] && PartnerText.OfScore(only) is { } score)
        {
            Log.Info(score);
        }

        Array.ForEach(results.LaterWarnings, Log.Warn);
        Log.Info($"Wrote {string.Join(", ", request.Results)} to {request.Folder}.");
        if (PartnerText.NextCommand(results) is { } command)
        {
            Log.Info(
                $"Next, to find the partners of {Units.Count(results.HubGenes.Length, "hub gene")}, "
                    + $"best in other samples:\n  {command}"
            );
        }
    }

    private static string Loci(List<PartnerScan> scans)
    {
        var table = new TextTable("trait", "locus", "gene", "p_robust", "verdict", "SNP", "effect");
        (PartnerScan Scan, PartnerLocus Locus)[] best =
        [
            .. scans
                .SelectMany(scan => scan.Loci, (scan, locus) => (scan, locus))
                .OrderByDescending(one => one.locus.Lead.Scores.Verdict)
                .ThenBy(one => one.locus.Lead.Scores.Robust)
                .Take(MostLoci),
        ];
        foreach ((PartnerScan scan, PartnerLocus locus) in best)
        {
            PartnerScores lead = locus.Lead.Scores;
            table.Add(
                PartnerText.Subject(scan),
                $"{locus.Number}",
                locus.Gene,
                NumberText.ShortP(lead.Robust),
                lead.Reason.Name() is { } reason ? $"{lead.Verdict.Name()} ({reason})" : lead.Verdict.Name()!,
                $"{locus.Snp} {locus.Allele}",
                locus.Lead.Effect.Describe(scan.IsLogOdds)
            );
        }

        IEnumerable<string> reasons = best.Select(one => one.Locus.Lead.Scores)
            .Where(lead => lead.Reason != Reason.None)
            .Select(lead => $"{lead.Reason.Name()}: {PartnerText.Explanation(lead)}\n")
            .Distinct();
        return best.Length == 0 ? "" : $"{table}{string.Concat(reasons)}";
    }

    private static string Scans(List<PartnerScan> scans)
    {
        bool hasScore = scans[0].Score is not null;
        var table = new TextTable([
            "trait",
            "n",
            "genes",
            "threshold",
            "lambda",
            "loci",
            .. hasScore ? ["score explains"] : Array.Empty<string>(),
        ]);
        foreach (PartnerScan scan in scans.OrderByDescending(scan => scan.Loci.Length).Take(MostScans))
        {
            table.Add([
                PartnerText.Subject(scan),
                $"{scan.Samples:N0}",
                $"{scan.Genes:N0}",
                NumberText.ShortP(Math.Log(scan.Threshold)),
                double.IsNaN(scan.Lambda) ? "NA" : $"{scan.Lambda:F2}",
                $"{scan.Loci.Length:N0}",
                .. scan.Score is { } score ? [PartnerText.Percent(score.Explained)] : Array.Empty<string>(),
            ]);
        }

        return scans.Count > MostScans ? $"{table}  and {scans.Count - MostScans:N0} more\n" : $"{table}";
    }
}
