using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.KernelScan.Screens;

namespace Spa3G.Worker.KernelScan;

/// <summary>One thread's buffers, kept from block to block.</summary>
internal sealed class Workspace(KernelTest test, SimdWidth width)
{
    private Cohort? _cohort;
    private PairTester? _tester;
    private IPairScreen? _screen;

    public Survivors Survivors { get; } = new();

    public RowCollector Rows { get; } = new();

    public PairTester Tester(Cohort cohort)
    {
        _tester = cohort == _cohort ? _tester : new PairTester(cohort);
        _cohort = cohort;
        return _tester!;
    }

    public IPairScreen? Screen() => _screen ??= test.NewScreen(width);
}
