using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Tables;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>A table of samples by SNPs in any <see cref="TableCoding"/>, plain or as PLINK's .raw.</summary>
internal static class GenotypeTableReader
{
    public static HeldGenotypeFile Read(string path, InputOptions options, InputLog log)
    {
        using var rows = new RowReader(path, log, fewestFields: 2);

        bool byTassel = rows.Head.Exists(row => row.Is(0, "<Numeric>", "<Marker>"));
        int header = byTassel ? -1 : VariantRowsReader.FindHeader(rows, options.Pheno);
        return header >= 0
            ? VariantRowsReader.Read(rows, header, options, log)
            : ReadSamplesInRows(rows, options, byTassel, log);
    }

    private static HeldGenotypeFile ReadSamplesInRows(RowReader rows, InputOptions options, bool byTassel, InputLog log)
    {
        string path = rows.Path;
        var layout = new TableLayout(rows, null);
        if (layout.Header is null)
        {
            throw new InputException($"{path} has no header. Its first line must name the ID column and the SNPs.");
        }

        int idField = IdField(layout);
        int traitField = layout.Field("PAT") >= 0 ? layout.Field("PHENOTYPE") : -1;
        int[] fields =
        [
            .. Enumerable
                .Range(0, layout.Names.Length)
                .Where(field =>
                    field > traitField
                    && field != idField
                    && field != layout.FamilyField
                    && layout.Names[field].Length > 0
                    && !(traitField >= 0 && layout.Names[field].EndsWith("_HET", StringComparison.Ordinal))
                ),
        ];
        ILookup<bool, int> byRemark = fields.ToLookup(field =>
            layout.Body.Count > 1 && layout.Body.TrueForAll(row => IsWord(row[field]))
        );
        if (byRemark.Contains(false))
        {
            log.WarnOf(
                $"{path}: left out for holding words and not genotypes",
                "column",
                [.. byRemark[true].Select(field => layout.Names[field])]
            );
            fields = [.. byRemark[false]];
        }

        var coding = new TableCoding(path, layout.Body, fields, options, log);
        var ids = new List<SampleId>();
        var traits = new List<Row?>();
        var genotypes = new SampleRows();
        var marks = new DecimalMarks(';');
        double[] dosages = new double[fields.Length];
        bool passesOne = false;
        while (rows.Read() is { } row)
        {
            ids.Add(layout.Fits(row) ? layout.IdOf(row, idField) : throw layout.Misfit(row));
            for (int variant = 0; variant < fields.Length; variant++)
            {
                ReadOnlySpan<char> cell = row[fields[variant]];
                dosages[variant] = coding.TryRead(cell, out double dosage)
                    ? dosage
                    : throw rows.Error(
                        row,
                        $"SNP {Phrase.Quote(layout.Names[fields[variant]])} of sample "
                            + $"{Phrase.Quote(ids[^1].ToString())} is {Phrase.Quote(cell)}, "
                            + $"which is not {coding.Expected}."
                    );
                passesOne |= dosage > 1;
                marks.See(cell.Length > 1 ? cell : [], row.Line);
            }

            genotypes.Add(dosages);
            traits.Add(row.Select([Math.Max(traitField, 0)]));
            InputLimits.Check(ids.Count, InputLimits.Samples, "samples", path);
        }

        marks.Check(path, "the table");
        coding.Check();
        if (
            ids.Count > 3
            && layout.FamilyField < 0
            && ids.TrueForAll(id =>
                DosageCell.TryRead(id.Individual, out _) || id.Individual is "-1" or "A" or "H" or "B"
            )
        )
        {
            throw new InputException(
                $"{path}: the first column holds genotypes, not sample IDs. "
                    + "Samples are matched by ID and never by order, so add a column of IDs."
            );
        }

        log.Note($"{path} has a line a sample, with its ID in column {idField + 1}.");
        if (byTassel && !passesOne)
        {
            log.Note($"{path}: TASSEL's numeric genotypes run from 0 to 1, so they are doubled.");
            genotypes.Scale = 2;
        }

        var samples = new SampleIndex(path, ids);
        List<Variant> variants =
        [
            .. fields.Select(field => coding.Name(VariantOf(layout.Names[field], isRaw: traitField >= 0))),
        ];
        return new HeldGenotypeFile(
            samples,
            traitField < 0 ? null : PlinkText.Trait(samples, traits),
            variants,
            genotypes.Read
        );
    }

    // The IDs may follow R's row numbers, or stand anywhere under a heading such as "line".
    private static int IdField(TableLayout layout)
    {
        int named = Array.FindIndex(layout.Names, ColumnWords.NamesSamples);
        bool firstHasNoIds =
            layout.Names[0].Length == 0 || layout.Body.DistinctBy(row => row.Text(0)).Count() < layout.Body.Count;
        return
            layout.IndividualField == 0
            && named > 0
            && firstHasNoIds
            && layout.Body.Exists(row => !DosageCell.TryRead(row[named], out _))
            ? named
            : layout.IndividualField;
    }

    // Longer than any genotype's code.
    private static bool IsWord(ReadOnlySpan<char> cell) =>
        cell.Length > 3 && !Cells.IsNumber(cell) && !Cells.IsMissing(cell);

    /// <summary>A .raw file names its columns ID_A, or ID_A(/G), after the allele that is counted.</summary>
    private static Variant VariantOf(string name, bool isRaw)
    {
        int mark = isRaw ? name.LastIndexOf('_') : -1;
        string[] alleles = mark < 0 ? [""] : name[(mark + 1)..].TrimEnd(')').Split("(/");
        return new Variant(
            mark < 0 ? name : name[..mark],
            Chromosomes.Unknown,
            0,
            alleles[0],
            alleles.Length > 1 ? alleles[1] : ""
        );
    }
}
