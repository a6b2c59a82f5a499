using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Input.Genes;

/// <summary>A named choice among the categories of variants.</summary>
internal sealed record Mask(string Name, HashSet<string> Categories);

/// <summary>A variant's category in one gene.</summary>
internal sealed record Annotation(string Variant, string Category)
{
    /// <summary>regenie's category for a variant of a set that the annotations do not list.</summary>
    public const string None = "NULL";
}

/// <summary>regenie's annotation and mask files.</summary>
internal static class MaskFiles
{
    private static readonly string[] CategoryWords = ["category", "annotation", "anno", "consequence"];

    /// <summary>A variant, a gene and a category a line.</summary>
    /// <param name="masks">Null without a mask file.</param>
    /// <returns>By the file's name for the gene, in the file's order.</returns>
    public static OrderedDictionary<string, List<Annotation>> ReadAnnotations(
        string path,
        List<Mask>? masks,
        InputLog log
    )
    {
        using var rows = new RowReader(path, log, fewestFields: 3, dropsRowNames: true);
        int width = Separators.Commonest([.. rows.Head.Where(row => !row.IsComment).Select(row => row.Filled)]);
        Row? header = rows.Head.Find(row => SetFormats.NamesSetColumns(row) && row.Find(CategoryWords) >= 0);
        (int variant, int gene, int field) = header is null
            ? (0, 1, CategoryField(rows.Head, width, masks))
            : (header.Find(SetFormats.VariantWords), header.Find(SetFormats.GeneWords), header.Find(CategoryWords));
        rows.SkipTitles(row => row.Filled < 3 || row.Is(variant, [.. SetFormats.VariantWords, "id"]));
        var categories = new HashSet<string>();
        var byGene = new OrderedDictionary<string, List<Annotation>>();
        long count = 0;
        while (rows.Read() is { } row)
        {
            string category = row.Text(field);
            if (row.Filled != width || row[variant].IsEmpty || row[gene].IsEmpty || category.Length == 0)
            {
                throw rows.Error(
                    row,
                    $"expected a variant, a gene and a category as on the other lines, but found {row}."
                );
            }

            // Millions of lines share a few categories.
            categories.Add(category);
            categories.TryGetValue(category, out string? shared);
            byGene.TryAdd(row.Text(gene), []);
            byGene[row.Text(gene)].Add(new Annotation(row.Text(variant), shared!));
            InputLimits.Check(++count, InputLimits.Memberships, "annotations", path);
        }

        log.Note(
            $"{path}: {Phrase.Count(count, "annotation")} in {Phrase.Count(byGene.Count, "gene")}; "
                + $"the categories, in column {field + 1}, are {Phrase.List(categories)}."
        );
        return count > 0 ? byGene : throw new InputException($"{path} holds no annotations.");
    }

    /// <summary>
    /// A name, and its categories joined by commas. A category may hold a semicolon, as ANNOVAR's do.
    /// </summary>
    public static List<Mask> ReadMasks(string path, InputLog log)
    {
        using var rows = new RowReader(path, log, separator: FieldSplitter.Blanks);
        var masks = new List<Mask>();
        while (rows.Read() is { } row)
        {
            string line = string.Join(',', row.Texts()).Replace('"', ',');
            // Only a spreadsheet puts a semicolon after the name, and then between all its cells.
            char[] marks =
                line.Split(',', '\t')[0].Contains(';') || row[1] is [';', ..] ? [',', '\t', ';'] : [',', '\t'];
            string[] words = line.Split(marks, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
            // An empty row of a spreadsheet, or a title.
            if (words.Length == 0 || (words.Length == 1 && masks.Count == 0))
            {
                continue;
            }

            if (words.Length < 2 || masks.Exists(mask => mask.Name == words[0]))
            {
                throw rows.Error(row, $"expected a new mask's name and its categories, but found {row}.");
            }

            masks.Add(new Mask(words[0], [.. words[1..]]));
        }

        return masks.Count > 0 ? masks : throw new InputException($"{path} holds no masks.");
    }

    // As in regenie, only four columns put a domain before the category. But a fourth may be a weight or a remark.
    private static int CategoryField(List<Row> head, int width, List<Mask>? masks)
    {
        string[] named = [.. masks?.SelectMany(mask => mask.Categories) ?? []];
        bool isWeight = 2 * head.Count(row => Cells.IsNumber(row[3])) > head.Count;
        bool isRemark = head.Exists(row => row.Is(2, named)) && !head.Exists(row => row.Is(3, named));
        return width == 4 && !isWeight && !isRemark ? 3 : 2;
    }
}
