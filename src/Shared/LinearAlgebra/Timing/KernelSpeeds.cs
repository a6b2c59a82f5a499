using System.Diagnostics;
using System.Runtime.CompilerServices;
using Spa3G.Shared.LinearAlgebra.Quantized;

namespace Spa3G.Shared.LinearAlgebra.Timing;

/// <summary>How fast one core runs the built-in kernels, on numbers that stay in its cache.</summary>
/// <param name="IntegerOperations">A second, in the screen's product. A multiply-add counts as two.</param>
/// <param name="Flops">A second, in a product of doubles.</param>
/// <param name="Spectra">A second, of symmetric matrices of order 120.</param>
public sealed unsafe record KernelSpeeds(double IntegerOperations, double Flops, double Spectra)
{
    private const int Order = 120;
    private const int Depth = 128;
    private const int CallsInTiming = 50;
    private const int FewestTimings = 2;

    /// <param name="seconds">About how long to spend on each of the three.</param>
    public static KernelSpeeds Measure(SimdWidth width, double seconds) =>
        new(IntegerSpeed(width, seconds), FlopSpeed(width, seconds), SpectrumSpeed(seconds));

    public static KernelSpeeds Best(KernelSpeeds[] all) =>
        new(all.Max(one => one.IntegerOperations), all.Max(one => one.Flops), all.Max(one => one.Spectra));

    private static double IntegerSpeed(SimdWidth width, double seconds)
    {
        double operations = 4.0 * CallsInTiming * Depth * IntegerKernel.Rows * IntegerKernel.Columns(width);
        return operations / Shortest(() => MultiplyIntegers(width), seconds);
    }

    private static double FlopSpeed(SimdWidth width, double seconds)
    {
        double flops = 2.0 * CallsInTiming * Depth * TileKernel.Rows * TileKernel.Columns(width);
        return flops / Shortest(() => MultiplyDoubles(width), seconds);
    }

    private static double SpectrumSpeed(double seconds)
    {
        var random = new Random(1);
        var symmetric = new Matrix(Order, Order);
        foreach (ref double entry in symmetric.Storage)
        {
            entry = random.NextDouble();
        }

        var copy = new Matrix(Order, Order);
        double[] values = new double[Order];
        return 1 / Shortest(Solve, seconds);

        void Solve()
        {
            symmetric.CopyTo(copy);
            SymmetricEigen.Values(copy, values);
        }
    }

    // Other processes, and vector units that are not yet awake, only ever add to a timing.
    private static double Shortest(Action work, double seconds)
    {
        // Compiling would use up a short allowance.
        work();
        double shortest = double.PositiveInfinity;
        var total = Stopwatch.StartNew();
        for (int timings = 0; timings < FewestTimings || total.Elapsed.TotalSeconds < seconds; timings++)
        {
            long start = Stopwatch.GetTimestamp();
            work();
            shortest = Math.Min(shortest, Math.Max(1, Stopwatch.GetTimestamp() - start));
        }

        return shortest / Stopwatch.Frequency;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyIntegers(SimdWidth width)
    {
        const int columns = IntegerKernel.WidestTile;
        int* unaligned = stackalloc int[(Depth + IntegerKernel.Rows) * columns + 16];
        int* panels = (int*)OnCacheLine(unaligned);
        float* tile = (float*)(panels + Depth * columns);
        for (int call = 0; call < CallsInTiming; call++)
        {
            IntegerKernel.Run(width, Depth, panels, Depth, panels, Depth * IntegerKernel.PanelColumns, tile, columns);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyDoubles(SimdWidth width)
    {
        int columns = TileKernel.Columns(width);
        double* unaligned = stackalloc double[(Depth + TileKernel.Rows) * columns + 8];
        double* panel = (double*)OnCacheLine(unaligned);
        double** rows = stackalloc double*[TileKernel.Rows];
        for (int row = 0; row < TileKernel.Rows; row++)
        {
            rows[row] = panel + row * Depth / 2;
        }

        for (int call = 0; call < CallsInTiming; call++)
        {
            TileKernel.Run(width, Depth, 1, rows, 1, panel, panel + Depth * columns, columns);
        }
    }

    private static nint OnCacheLine(void* address) => ((nint)address + 63) & ~63;
}
