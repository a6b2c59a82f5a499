using Parquet;
using Parquet.Schema;
using Spa3G.Shared.Studies;
using static Spa3G.Shared.Runs.ShardColumns;

namespace Spa3G.Shared.Runs;

/// <summary>Turns rows into Parquet columns, one row group at a time.</summary>
internal sealed class ShardWriter(PairRow[] rows, Study study)
{
    // A group stays in the processor's cache while its 22 columns are drawn from it.
    private const int GroupRows = 1 << 13;

    private readonly ReadOnlyMemory<char>[] texts = new ReadOnlyMemory<char>[Math.Min(rows.Length, GroupRows)];
    private readonly int[] integers = new int[Math.Min(rows.Length, GroupRows)];
    private readonly double[] numbers = new double[Math.Min(rows.Length, GroupRows)];
    private ParquetRowGroupWriter group = null!;
    private int start, count;

    private delegate T Cell<T>(in PairRow row);

    public void Write(Stream stream, IReadOnlyList<TraitSample> samples, ShardStamp stamp)
    {
        var options = new ParquetOptions { CompressionMethod = CompressionMethod.Snappy };
        foreach (DataField field in (DataField[])[ShardColumns.Trait, Gene1, Gene2, Chromosome1, Chromosome2, Status])
        {
            options.ColumnEncodingHints[field.Name] = EncodingHint.Dictionary;
        }

        ParquetWriter file = ParquetWriter.CreateAsync(Schema, stream, options).GetAwaiter().GetResult();
        file.CustomMetadata = new Dictionary<string, string> { [ShardSamples.Key] = ShardSamples.Encode(samples), [ShardStamp.Key] = stamp.UnsealedText };
        for (start = 0; start < rows.Length; start += count)
        {
            count = Math.Min(GroupRows, rows.Length - start);
            using (group = file.CreateRowGroup())
            {
                WriteColumns();
            }
        }

        file.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    private void WriteColumns()
    {
        Text(ShardColumns.Trait, (in row) => study.Traits[row.Trait].Name);
        Text(Gene1, (in row) => study.Genes[row.Gene1].Name);
        Text(Gene2, (in row) => study.Genes[row.Gene2].Name);
        Text(Chromosome1, (in row) => study.Genes[row.Gene1].Chromosome);
        Text(Chromosome2, (in row) => study.Genes[row.Gene2].Chromosome);
        Count(Snps1, (in row) => row.Snps1);
        Count(Snps2, (in row) => row.Snps2);
        Count(SharedSnps, (in row) => row.SharedSnps);
        Number(MaxR2, (in row) => row.MaxR2);
        Count(Samples, (in row) => study.Traits[row.Trait].Values.Length);
        Number(Score, (in row) => row.Score);
        Number(Scale, (in row) => row.Scale);
        Number(Df, (in row) => row.Df);
        Number(Overall, (in row) => ToNegLog10(row.LogPOverall));
        Number(OverallPaper, (in row) => ToNegLog10(row.LogPOverallPaper));
        Number(Interaction, (in row) => ToNegLog10(row.LogPInteraction));
        Number(InteractionPaper, (in row) => ToNegLog10(row.LogPInteractionPaper));
        Number(Sigma2, (in row) => row.Sigma2);
        Number(Tau1, (in row) => row.Tau1);
        Number(Tau2, (in row) => row.Tau2);
        Number(Tau3, (in row) => row.Tau3);
        Text(Status, (in row) => StatusNames[(int)row.Status]);
    }

    private void Text(DataField field, Cell<string?> cell)
    {
        int present = 0;
        for (int i = 0; i < count; i++)
        {
            string? text = cell(rows[start + i]);
            texts[present] = text.AsMemory();
            present += integers[i] = text is null ? 0 : 1;
        }

        Write(field, texts, present);
    }

    private void Count(DataField field, Cell<int> cell)
    {
        for (int i = 0; i < count; i++)
        {
            integers[i] = cell(rows[start + i]);
        }

        Write(field, integers, count);
    }

    private void Number(DataField field, Cell<double> cell)
    {
        int present = 0;
        for (int i = 0; i < count; i++)
        {
            numbers[present] = cell(rows[start + i]);
            present += integers[i] = double.IsNaN(numbers[present]) ? 0 : 1;
        }

        Write(field, numbers, present);
    }

    // For a nullable column, the integers say which rows have a value.
    private void Write<T>(DataField field, T[] values, int present)
        where T : struct
    {
        ReadOnlyMemory<int>? defined = null;
        if (field.IsNullable)
        {
            defined = new ReadOnlyMemory<int>(integers, 0, count);
        }

        group.WriteAllPartsAsync(field, new ReadOnlyMemory<T>(values, 0, present), defined, null, default).GetAwaiter().GetResult();
    }
}
