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
    /// <summary>
    /// A variant, a gene and a category a line. As in regenie, only four columns put a domain before the category.
    /// </summary>
    /// <returns>By the file's name for the gene, in the file's order.</returns>
    public static OrderedDictionary<string, List<Annotation>> ReadAnnotations(string path, InputLog log)
    {
        using var rows = new RowReader(path, log, fewestFields: 3, dropsRowNames: true);
        rows.SkipTitles(row => row.Filled < 3 || row.Is(0, [.. SetFormats.VariantWords, "id"]));
        // A fourth column of numbers holds weights.
        int field = rows.Width == 4 && 2 * rows.Head.Count(row => Cells.IsNumber(row[3])) <= rows.Head.Count ? 3 : 2;
        var categories = new HashSet<string>();
        var byGene = new OrderedDictionary<string, List<Annotation>>();
        long count = 0;
        while (rows.Read() is { } row)
        {
            string category = row.Text(field);
            if (row.Filled != rows.Width || row[0].IsEmpty || row[1].IsEmpty || category.Length == 0)
            {
                throw rows.Error(
                    row,
                    $"expected a variant, a gene and a category as on the other lines, but found {row}."
                );
            }

            // Millions of lines share a few categories.
            categories.Add(category);
            categories.TryGetValue(category, out string? shared);
            byGene.TryAdd(row.Text(1), []);
            byGene[row.Text(1)].Add(new Annotation(row.Text(0), shared!));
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
            char[] marks = line.Split(',', 2)[0].Contains(';') || row[1] is [';', ..] ? [',', ';'] : [','];
            string[] words = line.Split(marks, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
            if (words.Length < 2 || masks.Exists(mask => mask.Name == words[0]))
            {
                throw rows.Error(row, $"expected a new mask's name and its categories, but found {row}.");
            }

            masks.Add(new Mask(words[0], [.. words[1..]]));
        }

        return masks.Count > 0 ? masks : throw new InputException($"{path} holds no masks.");
    }
}
