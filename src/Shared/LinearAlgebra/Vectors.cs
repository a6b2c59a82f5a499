using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Spa3G.Shared.LinearAlgebra;

/// <summary>
/// Operations on vectors, sized by their first span. They use one fixed width and no fused multiply-add, so that they
/// round alike on every processor and can be compiled ahead of time.
/// </summary>
public static class Vectors
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ref double left = ref MemoryMarshal.GetReference(x);
        ref double right = ref MemoryMarshal.GetReference(y[..x.Length]);
        nuint length = (nuint)x.Length;
        nuint i = 0;
        double sum = 0;
        if (length >= 4)
        {
            Vector256<double> even = default,
                odd = default;
            for (; i + 8 <= length; i += 8)
            {
                even += Vector256.LoadUnsafe(ref left, i) * Vector256.LoadUnsafe(ref right, i);
                odd += Vector256.LoadUnsafe(ref left, i + 4) * Vector256.LoadUnsafe(ref right, i + 4);
            }

            if (i + 4 <= length)
            {
                even += Vector256.LoadUnsafe(ref left, i) * Vector256.LoadUnsafe(ref right, i);
                i += 4;
            }

            sum = Vector256.Sum(even + odd);
        }

        for (; i < length; i++)
        {
            sum += Unsafe.Add(ref left, i) * Unsafe.Add(ref right, i);
        }

        return sum;
    }

    /// <summary>
    /// <see cref="Dot"/> for four rows, to the bit. Side by side, their sums do not wait for each other.
    /// </summary>
    internal static void DotFour(Matrix rows, ReadOnlySpan<double> y, Span<double> sums)
    {
        ref double first = ref MemoryMarshal.GetReference(rows.Storage);
        ref double right = ref MemoryMarshal.GetReference(y[..rows.Columns]);
        nuint stride = (nuint)rows.Stride;
        int done = rows.Columns & -8;
        Vector256<double> even0 = default,
            even1 = default,
            even2 = default,
            even3 = default;
        Vector256<double> odd0 = default,
            odd1 = default,
            odd2 = default,
            odd3 = default;
        for (nuint i = 0; i < (nuint)done; i += 8)
        {
            Vector256<double> even = Vector256.LoadUnsafe(ref right, i);
            Vector256<double> odd = Vector256.LoadUnsafe(ref right, i + 4);
            even0 += Vector256.LoadUnsafe(ref first, i) * even;
            odd0 += Vector256.LoadUnsafe(ref first, i + 4) * odd;
            even1 += Vector256.LoadUnsafe(ref first, i + stride) * even;
            odd1 += Vector256.LoadUnsafe(ref first, i + stride + 4) * odd;
            even2 += Vector256.LoadUnsafe(ref first, i + 2 * stride) * even;
            odd2 += Vector256.LoadUnsafe(ref first, i + 2 * stride + 4) * odd;
            even3 += Vector256.LoadUnsafe(ref first, i + 3 * stride) * even;
            odd3 += Vector256.LoadUnsafe(ref first, i + 3 * stride + 4) * odd;
        }

        sums[0] = FinishDot(even0, odd0, rows.Row(0)[done..], y[done..]);
        sums[1] = FinishDot(even1, odd1, rows.Row(1)[done..], y[done..]);
        sums[2] = FinishDot(even2, odd2, rows.Row(2)[done..], y[done..]);
        sums[3] = FinishDot(even3, odd3, rows.Row(3)[done..], y[done..]);
    }

    public static double SumOfSquares(ReadOnlySpan<double> x) => Dot(x, x);

    /// <summary>y += factor * x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(double factor, ReadOnlySpan<double> x, Span<double> y)
    {
        ref double source = ref MemoryMarshal.GetReference(x);
        ref double target = ref MemoryMarshal.GetReference(y[..x.Length]);
        nuint length = (nuint)x.Length;
        nuint i = 0;
        Vector256<double> factors = Vector256.Create(factor);
        for (; i + 4 <= length; i += 4)
        {
            (Vector256.LoadUnsafe(ref target, i) + factors * Vector256.LoadUnsafe(ref source, i)).StoreUnsafe(
                ref target,
                i
            );
        }

        for (; i < length; i++)
        {
            Unsafe.Add(ref target, i) += factor * Unsafe.Add(ref source, i);
        }
    }

    /// <summary>y = factor * x. The two may be the same span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(double factor, ReadOnlySpan<double> x, Span<double> y)
    {
        ref double source = ref MemoryMarshal.GetReference(x);
        ref double target = ref MemoryMarshal.GetReference(y[..x.Length]);
        nuint length = (nuint)x.Length;
        nuint i = 0;
        Vector256<double> factors = Vector256.Create(factor);
        for (; i + 4 <= length; i += 4)
        {
            (factors * Vector256.LoadUnsafe(ref source, i)).StoreUnsafe(ref target, i);
        }

        for (; i < length; i++)
        {
            Unsafe.Add(ref target, i) = factor * Unsafe.Add(ref source, i);
        }
    }

    /// <summary>The elementwise product. The result may be one of the factors.</summary>
    public static void Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result)
    {
        ref double left = ref MemoryMarshal.GetReference(x);
        ref double right = ref MemoryMarshal.GetReference(y[..x.Length]);
        ref double target = ref MemoryMarshal.GetReference(result[..x.Length]);
        nuint length = (nuint)x.Length;
        nuint i = 0;
        for (; i + 4 <= length; i += 4)
        {
            (Vector256.LoadUnsafe(ref left, i) * Vector256.LoadUnsafe(ref right, i)).StoreUnsafe(ref target, i);
        }

        for (; i < length; i++)
        {
            Unsafe.Add(ref target, i) = Unsafe.Add(ref left, i) * Unsafe.Add(ref right, i);
        }
    }

    /// <summary>
    /// For each i, adds factors[i] times the table's row rows[i] to the sums' row groups[i] - firstGroup.
    /// </summary>
    /// <remarks>The table has a whole number of vectors in a row, and the indices are trusted.</remarks>
    public static void AddRowsByGroup(
        ReadOnlySpan<double> factors,
        ReadOnlySpan<int> rows,
        Matrix table,
        ReadOnlySpan<int> groups,
        int firstGroup,
        Matrix sums
    )
    {
        ref double sources = ref MemoryMarshal.GetReference(table.Storage);
        ref double targets = ref MemoryMarshal.GetReference(sums.Storage);
        nuint columns = (nuint)table.Columns;
        for (int i = 0; i < factors.Length; i++)
        {
            ref double source = ref Unsafe.Add(ref sources, rows[i] * table.Stride);
            ref double target = ref Unsafe.Add(ref targets, (groups[i] - firstGroup) * sums.Stride);
            Vector256<double> factor = Vector256.Create(factors[i]);
            for (nuint column = 0; column < columns; column += 4)
            {
                Vector256<double> added = factor * Vector256.LoadUnsafe(ref source, column);
                (Vector256.LoadUnsafe(ref target, column) + added).StoreUnsafe(ref target, column);
            }
        }
    }

    public static double Sum(ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach (double value in x)
        {
            sum += value;
        }

        return sum;
    }

    /// <summary>To the mean 0 and the variance 1. Values that do not vary become zeros.</summary>
    public static void Standardize(Span<double> x)
    {
        double squares = SumOfSquares(x);
        double mean = Sum(x) / x.Length;
        foreach (ref double value in x)
        {
            value -= mean;
        }

        double left = SumOfSquares(x);
        Scale(left > 1e-24 * squares ? Math.Sqrt(x.Length / left) : 0, x, x);
    }

    /// <summary>sums[g] = the sum of the values whose group is g.</summary>
    public static void SumByGroup(ReadOnlySpan<double> values, ReadOnlySpan<int> groups, Span<double> sums)
    {
        sums.Clear();
        groups = groups[..values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            sums[groups[i]] += values[i];
        }
    }

    // Adds the last entries, which are fewer than eight, as Dot does.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double FinishDot(
        Vector256<double> even,
        Vector256<double> odd,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> y
    )
    {
        int done = x.Length & 4;
        double sum = Vector256.Sum((done > 0 ? even + Vector256.Create(x) * Vector256.Create(y) : even) + odd);
        for (int i = done; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }
}
