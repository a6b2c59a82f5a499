using System.Diagnostics;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;
using Spa3G.Worker.Blocks;

namespace Spa3G.Coordinator.Planning;

/// <summary>What a whole scan would take, going by a trial.</summary>
/// <param name="Seconds">On one core of this machine.</param>
/// <param name="Rows">The pairs that it keeps.</param>
internal sealed record TrialResult(double Seconds, double Rows);

/// <summary>
/// Runs the scan's own scanner on a few small parts of its blocks. Each is drawn with a chance in proportion to its
/// work, so the mean of their paces is that of the scan.
/// </summary>
internal sealed class TrialRun(Study study, ScanPlan plan, Workload workload)
{
    private const int Parts = 6;

    // By the proxy: what the parts aim at, and what they may take where even the smallest are larger.
    private const double ShareOfScan = 0.005;
    private const double MostShareOfScan = 0.02;
    private const double LeastPartSeconds = 0.001;
    private const double MostPartSeconds = 0.25;

    // A test cannot be interrupted, so one of very wide genes is left out.
    private const double MostPairSeconds = 2;

    private const long Seed = 0x747269616C;

    private readonly double _work = plan.Blocks.Sum(block => block.Cost);
    private readonly SeededRandom _random = new(Seed);

    /// <summary>Null if the scan is too short for one.</summary>
    public TrialResult? Run(IBlockScanner scanner, int threads)
    {
        Block[] drawn = [.. EvenlyByWork().Select(Shrink).OfType<Block>()];
        double affordable = drawn.Length == 0 ? 0 : MostShareOfScan * _work / drawn.Average(part => part.Cost);
        Block[] parts = EvenSample.Of(drawn, (int)Math.Min(drawn.Length, affordable));
        if (parts.Length == 0)
        {
            return null;
        }

        // The first time also compiles the code and fills the caches, which the scan does once for each batch.
        var runs = new (double First, double Again, int Rows)[parts.Length];
        Crew.For(threads, parts.Length, place =>
        {
            double first = Time(scanner, parts[place]).Seconds;
            (double again, int rows) = Time(scanner, parts[place]);
            runs[place] = (first, again, rows);
        });

        double once =
            runs.Sum(run => Math.Max(0, run.First - run.Again))
            * Math.Max(1.0, (double)plan.Batches.Count / parts.Length);
        double ofAnyBlock = SecondsOfAnyBlock(scanner, parts[0]);
        double pace = runs.Zip(parts, (run, part) => Math.Max(run.Again - ofAnyBlock, run.Again / 10) / part.Cost)
            .Average();
        double rowsPerWork = runs.Zip(parts, (run, part) => run.Rows / part.Cost).Average();
        return new TrialResult(once + ofAnyBlock * plan.Blocks.Count + pace * _work, rowsPerWork * _work);
    }

    private static (double Seconds, int Rows) Time(IBlockScanner scanner, Block block)
    {
        long started = Stopwatch.GetTimestamp();
        int rows = scanner.Scan(block, CancellationToken.None).Rows.Length;
        return (Stopwatch.GetElapsedTime(started).TotalSeconds, rows);
    }

    // A block without pairs still readies its traits, which in a large study outlasts the pairs of a small part.
    private double SecondsOfAnyBlock(IBlockScanner scanner, Block part)
    {
        var oneGene = new GeneRange(part.RowStart, part.RowStart + 1);
        return Time(scanner, PartOf(part, oneGene, oneGene)).Seconds;
    }

    private IEnumerable<Block> EvenlyByWork()
    {
        double before = 0;
        int taken = 0;
        foreach (Block block in plan.Blocks)
        {
            for (before += block.Cost; taken < Parts && before >= _work * (taken + 0.5) / Parts; taken++)
            {
                yield return block;
            }
        }
    }

    private Block? Shrink(Block block)
    {
        double wanted = Math.Clamp(ShareOfScan * _work / Parts, LeastPartSeconds, MostPartSeconds);
        while (block.Cost > wanted && Split(block) is [_, _, ..] halves)
        {
            double drawn = _random.NextDouble() * halves.Sum(half => half.Cost);
            block = halves.First(half => (drawn -= half.Cost) < 0 || half == halves[^1]);
        }

        return block.Cost is > 0 and <= MostPairSeconds ? block : null;
    }

    // The longer side is halved. A block on the diagonal becomes two such blocks and the one between them.
    private Block[] Split(Block block)
    {
        (GeneRange rows, GeneRange columns) = (GeneRange.RowsOf(block), GeneRange.ColumnsOf(block));
        (GeneRange Rows, GeneRange Columns)[] sides =
            Math.Max(rows.Count, columns.Count) == 1 ? []
            : rows == columns
                ?
                [
                    (rows.FirstHalf, rows.FirstHalf),
                    (rows.SecondHalf, rows.SecondHalf),
                    (rows.FirstHalf, rows.SecondHalf),
                ]
            : rows.Count > columns.Count ? [(rows.FirstHalf, columns), (rows.SecondHalf, columns)]
            : [(rows, columns.FirstHalf), (rows, columns.SecondHalf)];
        return Array.ConvertAll(sides, side => PartOf(block, side.Rows, side.Columns));
    }

    private Block PartOf(Block block, GeneRange rows, GeneRange columns)
    {
        int traits = plan.Batches[block.Batch].Traits.Length;
        long all = rows == columns ? rows.Count * (rows.Count - 1L) / 2 : (long)rows.Count * columns.Count;
        Block whole = workload.BlockOf(block.Batch, traits, rows, columns, all);
        return study.Pairs is null
            ? whole
            : workload.BlockOf(block.Batch, traits, rows, columns, ListedPairs.Within(whole, study.Pairs).Count);
    }
}
