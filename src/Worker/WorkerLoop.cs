using System.Diagnostics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.Deciding;

namespace Spa3G.Worker;

/// <summary>Turns blocks into shards until the source has no more.</summary>
public static class WorkerLoop
{
    public static void Run(RunFolder run, Study study, ILinearAlgebra algebra, int threads, IBlockSource source)
    {
        using AxesFile? axes = run.OpenAxes(study);
        ScanSettings settings = run.Manifest.Settings;
        var inputs = new ScanInputs(study, settings, run.Manifest.Plan, algebra)
        {
            Relatedness = run.ReadRelatedness(),
            Axes = axes,
            Backgrounds = run.Backgrounds,
            Threads = threads,
        };
        IBlockScanner scanner = DecidingTests.Of(settings.Screen).NewScanner(inputs);
        Crew.Run(threads, cancellation =>
        {
            for (
                Block? block = source.Take(null, cancellation);
                block is not null;
                block = source.Take(block, cancellation)
            )
            {
                // Another process may have written it since the work was listed.
                if (IsWhole(run, block))
                {
                    continue;
                }

                long started = Stopwatch.GetTimestamp();
                BlockResult result = scanner.Scan(block, cancellation);
                try
                {
                    run.Shards.Write(block.Index, result, Stopwatch.GetElapsedTime(started).TotalSeconds, study);
                }
                catch (IOException) when (IsWhole(run, block))
                {
                    // Another process finished the run, and swept our half-written file away.
                }
            }
        });
    }

    private static bool IsWhole(RunFolder run, Block block) =>
        run.Shards.Inspect(block.Index).State == ShardState.Whole;
}
