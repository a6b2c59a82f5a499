using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Spa3G.Shared.LinearAlgebra.Quantized;

/// <summary>Which factor of <see cref="ProductNorms"/> some columns are laid out for.</summary>
public enum ProductSide
{
    Left,
    Right,
}

/// <summary>
/// Groups of columns rounded to 16-bit integers, each column on its own scale, with a bound on what the rounding
/// changed in each group. The memory is kept for the next use.
/// </summary>
public sealed unsafe class QuantizedColumns(ProductSide side)
{
    /// <summary>With the padding, and the room to grow.</summary>
    public const double BytesPerEntry = 2.2;

    /// <summary>
    /// Integer sums run over this many samples at a time, which also keeps the kernel's panels in L1.
    /// </summary>
    internal const int ChunkSamples = 256;

    // Below sqrt(2^31) even after rounding, so by Cauchy-Schwarz no sum over a chunk can overflow.
    private const float LargestChunkLength = 46_000;
    private const float LargestEntry = 32_000;

    // Covers the few single-precision operations that made a column and measured it.
    private const double SingleRounding = 2e-6;

    private int[] _pairs = [];
    private int[] _column = [];
    private int _origin;
    private double _squaredNorm;
    private double _squaredError;

    public int Groups { get; private set; }

    internal ProductSide Side => side;

    internal int Depth { get; private set; }

    internal int Count { get; private set; }

    /// <summary>Pairs of samples from one column (left) or panel (right) to the next.</summary>
    internal nint Stride { get; private set; }

    /// <summary>The value of one integer step, for each column.</summary>
    internal float[] Steps { get; private set; } = [];

    /// <summary>The first column of each group, and the end of the last.</summary>
    internal int[] GroupStart { get; private set; } = [0];

    /// <summary>Upper bounds on the Frobenius norm of each group, rounded or not, and of its rounding error.</summary>
    internal double[] Norms { get; private set; } = [];

    internal double[] Errors { get; private set; } = [];

    /// <summary>Upper bounds on each group's largest singular value, rounded or not.</summary>
    internal double[] Stretches { get; private set; } = [];

    internal int* Data => (int*)Marshal.UnsafeAddrOfPinnedArrayElement(_pairs, _origin);

    /// <summary>The length that columns of this many samples must be padded to, with zeros.</summary>
    public static int Padded(int samples) => (samples + 15) & ~15;

