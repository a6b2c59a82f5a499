using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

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

    /// <summary>How many tests it made, and the first gene of each that survived.</summary>
    /// <param name="cutOf">A trait's cut, which those of one sample set share.</param>
    public static (long Tests, List<int> Survivors) Run(
        Study study,
        AxesFile file,
        Func<int, double> cutOf,
        int threads
    )
    {
        List<Job> jobs = [];
        IEnumerable<int[]> groups = TriedTraits(study)
            .GroupBy(trait => study.Traits[trait].SampleSet)
            .SelectMany(ofSet => ofSet.Chunk(TraitsInJob));
        foreach (int[] traits in groups)
        {
            int set = study.Traits[traits[0]].SampleSet;
            int[] genes = [.. Enumerable.Range(0, study.Genes.Count).Where(gene => !file.Weights(set, gene).IsEmpty)];
            int count = ColumnCount(genes.Length);
            int[] columns =
            [
                .. Enumerable.Range(0, count).Select(place => genes[(int)((place + 0.5) * genes.Length / count)]),
            ];
            jobs.AddRange(genes.Chunk(RowsInJob).Select(rows => new Job(set, traits, rows, columns, [])));
        }

        double columnBytes = new RobustCosts(study.SampleIds.Count, 0).ScreenBytes(ProductNorms.TileRows);
        Crew.For(threads, jobs.Count, () =>
        {
            var screen = new RobustScreen(file, SimdWidths.Best, columnBytes);
            return index => Screen(screen, jobs[index]);
        });
        return (jobs.Sum(job => job.Tests), [.. jobs.SelectMany(job => job.Survivors)]);

        void Screen(RobustScreen screen, Job job) =>
            screen.Screen(
                job.SampleSet,
                job.Rows,
                Array.FindAll(job.Columns, column => column > job.Rows[0]),
                [.. job.Traits.Select(trait => file.Trait(trait).Response.Residual)],
                Math.Log(cutOf(job.Traits[0])),
                survivor => job.Survivors.Add(survivor.Gene1),
                CancellationToken.None
            );
    }

    private static int ColumnCount(int genes) =>
        Math.Min(genes / 4, Math.Clamp(genes / GenesPerColumn, FewestColumns, MostColumns));

    // Evenly spaced, and few enough that planning stays short beside the scan.
    private static IEnumerable<int> TriedTraits(Study study)
    {
        const int axes = RobustCosts.UsualAxes;
        var costs = new RobustCosts(study.SampleIds.Count, 0);
        int genes = study.Genes.Count;
        double seconds = genes * (costs.Packing(axes) + ColumnCount(genes) * costs.Screening(axes, axes) / 2);
        int stride = (int)Math.Min(study.Traits.Count, Math.Ceiling(study.Traits.Count * seconds / MostSeconds));
        return Enumerable.Range(0, study.Traits.Count).Where(trait => trait % stride == 0);
    }

    private sealed record Job(int SampleSet, int[] Traits, int[] Rows, int[] Columns, List<int> Survivors)
    {
        public long Tests => Traits.Length * Rows.Sum(row => Columns.LongCount(column => column > row));
    }
}
