using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>A genotype table with a line a SNP: HapMap, or dosages under a header of sample IDs.</summary>
internal static class VariantRowsReader
{
    private static readonly string[] AnnotationWords =
    [
        "cm",
        "(C)M",
        "ref",
        "alt",
        "counted",
        "a1",
        "a2",
        "allele",
        "alleles",
        "allele1",
        "allele2",
        "strand",
    ];

    /// <summary>The header's place among the first rows; -1 if the table has a line a sample.</summary>
    /// <param name="traits">The table of traits, whose IDs tell which way round this one lies.</param>
    public static int FindHeader(RowReader rows, string? traits)
    {
        int found = rows.Head.FindIndex(row =>
            row.Filled > 2 && row.Count >= rows.Width - 1 && (!row.IsComment || row[0].Length > 1)
        );
        if (found < 0 || rows.Head[found].Find("IID") >= 0)
        {
            return -1;
        }

        Row header = rows.Head[found];
        if (HapMapCalls.IsHeader(header))
        {
            return found;
        }

        HashSet<string> ids = traits is null ? [] : PossibleIds(traits);
        List<Row> body = rows.Head[(found + 1)..];
        double across = header.Texts().Skip(1).Count(ids.Contains) / (header.Count - 1.0);
        double down =
            body.Count(row => ids.Contains(row.Text(0)) || ids.Contains(row.Text(1))) / (double)Math.Max(1, body.Count);
        bool saysSo = header.Is(0, VariantColumns.IdWords) || VariantColumns.Of(header, 0).Places;
        bool transposed = down == 0 ? saysSo || across > 0.1 : saysSo && across >= down;
        return transposed ? found : -1;
    }

    public static HeldGenotypeFile Read(RowReader rows, int headerRow, InputOptions options, InputLog log)
    {
        rows.SkipTo(headerRow);
        Row header = rows.ReadAny()!;
        bool isHapMap = HapMapCalls.IsHeader(header);
        int shift = !isHapMap && header.Count == rows.Width - 1 ? 1 : 0;
        VariantColumns columns = isHapMap ? new VariantColumns(0, 2, 3) : VariantColumns.Of(header, shift);
        int first = isHapMap ? HapMapCalls.FixedFields : FirstSample(header, columns, shift);
        if (first - shift >= header.Filled)
        {
            throw rows.Error(header, "no sample follows the SNP's name and position. Put those columns first.");
        }

        InputLimits.Check(header.Count, InputLimits.Samples, "samples", rows.Path);
        var samples = new SampleIndex(
            rows.Path,
            [.. header.Texts()[(first - shift)..header.Filled].Select(name => new SampleId(null, name, header.Line))]
        );
        log.Note(
            $"{rows.Path} is read as {(isHapMap ? "HapMap" : "dosages")}, with a line a SNP and a column a sample."
        );

        var variants = new List<Variant>();
        var genotypes = new SampleRows();
        var marks = new DecimalMarks(';');
        double[] dosages = new double[samples.Ids.Count];
        int width = first + dosages.Length;
        var coding = new TableCoding(
            rows.Path,
            isHapMap ? [] : rows.Head.Skip(headerRow + 1).Where(row => !row.IsComment),
            [.. Enumerable.Range(first, dosages.Length)],
            isHapMap ? new InputOptions() : options,
            log
        );

        // Only PLINK's .traw says which allele its dosages count.
        (int counted, int other) = (header.Find("counted"), header.Find("alt"));
        while (rows.Read() is { } row)
        {
            if (row.Count < width || row.Filled > width)
            {
                throw rows.Error(
                    row,
                    $"{Phrase.Count(row.Count, "field")}, where the table has {Phrase.Number(width)}. "
                        + "The file is truncated, or a value holds the separator."
                );
            }

            Variant variant = coding.Name(columns.Read(rows, row));
            if (counted >= 0 && other >= 0)
            {
                variant = variant with
                {
                    CountedAllele = row.Text(counted + shift),
                    OtherAllele = row.Text(other + shift),
                };
            }

            int bad = isHapMap
                ? HapMapCalls.Decode(row, dosages, ref variant)
                : DecodeDosages(row, first, dosages, marks, coding);
            if (bad >= 0)
            {
                string expected = isHapMap
                    ? "a HapMap genotype such as AG or R. Correct it, or write NN for a missing call"
                    : coding.Expected;
                throw rows.Error(
                    row,
                    $"SNP {Phrase.Quote(row[columns.Id])} of sample {Phrase.Quote(samples.Ids[bad].Individual)} "
                        + $"is {Phrase.Quote(row[first + bad])}, which is not {expected}."
                );
            }

            variants.Add(variant);
            genotypes.Add(dosages);
        }

        marks.Check(rows.Path, "the table");
        coding.Check();
        return new HeldGenotypeFile(samples, null, variants, genotypes.ReadRow);
    }

    private static int FirstSample(Row header, VariantColumns columns, int shift)
    {
        int first = 1 + Math.Max(columns.Id, Math.Max(columns.Chromosome, columns.Position));

        // A1 may be a sample too, but alleles are listed only where positions are.
        while (header.Is(first - shift, AnnotationWords) && (columns.Places || !header.Is(first - shift, "a1", "a2")))
        {
            first++;
        }

        return first;
    }

    private static int DecodeDosages(Row row, int first, Span<double> dosages, DecimalMarks marks, TableCoding coding)
    {
        for (int sample = 0; sample < dosages.Length; sample++)
        {
            if (!coding.TryRead(row[first + sample], out dosages[sample]))
            {
                return sample;
            }

            marks.See(row[first + sample], row.Line);
        }

        return -1;
    }

    /// <summary>The first row and the first columns of a table, less what could be a genotype.</summary>
    private static HashSet<string> PossibleIds(string path)
    {
        const int leadingColumns = 3;
        using var rows = new RowReader(path, new InputLog(), fewestFields: 2, lenient: true);
        HashSet<string> ids = [.. rows.Head.Take(1).SelectMany(row => row.Texts())];
        while (rows.Read() is { } row)
        {
            ids.UnionWith(Enumerable.Range(0, leadingColumns).Select(row.Text));
        }

        ids.RemoveWhere(id => DosageCell.TryRead(id, out _));
        return ids;
    }
}
