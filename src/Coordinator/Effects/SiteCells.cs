using Spa3G.Coordinator.Formatting;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Effects;

/// <summary>The cells that tables of SNP effects share.</summary>
internal static class SiteCells
{
    /// <summary>The values of the column `scale`.</summary>
    public const string LogOdds = "log_odds";
    public const string Mean = "mean";

    /// <summary>NA for none.</summary>
    public static void Word(this TsvWriter table, string? text) => table.Text(string.IsNullOrEmpty(text) ? null : text);

    /// <summary>The columns of <see cref="Site"/>.</summary>
    public static string SiteHeader(int side, string prefix = "") =>
        string.Join(
            ' ',
            "snp position allele other_allele frequency".Split(' ').Select(name => $"{prefix}{name}{side}")
        );

    public static void Site(this TsvWriter table, SnpSite? site)
    {
        Variant variant = site?.Variant ?? default;
        table.Word(variant.Name);
        table.Number(variant.Position > 0 ? variant.Position : double.NaN);
        table.Word(variant.CountedAllele);
        table.Word(variant.OtherAllele);
        table.Number(site?.Frequency ?? double.NaN);
    }

    /// <summary>The start and the end of a gene or its locus, which are NA for a gene without a place.</summary>
    public static void Range(this TsvWriter table, Gene gene, long start, long end)
    {
        if (gene.Chromosome is null || end <= 0)
        {
            table.Missing();
            table.Missing();
            return;
        }

        table.Integer(start);
        table.Integer(end);
    }

    /// <summary>The value and its standard error.</summary>
    public static void Effect(this TsvWriter table, Coefficient effect)
    {
        table.Number(effect.Value);
        table.Number(effect.Error);
    }

    public static void Flag(this TsvWriter table, bool? value) => table.Text(value?.ToString().ToUpperInvariant());
}
