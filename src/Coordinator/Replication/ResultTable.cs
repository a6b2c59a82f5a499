using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Input.Genotypes;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Coordinator.Signals;
using Spa3G.Coordinator.Tables;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Replication;

/// <summary>One line of a table that Spa3G wrote, by its columns' names. A column that it lacks is NA.</summary>
internal sealed class ResultLine(string path, Dictionary<string, int> fields, Row row)
{
    public string Path => path;

    /// <summary>The file and the line, for messages.</summary>
    public string Place => $"{path}, line {row.Line}";

    public bool Has(string column) => fields.ContainsKey(column);

    /// <summary>Null for NA. The apostrophe that keeps a spreadsheet from running a name is taken off.</summary>
    public string? Text(string column) =>
        (fields.TryGetValue(column, out int field) ? row.Text(field) : "") switch
        {
            "" or "NA" => null,
            ['\'', '=' or '+' or '-' or '@', ..] guarded => guarded[1..],
            var text => text,
        };

    /// <summary>For a name, which may be "NA".</summary>
    public string Name(string column) =>
        Text(column) ?? (row[fields[column]].IsEmpty ? throw Error($"{column} is empty.") : "NA");

    public double Number(string column, double least = double.MinValue, double most = double.MaxValue) =>
        Text(column) is not { } text || Cells.IsMissing(text) ? double.NaN
        : !Cells.TryNumber(text, out double value)
            ? throw Error($"{column} is {Phrase.Quote(text)}, which is not a number.")
        : value < least || value > most ? throw Error($"{column} cannot be {text}.")
        : value;

    /// <summary>The columns effect and effect_se.</summary>
    public Coefficient Effect()
    {
        var effect = new Coefficient(Number("effect"), Number("effect_se", least: 1e-150));
        return double.IsNaN(effect.Value) == double.IsNaN(effect.Error)
            ? effect
            : throw Error("one of effect and effect_se is missing, and the other is not.");
    }

    /// <summary>Whether the effect is a log odds ratio; null if the line does not say.</summary>
    public bool? IsLogOdds() =>
        Text(Has(EffectColumns.Scale) ? EffectColumns.Scale : "scale") switch
        {
            null => null,
            SiteCells.LogOdds => true,
            SiteCells.Mean => false,
            var other => throw Error(
                $"scale is {Phrase.Quote(other)}, and must be {SiteCells.LogOdds} or {SiteCells.Mean}."
            ),
        };

    /// <summary>From the columns of <see cref="SiteCells.SiteHeader"/>; null if it names no SNP.</summary>
    public SnpSite? Site(int side, string prefix = "")
    {
        if (Text($"{prefix}snp{side}") is not { } id)
        {
            return null;
        }

        double position = Number($"{prefix}position{side}", least: 0, most: 1e12);
        var variant = new Variant(
            id,
            Chromosomes.Plain(Text($"chr{side}") ?? Variant.UnknownChromosome),
            double.IsNaN(position) ? 0 : (long)position,
            Text($"{prefix}allele{side}") ?? "",
            Text($"{prefix}other_allele{side}") ?? ""
        );
        return new SnpSite(variant, Number($"{prefix}frequency{side}", least: 0, most: 1));
    }

    /// <summary>A side's SNP and then its proxies; empty if the line names none.</summary>
    public SnpSite[] Sites(int side, string prefix = "")
    {
        if (Site(side, prefix) is not { } site)
        {
            return [];
        }

        SnpSite[]? proxies = Text($"proxies{side}") is { } text ? SnpSite.Split(text, site.Variant.Chromosome) : [];
        return proxies is null
            ? throw Error($"proxies{side} should give each proxy's ID, position, two alleles, frequency and r2.")
            : [site, .. proxies];
    }

    /// <summary>Files of earlier releases have none of it.</summary>
    public EffectContext Context() =>
        new()
        {
            GuardedError = Number("effect_se_guarded", least: 1e-150),
            Spread = Number("trait_sd", least: 0),
            Case = Text("case_label"),
            Control = Text("control_label"),
            Masks = [Text("mask1"), Text("mask2")],
            Sketch = Text("cohort_sketch"),
        };

    public Judgement Judgement(string prefix = "") =>
        new(Text($"{prefix}verdict")?.ToLowerInvariant(), Text($"{prefix}{Reasons.Column}")?.ToLowerInvariant());

    public InputException Error(string cause) => new($"{Place}: {cause}");
}

/// <summary>Reads a table of results, also after a spreadsheet has saved it or several have been joined.</summary>
internal static class ResultTable
{
    /// <param name="kind">What the file should be, for the message if it lacks one of the required columns.</param>
    public static List<ResultLine> Read(string path, string kind, string[] required, InputLog log)
    {
        if (!File.Exists(path))
        {
            throw new InputException(
                $"{path} {(Directory.Exists(path) ? "is a folder" : "does not exist")}. Name {kind}."
            );
        }

        using var rows = new RowReader(path, log, fewestFields: required.Length);
        rows.SkipTitles(row => row.Filled < required.Length);
        Row header = rows.ReadAny() ?? throw new InputException($"{path} is empty. Name {kind}.");
        Dictionary<string, int> fields = FieldsOf(header);
        if (required.Where(name => !fields.ContainsKey(name)).ToList() is [_, ..] absent)
        {
            throw rows.Error(header, $"the header lacks {Phrase.List(absent)}. Name {kind}.");
        }

        List<ResultLine> lines = [];
        while (rows.ReadAny() is { } row)
        {
            if (Array.TrueForAll(required, name => row.Find(name) >= 0))
            {
                (header, fields) = (row, FieldsOf(row));
            }
            else if (row.Count >= header.Filled && row.Filled <= header.Count)
            {
                lines.Add(new ResultLine(path, fields, row));
            }
            else if (!row.IsComment)
            {
                throw rows.Error(row, $"expected {header.Filled} cells, as the header has, but found {row.Count}.");
            }
        }

        return lines;
    }

    private static Dictionary<string, int> FieldsOf(Row header) =>
        header
            .Texts()
            .Index()
            .DistinctBy(cell => cell.Item, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(cell => cell.Item, cell => cell.Index, StringComparer.OrdinalIgnoreCase);
}
