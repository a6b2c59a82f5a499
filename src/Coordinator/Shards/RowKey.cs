using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Shards;

/// <summary>By trait, then by up to two p-values (best first, NA last), then by gene1 and gene2.</summary>
internal sealed record RowOrder(PColumn? First, PColumn? Second)
{
    public static readonly RowOrder ByGenes = new(null, null);
}

/// <summary>A row's place in a total order, so that no result depends on how the rows were cut into blocks.</summary>
/// <param name="Source">Where the row is held; it takes no part in the order.</param>
internal readonly record struct RowKey(int Trait, int Source, double First, double Second, long Genes)
{
    public static RowKey Of(in PairRow row, RowOrder order, int source = 0)
    {
        long genes = ((long)row.Gene1 << 32) | (uint)row.Gene2;
        return new RowKey(row.Trait, source, Key(order.First, row), Key(order.Second, row), genes);
    }

    public static int Compare(RowKey a, RowKey b) =>
        a.Trait != b.Trait ? a.Trait - b.Trait
        : a.First != b.First ? (a.First < b.First ? -1 : 1)
        : a.Second != b.Second ? (a.Second < b.Second ? -1 : 1)
        : a.Genes.CompareTo(b.Genes);

    private static double Key(PColumn? column, in PairRow row)
    {
        double logP = column is null ? 0 : column.Read(row);
        return double.IsNaN(logP) ? double.MaxValue : logP;
    }
}
