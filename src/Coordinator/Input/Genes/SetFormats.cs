using Spa3G.Coordinator.Input.Genotypes;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Text;

namespace Spa3G.Coordinator.Input.Genes;

/// <summary>Gene files that list variant IDs.</summary>
internal static class SetFormats
{
    public static readonly string[] VariantWords =
    [
        "snp",
        "snps",
        "snp_id",
        "snpid",
        "rsid",
        "variant",
        "variant_id",
        "marker",
    ];

    public static readonly string[] GeneWords = ["gene", "gene_name", "gene_id", "symbol", "set", "setid", "set_id"];

    /// <summary>Whether a row is a header that says where the genes and their variants are.</summary>
    public static bool NamesSetColumns(Row row) =>
        row.Find(GeneWords) >= 0 && row.Find(VariantWords) >= 0 && (!row.IsComment || row[0].Length > 1);

    /// <summary>Whether a cell is MAGMA's chromosome:start:end.</summary>
    public static bool IsMagmaLocation(ReadOnlySpan<char> cell) =>
        cell.Count(':') == 2
        && cell.ToString().Split(':') is [_, var start, var end]
        && Cells.TryPosition(start, out _)
        && Cells.TryPosition(end, out _);

    /// <summary>SKAT's SetID: a gene and a variant a line.</summary>
    public static void ReadSetIds(RowReader rows, GeneCollector genes)
    {
        int gene = 0;
        int variant = 1;
        int width = 2;
        if (rows.Head.FindIndex(NamesSetColumns) is >= 0 and var header)
        {
            gene = rows.Head[header].Find(GeneWords);
            variant = rows.Head[header].Find(VariantWords);
            width = rows.Head[header].Filled;
            rows.SkipTo(header + 1);
        }

        rows.SkipTitles(row => row.Filled < 2 || row.Filled > width || row.Is(variant, VariantWords));
        while (rows.Read() is { } row)
        {
            genes.AddVariant(
                genes.Gene(row, row.Text(gene)),
                row.Filled <= width && !row[variant].IsEmpty
                    ? row.Text(variant)
                    : throw rows.Error(row, $"expected a gene and a variant ID, but found {row}.")
            );
        }
    }

    /// <summary>PLINK's .set: a name, its variants and END, with any spacing.</summary>
    public static void ReadPlinkSets(RowReader rows, GeneCollector genes)
    {
        // Where each word has its own line, a line of several at the top is a title.
        rows.SkipTitles(row =>
            rows.Head.FindAll(other => other.Filled > 1 && !other.IsComment).Count == 1
            && rows.Head.Count > 3
            && row.Filled > 1
            && row.Find("END") < 0
            && row == rows.Head[0]
        );
        GeneDefinition? open = null;
        Row? last = null;
        while (rows.Read() is { } row)
        {
            last = row;
            foreach (string word in row.Texts().Where(word => word.Length > 0))
            {
                if (word.Equals("END", StringComparison.OrdinalIgnoreCase))
                {
                    open = open is not null
                        ? null
                        : throw rows.Error(row, "END closes no set. Remove it, or name the set above it.");
                }
                else if (open is null)
                {
                    open = genes.Gene(row, word);
                }
                else
                {
                    genes.AddVariant(open, word);
                }
            }
        }

        if (open is not null)
        {
            throw rows.Error(
                last!,
                $"the set {Phrase.Quote(open.Name)} has no END. "
                    + "The file is truncated, or it is no PLINK set file; "
                    + "a list of gene names alone does not say where the genes are."
            );
        }
    }

    /// <summary>MAGMA's genes.annot: a gene, its location and its variants a line.</summary>
    public static void ReadMagmaAnnotation(RowReader rows, GeneCollector genes)
    {
        rows.SkipTitles(row => !row[1].Contains(':'));
        while (rows.Read() is { } row)
        {
            string[] place = IsMagmaLocation(row[1])
                ? row.Text(1).Split(':')
                : throw rows.Error(row, $"expected a gene, chromosome:start:end and variant IDs, but found {row}.");
            Cells.TryPosition(place[1], out long start);
            Cells.TryPosition(place[2], out long end);
            var locus = new GeneRange(Chromosomes.Plain(place[0]), start, end);
            AddAll(genes, genes.SetAt(row, row.Text(0), locus), row, 2);
        }
    }

    /// <summary>regenie's set list: a gene, its chromosome and position, and its variants joined by commas.</summary>
    public static void ReadRegenie(RowReader rows, GeneCollector genes)
    {
        rows.SkipTitles(row => !Cells.IsNumber(row[2]) && !Cells.IsNumber(row[1]));
        while (rows.Read() is { } row)
        {
            if (row.Filled < 4 || !Cells.TryPosition(row[2], out long position))
            {
                throw rows.Error(
                    row,
                    $"expected a gene, its chromosome, its position and variant IDs, but found {row}."
                );
            }

            var locus = new GeneRange(Chromosomes.Plain(row.Text(1)), position, position);
            AddAll(genes, genes.SetAt(row, row.Text(0), locus), row, 3);
        }
    }

    public static bool IsSaigeLine(Row row) => row.Filled > 2 && row.Is(1, "var", "anno", "weight");

    /// <summary>Before version 1, a gene and its variants as chr:position_ref/alt, each perhaps with ;weight.</summary>
    public static bool IsOldSaigeLine(Row row) =>
        row.Filled > 1
        && row.Texts()[1..row.Filled].All(cell => cell.Contains('/') && VariantNames.IsSite(cell.Split(';')[0]));

    /// <summary>SAIGE's group file: a gene's variants on its var line, and their labels on its anno line.</summary>
    public static void ReadSaigeGroups(RowReader rows, GeneCollector genes)
    {
        bool isOld = !rows.Head.Exists(IsSaigeLine);
        rows.SkipTitles(row => isOld ? !IsOldSaigeLine(row) : !IsSaigeLine(row));
        while (rows.Read() is { } row)
        {
            if (!isOld && !IsSaigeLine(row))
            {
                throw rows.Error(row, $"expected a gene, then var, anno or weight, then its entries, but found {row}.");
            }

            GeneDefinition gene = genes.Gene(row, row.Text(0));
            if (isOld)
            {
                Array.ForEach(row.Texts()[1..row.Filled], cell => genes.AddVariant(gene, cell.Split(';')[0]));
            }
            else if (row.Is(1, "var"))
            {
                AddAll(genes, gene, row, 2);
            }
            else if (row.Is(1, "anno"))
            {
                gene.Labels.AddRange(
                    row.Texts()[2..row.Filled]
                        .SelectMany(cell => cell.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                );
            }
        }
    }

    private static void AddAll(GeneCollector genes, GeneDefinition gene, Row row, int firstField)
    {
        foreach (
            string id in row.Texts()
                .Skip(firstField)
                .SelectMany(cell => cell.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries))
                .Where(id => id != "NA")
        )
        {
            genes.AddVariant(gene, id);
        }
    }
}
