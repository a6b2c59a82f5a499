using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Worker.Blocks;

/// <summary>All that a block's result depends on.</summary>
public sealed record ScanInputs(Study Study, ScanSettings Settings, ScanPlan Plan, ILinearAlgebra Algebra)
{
    public const double UsualColumnBytes = 320 << 20;

    public Relatedness? Relatedness { get; init; }

    public AxesFile? Axes { get; init; }

    /// <summary>Null where no other process takes part.</summary>
    public KeptBackgrounds? Backgrounds { get; init; }

    /// <summary>For the work that all of a process's blocks wait for.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>The instructions of the integer screen, which change no result.</summary>
    public SimdWidth ScreenWidth { get; init; } = SimdWidths.Best;

    /// <summary>
    /// How much of a block's columns the robust screen packs at a time, which changes no result either.
    /// </summary>
    public double MostColumnBytes { get; init; } = UsualColumnBytes;
}
