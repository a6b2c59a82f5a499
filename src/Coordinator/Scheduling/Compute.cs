using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Preparation;
using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Scheduling;

/// <summary>What a process computes with. None of it binds a run, which may resume with others.</summary>
internal sealed record Compute(int Threads, long MemoryBytes, BlasKind Blas, string? BlasLibrary)
{
    private ILinearAlgebra? _algebra;

    public static long MemoryFor(ScanEstimate estimate, int threads) =>
        estimate.BaseBytes + (threads * estimate.BytesPerThread);

    /// <summary>
    /// The limit to ask a scheduler for: .NET keeps its heap to three quarters of a control group's. It is rounded up
    /// to what <see cref="Units.Bytes"/> prints.
    /// </summary>
    public static long LimitFor(ScanEstimate estimate, int threads)
    {
        double bytes = MemoryFor(estimate, threads) / 0.75;
        double step = bytes < 1 << 30 ? 1 << 20 : (1 << 30) / 10.0;
        return (long)Math.Ceiling(Math.Ceiling(bytes / step) * step);
    }

    public ILinearAlgebra OpenLinearAlgebra() => _algebra ??= LinearAlgebraLibrary.Open(Blas, BlasLibrary);

    public PlanningSite SiteIn(string folder, string studyChecksum) =>
        new(folder, studyChecksum, OpenLinearAlgebra(), Threads, MemoryBytes)
        {
            RequireMemory = estimate => ThreadsThatFit(estimate),
        };

    /// <summary>
    /// Fewer threads than asked for if that makes the scan fit in memory. Refuses where even one does not.
    /// </summary>
    public int ThreadsThatFit(ScanEstimate estimate)
    {
        if (MemoryFor(estimate, 1) > MemoryBytes)
        {
            string advice = MemoryAdvice.Of(estimate.Memory ?? [], MemoryBytes);
            throw new IncompleteRunException(
                $"The scan needs {Units.Bytes(MemoryFor(estimate, 1))} of memory on one thread, "
                    + $"and {Units.Bytes(estimate.BytesPerThread)} for each further one, "
                    + $"but {Units.Bytes(MemoryBytes)} is allotted.{advice} "
                    + $"Ask a scheduler for at least {Units.Bytes(LimitFor(estimate, 1))}. "
                    + "To plan for a larger machine, give its --memory."
            );
        }

        return (int)Math.Min(Threads, (MemoryBytes - estimate.BaseBytes) / Math.Max(1, estimate.BytesPerThread));
    }
}
