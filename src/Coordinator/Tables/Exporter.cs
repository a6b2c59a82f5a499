using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Tables;

/// <summary>Writes every kept row as TSV, by trait, gene1 and gene2.</summary>
internal static class Exporter
{
    public static void Write(FinishedRun run, Stream output, int threads, bool withEffects = false)
    {
        if (withEffects && !run.Test.TestsTags)
        {
            throw new InputException(
                "--effects needs the SNP pairs of --screen omnibus, "
                    + $"and {run.Folder.Root} is a scan with --screen {run.Test.Name}."
            );
        }

        EffectColumns? effects = withEffects ? new(run) : null;
        var table = new TsvWriter(output);
        var columns = new PairCellWriter(run.Study, PairColumns.Where(column => !column.OfHitsAlone));
        table.Header(effects is null ? columns.Header : $"{columns.Header} {EffectColumns.Header}");
        foreach (List<int> batches in InterleavedBatches(run.Plan))
        {
            using var sorter = run.NewSorter(RowOrder.ByGenes);
            foreach (int batch in batches)
            {
                run.ReadBatch(batch, threads, withVerdicts: false, rows =>
                {
                    foreach (ref readonly PairRow row in rows)
                    {
                        sorter.Add(row);
                    }
                });
            }

            sorter.Sort();
            while (sorter.TryTake(int.MaxValue, out PairRow row))
            {
                columns.Write(table, row);
                effects?.Write(table, row);
                table.EndRow();
            }
        }

        table.Flush();
    }

    /// <summary>
    /// The smallest groups of batches that can be sorted apart, in trait order. It keeps the scratch file small.
    /// </summary>
    private static List<List<int>> InterleavedBatches(ScanPlan plan)
    {
        var groups = new List<List<int>>();
        int lastTrait = -1;
        foreach (int batch in Enumerable.Range(0, plan.Batches.Count).OrderBy(batch => plan.Batches[batch].Traits[0]))
        {
            int[] traits = plan.Batches[batch].Traits;
            if (traits[0] > lastTrait)
            {
                groups.Add([]);
            }

            groups[^1].Add(batch);
            lastTrait = Math.Max(lastTrait, traits[^1]);
        }

        return groups;
    }
}
