using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Coordinator.Input.Traits;

/// <summary>A polygenic score. Each array has one value a sample, which is NaN where there is none.</summary>
/// <param name="Without">By chromosome, the score of all the others; empty if the file does not tell.</param>
internal sealed record Prediction(double[] Whole, Dictionary<string, double[]> Without)
{
    public Prediction Among(int[] samples) =>
        new(Subset.Of(Whole, samples), Without.ToDictionary(row => row.Key, row => Subset.Of(row.Value, samples)));
}

/// <summary>
/// One trait's file from regenie's step 1. A header names the samples as FID_IID, and each row holds their prediction
/// without one chromosome; or a single row, numbered 0, holds the whole prediction.
/// </summary>
internal static class RegeniePrediction
{
    private const string Corner = "FID_IID";

    /// <summary>A table of scores may begin with the same word, but its rows are samples.</summary>
    public static bool IsOne(string path)
    {
        using var rows = new RowReader(path, new InputLog(), separator: FieldSplitter.Blanks, lenient: true);
        return rows.Read() is { Count: > 2 } header
            && header.Is(0, Corner)
            && rows.Read() is { } first
            && first.Is(0, "0", "1");
    }

    /// <summary>For the genotyped samples.</summary>
    public static Prediction Read(string path, SampleIndex samples, InputLog log)
    {
        using var rows = new RowReader(path, log, fewestFields: 2);
        if (rows.Read() is not { } header || !header.Is(0, Corner))
        {
            throw new InputException(
                $"{path} does not start with {Corner}, as the predictions of regenie's step 1 do."
            );
        }

        int[] fields = FieldsOf(header, samples, rows);
        double[] sums = new double[header.Filled];
        Dictionary<string, double[]> without = [];
        while (rows.Read() is { } row)
        {
            double[] values = ValuesOf(row, header, rows);
            if (!without.TryAdd(row.Text(0), OfSamples(values, 1)))
            {
                throw rows.Error(row, $"chromosome {Phrase.Quote(row[0])} has a second row.");
            }

            Vectors.AddScaled(1, values, sums);
        }

        List<string> chromosomes = [.. without.Keys];
        bool isWhole = chromosomes is ["0"];
        if (!isWhole && chromosomes.Count < 2)
        {
            throw new InputException(
                $"{path} has {Phrase.Count(chromosomes.Count, "row")} of predictions, too few for one a "
                    + "chromosome. It is truncated."
            );
        }

        // Each chromosome's part is in every row but its own.
        string how = isWhole ? "read" : $"rebuilt from {chromosomes.Count} rows that each leave out a chromosome";
        log.Note($"{path}: the whole prediction of {Phrase.Count(sums.Length - 1, "sample")} is {how}.");
        return new Prediction(OfSamples(sums, Math.Max(1, chromosomes.Count - 1)), isWhole ? [] : without);

        double[] OfSamples(double[] values, int divisor) =>
            Array.ConvertAll(fields, field => field < 0 ? double.NaN : values[field] / divisor);
    }

    private static double[] ValuesOf(Row row, Row header, RowReader rows)
    {
        double[] values = new double[header.Filled];
        if (row.Count < values.Length || row.Filled > values.Length)
        {
            throw rows.Error(
                row,
                $"expected {Phrase.Count(values.Length - 1, "prediction")}, one a sample, but found "
                    + $"{Phrase.Number(row.Filled - 1)}."
            );
        }

        for (int field = 1; field < values.Length; field++)
        {
            values[field] =
                Cells.IsMissing(row[field]) ? double.NaN
                : Cells.TryNumber(row[field], out double value) ? value
                : throw rows.Error(
                    row,
                    $"the prediction of {Phrase.Quote(header[field])} is {Phrase.Quote(row[field])}, which is "
                        + "not a number."
                );
        }

        return values;
    }

    // For each genotyped sample; negative if the file lacks it.
    private static int[] FieldsOf(Row header, SampleIndex samples, RowReader rows)
    {
        Dictionary<string, int> byName = [];
        for (int field = 1; field < header.Filled; field++)
        {
            if (!byName.TryAdd(header.Text(field), field))
            {
                throw rows.Error(header, $"sample {Phrase.Quote(header[field])} is named twice.");
            }
        }

        int[] fields = [.. samples.Ids.Select(id => byName.GetValueOrDefault(id.Joined, -1))];
        if (!samples.UsesFamilies)
        {
            MatchWithoutFamilies(byName, samples, fields);
        }

        MatchRespelt(byName, samples, fields);
        if (
            fields.Where(field => field >= 0).CountBy(field => field).FirstOrDefault(uses => uses.Value > 1) is
            { Value: > 1 } shared
        )
        {
            throw rows.Error(
                header,
                $"{Phrase.Quote(header[shared.Key])} could be either of two samples of {samples.Path}."
            );
        }

        return fields.Max() >= 0
            ? fields
            : throw rows.Error(
                header,
                $"none of its samples, such as {Phrase.Quote(header[1])}, is in {samples.Path}, "
                    + $"whose first would be {Phrase.Quote(samples.Ids[0].Joined)}."
            );
    }

    // R and spreadsheets respell the IDs of the table from which regenie took them.
    private static void MatchRespelt(Dictionary<string, int> byName, SampleIndex samples, int[] fields)
    {
        HashSet<int> taken = [.. fields];
        foreach ((string name, int field) in byName.Where(entry => !taken.Contains(entry.Value)))
        {
            // The name is IID_IID or 0_IID where there are no families.
            string half = name[..(name.Length / 2)];
            int sample = samples.UsesFamilies
                ? SampleIndex.None
                : samples.Locate(name == $"{half}_{half}" ? half : name);
            if (sample >= 0 && fields[sample] < 0)
            {
                fields[sample] = field;
            }
        }
    }

    // A VCF or a BGEN file names a sample by FID_IID, or by its IID alone, which is then what ends just one name.
    private static void MatchWithoutFamilies(Dictionary<string, int> byName, SampleIndex samples, int[] fields)
    {
        HashSet<int> taken = [.. fields];
        Dictionary<string, int> byEnding = [];
        foreach ((string name, int field) in byName.Where(entry => !taken.Contains(entry.Value)))
        {
            foreach ((int place, _) in name.Index().Where(letter => letter.Item == '_'))
            {
                string ending = name[(place + 1)..];
                byEnding[ending] = byEnding.ContainsKey(ending) ? -1 : field;
            }
        }

        foreach ((int sample, SampleId id) in samples.Ids.Index().Where(entry => fields[entry.Index] < 0))
        {
            fields[sample] = byName.GetValueOrDefault(id.Individual, byEnding.GetValueOrDefault(id.Individual, -1));
        }
    }
}
