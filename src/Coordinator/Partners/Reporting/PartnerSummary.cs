using System.Text.Json;
using System.Text.Json.Nodes;
using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Partners.Testing;
using Spa3G.Coordinator.Signals;
using Spa3G.Coordinator.Tables;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Partners.Reporting;

/// <summary>The summary.json of gxe and hubs. It holds no time, so a repeated run gives the same file.</summary>
internal static class PartnerSummary
{
    private const string Fingerprint = "fingerprint";

    public static void Write(Stream file, PartnerResults results, string fingerprint)
    {
        Dictionary<string, object?> content = Of(results);
        content[Fingerprint] = fingerprint;
        using (var json = new Utf8JsonWriter(file, SummaryFile.Layout))
        {
            json.WriteTree(content);
        }

        file.Write("\n"u8);
    }

    /// <summary>Null unless the file is a whole summary.</summary>
    public static string? FingerprintIn(string path)
    {
        try
        {
            return (JsonNode.Parse(File.ReadAllBytes(path)) as JsonObject)?[Fingerprint]?.ToString();
        }
        catch (Exception absence) when (absence is FileNotFoundException or JsonException)
        {
            return null;
        }
    }

    /// <summary>The report reads the same.</summary>
    public static Dictionary<string, object?> Of(PartnerResults results) =>
        new()
        {
            ["program_version"] = Manifest.CurrentProgramVersion,
            ["command"] = results.Request.Command,
            ["alpha"] = results.Request.Alpha,
            ["warnings"] = results.Warnings,
            ["traits"] = results.Scans.Zip(results.Verdicts, Of),
        };

    private static Dictionary<string, object?> Of(PartnerScan scan, Dictionary<Verdict, int> genes)
    {
        Dictionary<string, object?> entry = new()
        {
            ["name"] = scan.Trait,
            ["partner"] = scan.Partner,
            ["n"] = scan.Samples,
            ["cases"] = scan.Cases,
            ["genes"] = scan.Genes,
            ["threshold"] = scan.Threshold,
            ["lambda"] = scan.Lambda,
            ["lambda_relatives"] = scan.LambdaOfRelatives,
            ["heritability"] = scan.Kinship?.Heritability,
            ["score_r"] = scan.Score?.Correlation,
            ["score_r2"] = scan.Score?.Explained,
            ["score_is_weak"] = scan.Score is null ? null : scan.HasWeakScore,
            ["background_genes"] = scan.BackgroundGenes,
        };
        Array.ForEach(Verdicts.PastThreshold, verdict => entry[verdict.Name()!] = genes.GetValueOrDefault(verdict));
        entry["loci"] = scan.Loci.Select(locus => Of(scan, locus));
        return entry;
    }

    private static Dictionary<string, object?> Of(PartnerScan scan, PartnerLocus locus) =>
        new()
        {
            ["locus"] = locus.Number,
            ["gene"] = locus.Gene,
            ["genes"] = locus.Genes.Length,
            ["chr"] = locus.Chromosome,
            ["start"] = locus.End > 0 ? locus.Start : null,
            ["end"] = locus.End > 0 ? locus.End : null,
            ["neg_log10_p_robust"] = JsonNumbers.NegLog10(locus.Lead.Scores.Robust),
            ["neg_log10_p_adjusted"] = Math.Abs(JsonNumbers.NegLog10(scan.Adjusted(locus.Lead.Scores.Robust))),
            ["verdict"] = locus.Lead.Scores.Verdict.Name(),
            ["reason"] = locus.Lead.Scores.Reason.Name(),
            ["meaning"] = PartnerText.Explanation(locus.Lead.Scores),
            ["tag"] = locus.Snp,
            ["allele"] = locus.Allele,
            ["level"] = scan.Tags.ElementAtOrDefault(locus.Lead.Scores.Level),
            ["effect"] = locus.Lead.Effect.Value,
            ["effect_se"] = locus.Lead.Effect.Error,
            ["levels"] = locus.Levels.Select(level => new Dictionary<string, object?>
            {
                ["level"] = level.Label,
                ["n"] = level.Samples,
                ["effect"] = level.Effect.Value,
                ["effect_se"] = level.Effect.Error,
            }),
        };
}
