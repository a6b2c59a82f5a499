using Spa3G.Coordinator.Input.Text;

namespace Spa3G.Coordinator.Input.Genes;

/// <summary>GTF and GFF3: nine fields a feature, from 1 and inclusive.</summary>
internal static class AnnotationFormats
{
    private const int TypeField = 2;
    private const int AttributeField = 8;

    /// <summary>The Sequence Ontology's accessions of gene, pseudogene and the usual kinds of gene.</summary>
    private static readonly string[] GeneAccessions =
    [
        "SO:0000704",
        "SO:0000336",
        "SO:0001217",
        "SO:0001263",
        "SO:0000111",
        "SO:0001265",
        "SO:0001267",
        "SO:0001268",
        "SO:0001272",
        "SO:0001637",
        "SO:0001641",
        "SO:0002127",
    ];

    /// <summary>A gene spans all features of its gene_id, so files without gene lines serve too.</summary>
    public static void ReadGtf(RowReader rows, GeneCollector genes)
    {
        foreach (Row row in Features(rows))
        {
            string id = Attribute(row, "gene_id", ' ')
                ?? throw rows.Error(
                    row,
                    "the feature has no gene_id, which GTF requires. If the file is GFF3, say --gene-format gff3."
                );
            if (id.Length == 0)
            {
                continue;
            }

            GeneRange range = genes.Range(row, 0, 3, 4);
            List<GeneRange> ranges = genes
                .Gene(row, Attribute(row, "gene_name", ' ') ?? Attribute(row, "gene", ' ') ?? id, id)
                .Ranges;
            int same = ranges.FindLastIndex(range.IsNear);
            if (same < 0)
            {
                ranges.Add(range);
            }
            else if (range.Start < ranges[same].Start || range.End > ranges[same].End)
            {
                ranges[same] = range with
                {
                    Start = Math.Min(range.Start, ranges[same].Start),
                    End = Math.Max(range.End, ranges[same].End),
                };
            }
        }
    }

    /// <summary>The features of type gene or pseudogene, or of a type that ends in _gene.</summary>
    public static void ReadGff3(RowReader rows, GeneCollector genes)
    {
        foreach (Row row in Features(rows))
        {
            // RefSeq names sequences by accession. A scaffold has a chromosome too, but not its coordinates.
            if (row.Is(TypeField, "region", "SO:0000001"))
            {
                string? chromosome = Value("genome") switch
                {
                    "chromosome" or null => Value("chromosome") ?? Value("linkage-group"),
                    "mitochondrion" => "MT",
                    _ => null,
                };
                if (chromosome is not (null or "Unknown"))
                {
                    genes.NameChromosome(row.Text(0), chromosome);
                }
            }

            if (
                row.Is(TypeField, "gene", "pseudogene")
                || row.Is(TypeField, GeneAccessions)
                || row[TypeField].EndsWith("_gene", StringComparison.OrdinalIgnoreCase)
            )
            {
                string? id = Value("gene_id") ?? Value("ID");
                string name = Value("Name")
                    ?? Value("gene_name")
                    ?? id
                    ?? throw rows.Error(
                        row,
                        "the gene has neither a Name nor an ID. If the file is GTF, say --gene-format gtf."
                    );
                genes.Gene(row, name, id).Ranges.Add(genes.Range(row, 0, 3, 4, escaped: true));
            }

            string? Value(string key) =>
                Attribute(row, key, '=') is { Length: > 0 } value
                    ? string.Concat(
                        Uri.UnescapeDataString(value).Select(letter => char.IsControl(letter) ? ' ' : letter)
                    )
                    : null;
        }
    }

    private static IEnumerable<Row> Features(RowReader rows)
    {
        int titles = 0;
        while (rows.ReadAny() is { } row && row[0] is not "##FASTA" && row[0] is not ['>', ..])
        {
            if (row.IsComment)
            {
                rows.PassOver(row);
                continue;
            }

            if (row.Count > AttributeField && !row.Is(3, "start") && !row[3].IsEmpty)
            {
                titles = RowReader.TitleLines;
                yield return row;
            }
            else if (titles >= RowReader.TitleLines || (row.Filled > 1 && row[3].ContainsAnyInRange('0', '9')))
            {
                throw rows.Error(row, $"expected nine fields with tabs between them, but found {row}.");
            }
            else
            {
                titles++;
            }
        }
    }

    /// <param name="quotes">Whether a semicolon within quotes belongs to the value, as in GTF.</param>
    private static int EndOfAttribute(ReadOnlySpan<char> text, bool quotes)
    {
        int open = quotes ? text.IndexOfAny('"', ';') : -1;
        int from = open >= 0 && text[open] == '"' ? open + 1 + text[(open + 1)..].IndexOf('"') : 0;
        int end = text[from..].IndexOf(';');
        return end < 0 ? text.Length : from + end;
    }

    private static string? Attribute(Row row, string key, char assignment)
    {
        ReadOnlySpan<char> rest = row[AttributeField];
        while (!rest.IsEmpty)
        {
            int end = EndOfAttribute(rest, quotes: assignment == ' ');
            ReadOnlySpan<char> attribute = rest[..end].Trim();
            rest = rest[Math.Min(end + 1, rest.Length)..];
            if (
                attribute.Length > key.Length
                && attribute[key.Length] == assignment
                && attribute.StartsWith(key, StringComparison.OrdinalIgnoreCase)
            )
            {
                return attribute[(key.Length + 1)..].Trim().Trim('"').ToString();
            }
        }

        return null;
    }
}