    public void Begin(int depth, int groups, int columns)
    {
        Depth = depth;
        Groups = 0;
        Count = 0;
        _squaredNorm = 0;
        _squaredError = 0;

        // An odd number of cache lines between the streams that the kernel reads keeps them out of each other's way.
        int unit = side == ProductSide.Left ? 1 : IntegerKernel.PanelColumns;
        int capacity = columns + (side == ProductSide.Left ? IntegerKernel.Rows : IntegerKernel.WidestTile);
        Stride = ((nint)depth / 2 * unit + 15) / 16 * 16 | 16;
        long length = (capacity / unit + 1L) * Stride + 16;
        if (_pairs.Length < length)
        {
            _pairs = GC.AllocateUninitializedArray<int>(checked((int)(length + length / 16)), pinned: true);
            _origin = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_pairs, 0) & 63) / sizeof(int);
        }

        _column = _column.Length < depth / 2 ? new int[depth / 2] : _column;
        Steps = Steps.Length < capacity ? new float[capacity] : Steps;
        if (Norms.Length < groups)
        {
            GroupStart = new int[groups + 1];
            Norms = new double[groups];
            Errors = new double[groups];
            Stretches = new double[groups];
        }
    }

    public void Add(ReadOnlySpan<float> column)
    {
        ReadOnlySpan<Vector256<float>> values = MemoryMarshal.Cast<float, Vector256<float>>(column[..Depth]);
        double total = Measure(values, out float longestChunk, out float largest);
        float scale = largest > 1e-15f ? Math.Min(LargestChunkLength / longestChunk, LargestEntry / largest) : 0;

        _squaredNorm += total;

        Steps[Count] = scale > 0 ? 1 / scale : 0;

        Span<int> target =
            side == ProductSide.Left ? new Span<int>(Data + Count * Stride, Depth / 2) : _column.AsSpan(0, Depth / 2);
        double squaredSteps = Round(values, scale, MemoryMarshal.Cast<int, Vector256<short>>(target));
        _squaredError += scale > 0 ? 1.001 * squaredSteps / scale / scale : (double)largest * largest * Depth;
        if (side == ProductSide.Right)
        {
            int* lane = Data + Count / IntegerKernel.PanelColumns * Stride + Count % IntegerKernel.PanelColumns;
            foreach (int pair in target)
            {
                *lane = pair;
                lane += IntegerKernel.PanelColumns;
            }
        }

        Count++;
    }

    /// <param name="largestSingularValue">
    /// A bound on that of the columns given, or of the true ones, if one is known.
    /// </param>
    /// <param name="earlierError">
    /// A bound on the Frobenius norm by which the columns given differ from the true ones.
    /// </param>
    public void EndGroup(double largestSingularValue = double.PositiveInfinity, double earlierError = 0)
    {
        double norm = Math.Sqrt(_squaredNorm) * (1 + 1e-4);
        Errors[Groups] = Math.Sqrt(_squaredError) + SingleRounding * norm + earlierError;
        Norms[Groups] = norm + Errors[Groups];
        Stretches[Groups] = Math.Min(norm, largestSingularValue) + Errors[Groups];
        Groups++;
        GroupStart[Groups] = Count;
        _squaredNorm = 0;
        _squaredError = 0;
    }

    // Returns the sum of the squared rounding errors, in steps.
    private static double Round(ReadOnlySpan<Vector256<float>> values, float scale, Span<Vector256<short>> rounded)
    {
        // Adding 1.5 * 2^23 leaves the nearest integer in the low bits, which are all that narrowing keeps.
        Vector256<float> shift = Vector256.Create(12_582_912f);
        double total = 0;
        for (int start = 0; start < rounded.Length; start += ChunkSamples)
        {
            Vector256<float> squares = default;
            int end = Math.Min(rounded.Length, start + ChunkSamples);
            for (int i = start; i < end; i++)
            {
                Vector256<float> lower = values[2 * i] * scale;
                Vector256<float> upper = values[2 * i + 1] * scale;
                Vector256<float> shiftedLower = lower + shift;
                Vector256<float> shiftedUpper = upper + shift;
                rounded[i] = Vector256.Narrow(shiftedLower.AsInt32(), shiftedUpper.AsInt32());
                lower -= shiftedLower - shift;
                upper -= shiftedUpper - shift;
                squares += lower * lower + upper * upper;
            }

            total += Vector256.Sum(squares);
        }

        return total;
    }

    private static double Measure(ReadOnlySpan<Vector256<float>> values, out float longestChunk, out float largest)
    {
        double total = 0;
        float largestSquares = 0;
        Vector256<int> magnitudes = default;
        for (int start = 0; start < values.Length; start += ChunkSamples / 8)
        {
            Vector256<float> squares = default;
            foreach (Vector256<float> value in values[start..Math.Min(values.Length, start + ChunkSamples / 8)])
            {
                squares += value * value;
                magnitudes = Vector256.Max(magnitudes, Vector256.Abs(value).AsInt32());
            }

            float sum = Vector256.Sum(squares);
            total += sum;
            largestSquares = sum > largestSquares ? sum : largestSquares;
        }

        Vector128<int> folded = Vector128.Max(magnitudes.GetLower(), magnitudes.GetUpper());
        largest = BitConverter.Int32BitsToSingle(
            Math.Max(Math.Max(folded[0], folded[1]), Math.Max(folded[2], folded[3]))
        );
        longestChunk = MathF.Sqrt(largestSquares);
        return total;
    }
}
