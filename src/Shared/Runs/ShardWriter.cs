using Parquet;
using Parquet.Schema;
using Spa3G.Shared.Studies;
using static Spa3G.Shared.Runs.ShardColumns;

namespace Spa3G.Shared.Runs;

/// <summary>Turns rows into Parquet columns, one row group at a time.</summary>
internal sealed class ShardWriter(ParquetRowGroupWriter group, PairRow[] rows, int start, int count)
{
    private const int GroupRows = 1 << 16;

    private readonly string?[] texts = new string?[count];
    private readonly int[] integers = new int[count];
    private readonly double[] numbers = new double[count];

    private delegate T Cell<T>(in PairRow row);

    public static void Write(Stream stream, BlockResult result, ShardStamp stamp, Study study)
    {
        var options = new ParquetOptions { CompressionMethod = CompressionMethod.Snappy };
        ParquetWriter file = ParquetWriter.CreateAsync(Schema, stream, options).GetAwaiter().GetResult();
        file.CustomMetadata = new Dictionary<string, string>
        {
            [ShardSamples.Key] = ShardSamples.Encode(result.Samples),
            [ShardStamp.Key] = stamp.UnsealedText,
        };
        for (int start = 0; start < result.Rows.Length; start += GroupRows)
        {
            using ParquetRowGroupWriter group = file.CreateRowGroup();
            new ShardWriter(group, result.Rows, start, Math.Min(GroupRows, result.Rows.Length - start)).WriteColumns(study);
        }

        file.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    private void WriteColumns(Study study)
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
        for (int i = 0; i < count; i++)
        {
            texts[i] = cell(rows[start + i]);
        }

        group.WriteAsync(field, texts).GetAwaiter().GetResult();
    }

    private void Count(DataField field, Cell<int> cell)
    {
        for (int i = 0; i < count; i++)
        {
            integers[i] = cell(rows[start + i]);
        }

        group.WriteAsync<int>(field, (ReadOnlyMemory<int>)integers).GetAwaiter().GetResult();
    }

    private void Number(DataField field, Cell<double> cell)
    {
        int present = 0;
        for (int i = 0; i < count; i++)
        {
            numbers[present] = cell(rows[start + i]);
            integers[i] = double.IsNaN(numbers[present]) ? 0 : 1;
            present += integers[i];
        }

        group.WriteAllPartsAsync<double>(field, numbers.AsMemory(0, present), integers, null, default).GetAwaiter().GetResult();
    }
}
