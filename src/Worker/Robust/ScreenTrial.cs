using System.Diagnostics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Worker.Robust;

/// <summary>
/// Screens every gene against a few, for planning. Linkage and skew can let tens of times the nominal share of pairs
/// through, and only a trial tells how many. It is timed too.
/// </summary>
public static class ScreenTrial
{
    private const int GenesPerColumn = 48;
    private const int FewestColumns = 24;
    private const int MostColumns = 64;
    private const double MostSeconds = 20;
    private const int RowsInJob = 512;
    private const int TraitsInJob = 16;
    private const int WarmingRows = 2;

    /// <summary>For a scan without a screen. The omnibus test must fit every pair to know which it keeps.</summary>
    public static TrialResult None(TraitPlan plan) =>
        new(new(0, plan.Omnibus is null ? plan.Cut : 1, []), new(0, plan.FollowUpP, []), null);

    /// <param name="plans">Each trait's cuts.</param>
    /// <param name="costs">Of the largest sample set.</param>
    /// <param name="shuffles">How many shuffles of each trait's residual to try in its place; 0 for itself.</param>
    public static TrialResult Run(
        AxesTest test,
        Study study,
        AxesFile file,
        TraitPlan[] plans,
        RobustCosts costs,
        int threads,
        int shuffles = 0
    )
    {
        List<Job> jobs = [];
        IEnumerable<int[]> groups = TriedTraits(study, costs)
            .Where(trait => test.Screens(plans[trait]))
            .SelectMany(trait => Enumerable.Repeat(trait, Math.Max(1, shuffles)))
            .GroupBy(trait => study.Traits[trait].SampleSet)
            .SelectMany(ofSet => ofSet.Chunk(TraitsInJob));
        foreach (int[] traits in groups)
        {
            int set = study.Traits[traits[0]].SampleSet;
            int[] genes = [.. Enumerable.Range(0, study.Genes.Count).Where(gene => file.IsScreenable(set, gene))];
            int[] columns = EvenSample.Of(genes, ColumnCount(genes.Length));
            jobs.AddRange(genes.Chunk(RowsInJob).Select(rows => new Job(set, traits, rows, columns)));
        }

        var models = RobustModels.Stored(study, file, TraitsInJob);
        double columnBytes = costs.ScreenBytes(ProductNorms.TileRows);
        int[][] kept = new int[jobs.Count][];
        int[][] hits = new int[jobs.Count][];
        double[] seconds = new double[jobs.Count];
        Crew.For(threads, jobs.Count, () =>
        {
            IAxesScreen screen = test.NewScreen(file, SimdWidths.Best, columnBytes);
            return index => Try(screen, index);
        });
        long tests = jobs.Sum(job => job.Tests);
        double operations = jobs.Sum(job => job.Operations(study, file, costs));
        return new TrialResult(
            new TrialPasses(tests, plans[0].Cut, [.. kept.SelectMany(genes => genes)]),
            new TrialPasses(test.ScreenMayLose ? 0 : tests, plans[0].FollowUpP, [.. hits.SelectMany(genes => genes)]),
            tests > 0 ? seconds.Sum() / operations : null
        );

        void Try(IAxesScreen screen, int index)
        {
            Job job = jobs[index];
            ScreenTarget[] targets =
            [
                .. job.Traits.Select((trait, slot) => TargetOf(trait, new SeededRandom(index, slot))),
            ];
            if (index < threads)
            {
                // A thread's first call also compiles the code, and takes its memory.
                Passing(screen, job with { Rows = [.. job.Rows.Take(WarmingRows)] }, targets);
            }

            long started = Stopwatch.GetTimestamp();
            kept[index] = Passing(screen, job, targets);
            seconds[index] = Stopwatch.GetElapsedTime(started).TotalSeconds;

            // Only a gene with a kept pair can have a hit. A screen that may lose pairs never aims as low as the hits.
            int[] rows = test.ScreenMayLose || shuffles > 0 ? [] : [.. kept[index].Distinct().Order()];
            ScreenTarget[] ofHits =
            [
                .. targets.Select(target => target with { Plan = target.Plan with { KeepP = 0 } }),
            ];
            hits[index] = Passing(screen, job with { Rows = rows }, ofHits);
        }

        ScreenTarget TargetOf(int trait, SeededRandom random)
        {
            TraitModel model = models.Trait(trait);
            double[] residual = [.. model.Fit.Response.Residual];
            if (shuffles > 0)
            {
                random.Shuffle<double>(residual);
            }

            return new ScreenTarget(model, model.Fit.Response with { Residual = residual }, plans[trait]);
        }
    }

    private static int[] Passing(IAxesScreen screen, Job job, ScreenTarget[] targets)
    {
        if (job.Rows.Length == 0 || targets[0].Plan.ForLeads(0).Cut == 0)
        {
            return [];
        }

        List<int> genes = [];
        int[] columns = Array.FindAll(job.Columns, column => column > job.Rows[0]);
        screen.Screen(
            job.Rows,
            columns,
            targets,
            _ => true,
            survivor => genes.Add(survivor.Gene1),
            CancellationToken.None
        );
        return [.. genes];
    }

    private static int ColumnCount(int genes) =>
        Math.Min(genes / 4, Math.Clamp(genes / GenesPerColumn, FewestColumns, MostColumns));

    // Evenly spaced, and few enough that planning stays short beside the scan.
    private static IEnumerable<int> TriedTraits(Study study, RobustCosts costs)
    {
        const int axes = RobustCosts.UsualAxes;
        int genes = study.Genes.Count;
        double operations = genes * (costs.Packing(axes) + ColumnCount(genes) * costs.Screening(axes, axes) / 2);
        double seconds = operations * RobustPrices.Nominal.Screen;
        int stride = (int)Math.Min(study.Traits.Count, Math.Ceiling(study.Traits.Count * seconds / MostSeconds));
        return Enumerable.Range(0, study.Traits.Count).Where(trait => trait % stride == 0);
    }

    private sealed record Job(int SampleSet, int[] Traits, int[] Rows, int[] Columns)
    {
        public long Tests => Traits.Length * Rows.Sum(row => Columns.LongCount(column => column > row));

        public double Operations(Study study, AxesFile file, RobustCosts ofLargest)
        {
            RobustCosts costs = ofLargest with { Samples = study.SampleSets[SampleSet].Samples.Length };
            int[] columns = Array.FindAll(Columns, column => column > Rows[0]);
            double ofRows = Rows.Where(row => columns.Any(column => column > row))
                .Sum(row =>
                    costs.Packing(Axes(row))
                    + columns.Where(column => column > row).Sum(column => costs.Screening(Axes(row), Axes(column)))
                );
            return Traits.Length * ofRows + costs.Packing(columns.Sum(Axes));

            int Axes(int gene) => file.Weights(SampleSet, gene).Length;
        }
    }
}
