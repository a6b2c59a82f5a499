using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Runs;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Shards;

internal sealed class RowSorterTests
{
    [Test]
    public void SortsTraitByTraitWhetherOrNotItSpills(
        [Values] bool byInteraction,
        [Values(7, 1000, 1024, 5000, 100_000)] int rowsInMemory
    )
    {
        var random = new Random(3);
        PairRow[] rows =
        [
            .. Enumerable
                .Range(0, 5000)
                .Select(index =>
                    default(PairRow) with
                    {
                        Trait = 2 * random.Next(3),
                        Gene1 = index / 70,
                        Gene2 = index % 70,
                        LogPInteraction = index % 9 == 0 ? double.NaN : -random.Next(20),
                        LogPOverall = -random.Next(5),
                    }
                ),
        ];
        random.Shuffle(rows);
        using var scratch = new ScratchFolder();
        using var sorter = new RowSorter(
            byInteraction ? new RowOrder(PairColumns.Interaction, PairColumns.Overall) : RowOrder.ByGenes,
            scratch.Root,
            rowsInMemory
        );
        Array.ForEach(rows, row => sorter.Add(row));
        sorter.Sort();

        Assert.That(
            Directory.GetFileSystemEntries(scratch.Root),
            Is.Empty,
            "a killed process must leave no scratch file"
        );
        for (int trait = 0; trait < 6; trait++)
        {
            var taken = new List<PairRow>();
            while (sorter.TryTake(trait, out PairRow row))
            {
                taken.Add(row);
            }

            IEnumerable<PairRow> expected = rows.Where(row => row.Trait == trait)
                .OrderBy(row => (row.Gene1, row.Gene2));
            if (byInteraction)
            {
                expected = expected.OrderBy(row =>
                    (double.IsNaN(row.LogPInteraction), row.LogPInteraction, row.LogPOverall)
                );
            }

            Assert.That(taken.SequenceEqual(expected), $"trait {trait}");
        }
    }
}
