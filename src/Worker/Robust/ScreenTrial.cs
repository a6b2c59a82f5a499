using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;
using Spa3G.Worker.Blocks;

namespace Spa3G.Worker.Robust;

/// <summary>
/// Screens every gene against a few, for planning. Linkage and skew can let tens of times the nominal share of pairs
/// through, and only a trial tells how many.
/// </summary>
public static class ScreenTrial
{
    private const int GenesPerColumn = 48;
    private const int FewestColumns = 24;
    private const int MostColumns = 64;
    private const double MostSeconds = 20;
    private const int RowsInJob = 512;
    private const int TraitsInJob = 16;

    /// <summary>For a scan without a screen.</summary>
    public static TrialResult None(TraitPlan plan) => new(new(0, plan.Cut, []), new(0, plan.FollowUpP, []));

    public static TrialResult Run(Study study, AxesFile file, TraitPlan[] plans, int threads)
    {
        List<Job> jobs = [];
        IEnumerable<int[]> groups = TriedTraits(study)
            .GroupBy(trait => study.Traits[trait].SampleSet)
            .SelectMany(ofSet => ofSet.Chunk(TraitsInJob));
        foreach (int[] traits in groups)
        {
            int set = study.Traits[traits[0]].SampleSet;
            int[] genes = [.. Enumerable.Range(0, study.Genes.Count).Where(gene => !file.Weights(set, gene).IsEmpty)];
            int[] columns = EvenSample.Of(genes, ColumnCount(genes.Length));
            jobs.AddRange(genes.Chunk(RowsInJob).Select(rows => new Job(set, traits, rows, columns)));
        }

        double columnBytes = new RobustCosts(study.SampleIds.Count, 0).ScreenBytes(ProductNorms.TileRows);
        int[][] kept = new int[jobs.Count][];
        int[][] hits = new int[jobs.Count][];
        Crew.For(threads, jobs.Count, () =>
        {
            var screen = new RobustScreen(file, SimdWidths.Best, columnBytes);
            return index => Try(screen, index);
        });
        long tests = jobs.Sum(job => job.Tests);
        return new TrialResult(
            new TrialPasses(tests, plans[0].Cut, [.. kept.SelectMany(genes => genes)]),
            new TrialPasses(tests, plans[0].FollowUpP, [.. hits.SelectMany(genes => genes)])
        );

        void Try(RobustScreen screen, int index)
        {
            Job job = jobs[index];
            TraitPlan plan = plans[job.Traits[0]];
            kept[index] = Passing(screen, job, plan.Cut);

            // Only a gene with a kept pair can have a hit.
            hits[index] = Passing(screen, job with { Rows = [.. kept[index].Distinct().Order()] }, plan.FollowUpP);
        }

        int[] Passing(RobustScreen screen, Job job, double cut)
        {
            if (job.Rows.Length == 0 || cut == 0)
            {
                return [];
            }

            List<int> genes = [];
            screen.Screen(
                job.SampleSet,
                job.Rows,
                Array.FindAll(job.Columns, column => column > job.Rows[0]),
                [.. job.Traits.Select(trait => file.Trait(trait).Response.Residual)],
                Math.Log(cut),
                survivor => genes.Add(survivor.Gene1),
                CancellationToken.None
            );
            return [.. genes];
        }
    }

    private static int ColumnCount(int genes) =>
        Math.Min(genes / 4, Math.Clamp(genes / GenesPerColumn, FewestColumns, MostColumns));

    // Evenly spaced, and few enough that planning stays short beside the scan.
    private static IEnumerable<int> TriedTraits(Study study)
    {
        const int axes = RobustCosts.UsualAxes;
        var costs = new RobustCosts(study.SampleIds.Count, 0) { Rates = Rates.Measured };
        int genes = study.Genes.Count;
        double seconds = genes * (costs.Packing(axes) + ColumnCount(genes) * costs.Screening(axes, axes) / 2);
        int stride = (int)Math.Min(study.Traits.Count, Math.Ceiling(study.Traits.Count * seconds / MostSeconds));
        return Enumerable.Range(0, study.Traits.Count).Where(trait => trait % stride == 0);
    }

    private sealed record Job(int SampleSet, int[] Traits, int[] Rows, int[] Columns)
    {
        public long Tests => Traits.Length * Rows.Sum(row => Columns.LongCount(column => column > row));
    }
}
