using System.Runtime.CompilerServices;
using Parquet;
using Parquet.Schema;
using Spa3G.Shared.Studies;
using static Spa3G.Shared.Runs.ShardColumns;

namespace Spa3G.Shared.Runs;

/// <summary>Turns a shard's columns back into rows, one row group at a time.</summary>
internal sealed class ShardReader(int rowCount, Study study)
{
    private static readonly ConditionalWeakTable<Study, Indices> IndicesByStudy = [];

    private readonly Indices indices = IndicesByStudy.GetValue(study, study => new Indices(
        Index(study.Traits.Select(trait => trait.Name)), Index(study.Genes.Select(gene => gene.Name)), Index(StatusNames)));

    // One buffer a column, used again for each row group.
    private readonly Dictionary<string, Array> buffers = [];
    private ParquetRowGroupReader group = null!;
    private int count;

    public PairRow[] Read(Stream stream)
    {
        var rows = new PairRow[rowCount];
        ParquetReader file = ParquetReader.CreateAsync(stream).GetAwaiter().GetResult();
        for (int index = 0, start = 0; index < file.RowGroupCount; index++, start += count)
        {
            using (group = file.OpenRowGroupReader(index))
            {
                count = (int)group.RowCount;
                ReadColumns(rows, start);
            }
        }

        return rows;
    }

    private static Dictionary<string, int> Index(IEnumerable<string> names)
    {
        var indices = new Dictionary<string, int>();
        foreach (string name in names)
        {
            indices.TryAdd(name, indices.Count);
        }

        return indices;
    }

    private void ReadColumns(PairRow[] rows, int start)
    {
        int[] trait = Named(ShardColumns.Trait, indices.Traits), gene1 = Named(Gene1, indices.Genes), gene2 = Named(Gene2, indices.Genes);
        int[] snps1 = Counts(Snps1), snps2 = Counts(Snps2), shared = Counts(SharedSnps), status = Named(Status, indices.Statuses);
        double[] maxR2 = Numbers(MaxR2), score = Numbers(Score), scale = Numbers(Scale), df = Numbers(Df);
        double[] overall = Numbers(Overall), overallPaper = Numbers(OverallPaper);
        double[] interaction = Numbers(Interaction), interactionPaper = Numbers(InteractionPaper);
        double[] sigma2 = Numbers(Sigma2), tau1 = Numbers(Tau1), tau2 = Numbers(Tau2), tau3 = Numbers(Tau3);
        for (int i = 0; i < count; i++)
        {
            rows[start + i] = new PairRow(
                trait[i], gene1[i], gene2[i], snps1[i], snps2[i], shared[i], maxR2[i], score[i], scale[i], df[i],
                FromNegLog10(overall[i]), FromNegLog10(overallPaper[i]), FromNegLog10(interaction[i]), FromNegLog10(interactionPaper[i]),
                sigma2[i], tau1[i], tau2[i], tau3[i], (PairStatus)status[i]);
        }
    }

    private int[] Named(DataField field, Dictionary<string, int> indices)
    {
        ReadOnlyMemory<char>[] names = Buffer<ReadOnlyMemory<char>>("names");
        Read(field, names, defined: null);
        int[] values = Buffer<int>(field.Name);
        Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> lookup = indices.GetAlternateLookup<ReadOnlySpan<char>>();
        for (int i = 0; i < count; i++)
        {
            values[i] = i > 0 && names[i].Span.SequenceEqual(names[i - 1].Span) ? values[i - 1] : lookup[names[i].Span];
        }

        return values;
    }

    private int[] Counts(DataField field)
    {
        int[] values = Buffer<int>(field.Name);
        Read(field, values, defined: null);
        return values;
    }

    private double[] Numbers(DataField field)
    {
        double[] present = Buffer<double>("present"), values = Buffer<double>(field.Name);
        int[] defined = Buffer<int>("defined");
        Read(field, present, new Memory<int>(defined, 0, count));
        for (int i = 0, next = 0; i < count; i++)
        {
            values[i] = defined[i] == 1 ? present[next++] : double.NaN;
        }

        return values;
    }

    private T[] Buffer<T>(string name) => (T[])(buffers.TryGetValue(name, out Array? buffer) && buffer.Length >= count ? buffer : buffers[name] = new T[count]);

    private void Read<T>(DataField field, T[] values, Memory<int>? defined)
        where T : struct =>
        group.ReadRawAsync(field, new Memory<T>(values, 0, count), defined, null, default).AsTask().GetAwaiter().GetResult();

    private sealed record Indices(Dictionary<string, int> Traits, Dictionary<string, int> Genes, Dictionary<string, int> Statuses);
}
