using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>Where a header puts a variant's ID, chromosome and position; -1 for one that it lacks.</summary>
internal sealed record VariantColumns(int Id, int Chromosome, int Position)
{
    public static readonly string[] IdWords =
    [
        "snp",
        "snps",
        "snpid",
        "snp_id",
        "snp.id",
        "rs#",
        "rs",
        "rs.",
        "rsid",
        "marker",
        "markers",
        "marker_id",
        "variant",
        "variant_id",
    ];

    private static readonly string[] ChromosomeWords = ["chr", "chrom", "chromosome"];

    private static readonly string[] PositionWords = ["bp", "pos", "position", "pos_bp", "position_bp"];

    private static readonly string[] CentimorganWords = ["cM", "pos_cM", "position_cM", "pos (cM)", "position (cM)"];

    public bool Places => Chromosome >= 0 && Position >= 0;

    private bool IsInCentimorgans { get; init; }

    /// <param name="shift">1 where R has left out the heading of the row names.</param>
    public static VariantColumns Of(Row header, int shift)
    {
        int id = Find(IdWords);
        id = id >= 0 ? id : Find("id", "name");
        return new VariantColumns(Math.Max(id, 0), Find(ChromosomeWords), Find(PositionWords));

        int Find(params string[] words)
        {
            int field = header.Find(words);
            return field < 0 ? field : field + shift;
        }
    }

    /// <summary>The variants of a map: by its header where it has one, as GAPIT's does, or else as PLINK's.</summary>
    public static (List<Variant> Variants, bool IsInCentimorgans) ReadMap(string path, InputLog log)
    {
        using var rows = new RowReader(path, log, fewestFields: 3, dropsRowNames: true);
        int header = rows.Head.FindIndex(row =>
            OfMap(row, 0) is { Places: true } found && found.Id != found.Chromosome
        );
        if (header < 0)
        {
            return ([.. PlinkText.Variants(path, log)], false);
        }

        VariantColumns columns = OfMap(rows.Head[header], rows.Head[header].Count == rows.Width - 1 ? 1 : 0);
        if (columns.IsInCentimorgans)
        {
            log.Note($"{path}: positions are in centimorgans, and 1 cM is taken as 1,000,000 base pairs.");
        }

        rows.SkipTo(header + 1);
        var variants = new List<Variant>();
        while (rows.Read() is { } row)
        {
            variants.Add(columns.Read(rows, row));
        }

        return (variants, columns.IsInCentimorgans);
    }

    public Variant Read(RowReader rows, Row row)
    {
        if (!Places || Cells.IsMissing(row[Chromosome]) || (Position < row.Count && Cells.IsMissing(row[Position])))
        {
            return new Variant(row.Text(Id), Chromosomes.Unknown, 0, "", "");
        }

        if (IsInCentimorgans && Cells.TryNumber(row[Position], out double genetic) && genetic < CrossTable.LongestMap)
        {
            return new Variant(
                row.Text(Id),
                row.Text(Chromosome),
                CrossTable.BasePairs(genetic, inMillions: true),
                "",
                ""
            );
        }

        return Cells.TryPosition(row[Position], out long position)
            ? new Variant(row.Text(Id), row.Text(Chromosome), position, "", "")
            : throw rows.Error(
                row,
                $"the position {Phrase.Quote(row[Position])} is not a whole number. Give it in base pairs."
            );
    }

    // A map's centimorgans serve where it has no base pairs.
    private static VariantColumns OfMap(Row header, int shift) =>
        Of(header, shift) is var columns && columns.Position < 0 && header.Find(CentimorganWords) is >= 0 and var field
            ? columns with
            {
                Position = field + shift,
                IsInCentimorgans = true,
            }
            : columns;
}
