using System.Runtime.CompilerServices;
using Parquet;
using Parquet.Schema;
using Spa3G.Shared.Studies;
using static Spa3G.Shared.Runs.ShardColumns;

namespace Spa3G.Shared.Runs;

/// <summary>Turns a shard's columns back into rows.</summary>
internal sealed class ShardReader(ParquetRowGroupReader group)
{
    private static readonly ConditionalWeakTable<Study, Indices> IndicesByStudy = [];

    private readonly int count = (int)group.RowCount;

    public static PairRow[] Read(Stream stream, int rowCount, Study study)
    {
        var rows = new PairRow[rowCount];
        Indices indices = IndicesByStudy.GetValue(study, study => new Indices(
            Index(study.Traits.Select(trait => trait.Name)), Index(study.Genes.Select(gene => gene.Name)), Index(StatusNames)));
        ParquetReader file = ParquetReader.CreateAsync(stream).GetAwaiter().GetResult();
        for (int index = 0, start = 0; index < file.RowGroupCount; index++)
        {
            using ParquetRowGroupReader group = file.OpenRowGroupReader(index);
            new ShardReader(group).ReadColumns(rows.AsSpan(start), indices);
            start += (int)group.RowCount;
        }

        return rows;
    }

    private static Dictionary<string, int> Index(IEnumerable<string> names)
    {
        var indices = new Dictionary<string, int>();
        foreach (string name in names)
        {
            indices.Add(name, indices.Count);
        }

        return indices;
    }

    private void ReadColumns(Span<PairRow> rows, Indices indices)
    {
        int[] trait = Named(ShardColumns.Trait, indices.Traits), gene1 = Named(Gene1, indices.Genes), gene2 = Named(Gene2, indices.Genes);
        int[] snps1 = Counts(Snps1), snps2 = Counts(Snps2), shared = Counts(SharedSnps), status = Named(Status, indices.Statuses);
        double[] maxR2 = Numbers(MaxR2), score = Numbers(Score), scale = Numbers(Scale), df = Numbers(Df);
        double[] overall = Numbers(Overall), overallPaper = Numbers(OverallPaper);
        double[] interaction = Numbers(Interaction), interactionPaper = Numbers(InteractionPaper);
        double[] sigma2 = Numbers(Sigma2), tau1 = Numbers(Tau1), tau2 = Numbers(Tau2), tau3 = Numbers(Tau3);
        for (int i = 0; i < count; i++)
        {
            rows[i] = new PairRow(
                trait[i], gene1[i], gene2[i], snps1[i], snps2[i], shared[i], maxR2[i], score[i], scale[i], df[i],
                FromNegLog10(overall[i]), FromNegLog10(overallPaper[i]), FromNegLog10(interaction[i]), FromNegLog10(interactionPaper[i]),
                sigma2[i], tau1[i], tau2[i], tau3[i], (PairStatus)status[i]);
        }
    }

    private int[] Named(DataField field, Dictionary<string, int> indices)
    {
        string?[] names = new string?[count];
        group.ReadAsync(field, names.AsMemory()).AsTask().GetAwaiter().GetResult();
        int[] values = new int[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = indices[names[i]!];
        }

        return values;
    }

    private int[] Counts(DataField field)
    {
        int[] values = new int[count];
        group.ReadAsync<int>(field, values.AsMemory()).AsTask().GetAwaiter().GetResult();
        return values;
    }

    private double[] Numbers(DataField field)
    {
        double[] present = new double[count], values = new double[count];
        int[] defined = new int[count];
        group.ReadRawAsync<double>(field, present, defined, null, default).AsTask().GetAwaiter().GetResult();
        for (int i = 0, next = 0; i < count; i++)
        {
            values[i] = defined[i] == 1 ? present[next++] : double.NaN;
        }

        return values;
    }

    private sealed record Indices(Dictionary<string, int> Traits, Dictionary<string, int> Genes, Dictionary<string, int> Statuses);
}
