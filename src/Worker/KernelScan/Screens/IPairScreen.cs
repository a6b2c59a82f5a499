using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Worker.KernelScan.Kernels;

namespace Spa3G.Worker.KernelScan.Screens;

/// <summary>
/// Whether a tighter bound discards a survivor, which the tester has loaded. It lasts until the next strip.
/// </summary>
internal delegate bool SecondLook(PairTester tester, int row, int column, int response);

/// <summary>Marks what survives of a strip of rows against the columns from a first one on.</summary>
internal delegate SecondLook StripScreen(GeneRun[] rows, int firstColumn, Survivors survivors);

/// <summary>
/// Discards pairs whose p-value is proven to lie above a response's cut. A screen never decides that a pair is kept,
/// so it cannot change a result. One instance is one thread's memory for it.
/// </summary>
internal interface IPairScreen
{
    /// <summary>How many responses may be screened at once.</summary>
    int MostResponses(GeneRun[] columns, Cohort cohort);

    /// <summary>The result lasts until other columns are loaded.</summary>
    StripScreen Load(
        GeneRun[] columns,
        IReadOnlyList<Response> responses,
        CohortKernels kernels,
        CancellationToken cancellation
    );
}
