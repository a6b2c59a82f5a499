using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Spa3G.Shared.LinearAlgebra.Quantized;

/// <summary>One row that has been rounded to <see cref="IntegerProducts.ByteLevels"/> values.</summary>
/// <param name="Step">The value of one level.</param>
/// <param name="Mean">Of the bytes.</param>
/// <param name="Deviation">Their standard deviation.</param>
public readonly record struct ByteRounding(double Step, double Mean, double Deviation)
{
    private const int Top = IntegerProducts.ByteLevels - 1;

    // In root mean squares. A coarser step may lose more than clipping would.
    private const float FineStep = 0.7f;

    /// <summary>
    /// Zero falls on a level, so that the many samples near it do not split between two. The largest values are clipped
    /// only as far as that lessens the squared error, so a rare carrier that holds much of the variance stays whole.
    /// </summary>
    /// <param name="values">As long as the row, with zeros after the first <paramref name="count"/>.</param>
    public static ByteRounding Of(ReadOnlySpan<float> values, int count, ProductSide side, Span<byte> row)
    {
        ReadOnlySpan<Vector256<float>> vectors = MemoryMarshal.Cast<float, Vector256<float>>(values);
        (float least, float most, float squares) = Extent(vectors);
        if (!(most > least))
        {
            row.Clear();
            return default;
        }

        float rootMeanSquare = MathF.Sqrt(squares / count);
        (float step, float zero) = Grid(least, most);
        for (float reach = Math.Max(-least, most) / 2; step > FineStep * rootMeanSquare; reach /= 2)
        {
            (float finer, float finerZero) = Grid(Math.Max(least, -reach), Math.Min(most, reach));
            if (!(Error(vectors, finer, finerZero) < Error(vectors, step, zero)))
            {
                break;
            }

            (step, zero) = (finer, finerZero);
        }

        int lowest = side == ProductSide.Left ? 0 : -IntegerProducts.ByteLevels / 2;
        (double sum, double sumOfSquares) = Round(vectors, step, zero, (int)zero + lowest, row);
        row[count..].Clear();
        double mean = sum / count;
        return new(step, mean + zero + lowest, Math.Sqrt(Math.Max(0, sumOfSquares / count - mean * mean)));
    }

    // The step, and the level of zero.
    private static (float Step, float Zero) Grid(float least, float most)
    {
        float step = (most - least) / (Top - 1);
        return (step, MathF.Ceiling(-least / step - 0.5f));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (float Least, float Most, float Squares) Extent(ReadOnlySpan<Vector256<float>> vectors)
    {
        Vector256<float> least = default,
            most = default,
            squares = default;
        foreach (Vector256<float> values in vectors)
        {
            least = Vector256.MinNative(least, values);
            most = Vector256.MaxNative(most, values);
            squares += values * values;
        }

        (float Least, float Most, float Squares) all = default;
        for (int lane = 0; lane < Vector256<float>.Count; lane++)
        {
            all = (Math.Min(all.Least, least[lane]), Math.Max(all.Most, most[lane]), all.Squares + squares[lane]);
        }

        return all;
    }

    // In steps from zero.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Levels(Vector256<float> values, float inverseStep, float zero) =>
        Vector256.ClampNative(
            Vector256.Round(values * inverseStep),
            Vector256.Create(-zero),
            Vector256.Create(Top - zero)
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float Error(ReadOnlySpan<Vector256<float>> vectors, float step, float zero)
    {
        float inverse = 1 / step;
        Vector256<float> squares = default;
        foreach (Vector256<float> values in vectors)
        {
            Vector256<float> error = values - Levels(values, inverse, zero) * step;
            squares += error * error;
        }

        return Vector256.Sum(squares);
    }

    // The sums are of the steps from zero, to which the padding adds nothing.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Sum, double Squares) Round(
        ReadOnlySpan<Vector256<float>> vectors,
        float step,
        float zero,
        int byteOfZero,
        Span<byte> row
    )
    {
        float inverse = 1 / step;
        Span<Vector128<sbyte>> target = MemoryMarshal.Cast<byte, Vector128<sbyte>>(row);
        Vector128<sbyte> offset = Vector128.Create((sbyte)byteOfZero);
        Vector256<int> sums = default,
            squares = default;
        for (int i = 0; i < target.Length; i++)
        {
            Vector256<int> first = Vector256.ConvertToInt32Native(Levels(vectors[2 * i], inverse, zero));
            Vector256<int> second = Vector256.ConvertToInt32Native(Levels(vectors[2 * i + 1], inverse, zero));
            sums += first + second;
            squares += first * first + second * second;
            Vector256<short> shorts = Vector256.Narrow(first, second);
            target[i] = Vector128.Narrow(shorts.GetLower(), shorts.GetUpper()) + offset;
        }

        return (Vector256.Sum(sums), Vector256.Sum(squares));
    }
}
