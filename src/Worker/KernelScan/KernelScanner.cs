using System.Collections.Concurrent;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.ComponentScan;
using Spa3G.Worker.KernelScan.Kernels;

namespace Spa3G.Worker.KernelScan;

/// <summary>Computes the blocks of a <see cref="KernelTest"/>, and keeps what they can share.</summary>
internal sealed class KernelScanner(KernelTest test, ScanInputs inputs) : IBlockScanner
{
    private readonly CohortCache _cohorts = new(inputs.Study, inputs.Plan, inputs.Relatedness, inputs.Algebra);
    private readonly List<GenePair> _inflationSample = InflationSample.Draw(
        inputs.Study,
        inputs.Plan.InflationPairs,
        inputs.Settings.Seed
    );
    private readonly ConcurrentStack<Workspace> _idleWorkspaces = new();
    private readonly PendingVerdicts _verdicts = new(inputs, test);
    private long _exactTests;

    public long ExactTests => Interlocked.Read(ref _exactTests);

    public BlockResult Scan(Block block, CancellationToken cancellation)
    {
        Workspace workspace = _idleWorkspaces.TryPop(out Workspace? idle)
            ? idle
            : new Workspace(test, inputs.ScreenWidth);
        CohortKernels kernels = _cohorts.For(inputs.Plan.Batches[block.Batch].Traits[0]);
        var scan = new BlockScan(test, inputs, block, kernels, workspace, cancellation);
        BlockResult result = scan.Run(_inflationSample);
        _verdicts.Give(result.Rows, cancellation);
        Interlocked.Add(ref _exactTests, scan.ExactTests);

        // A scan that was cut short may have left its workspace half changed, so only a finished one hands it on.
        _idleWorkspaces.Push(workspace);
        return result;
    }
}
