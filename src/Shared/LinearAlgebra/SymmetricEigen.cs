using System.Runtime.CompilerServices;

namespace Spa3G.Shared.LinearAlgebra;

/// <summary>
/// Householder reduction to tridiagonal form, then the implicit QL method. Only the lower triangle is read, and the
/// matrix is overwritten. A scan solves millions of tiny problems, which is why this works in place.
/// </summary>
public static class SymmetricEigen
{
    private const int LargestOnStack = 1536;

    /// <summary>The eigenvalues, largest first.</summary>
    [SkipLocalsInit]
    public static void Values(Matrix symmetric, Span<double> values)
    {
        int order = symmetric.Rows;
        Span<double> work = 3 * order <= LargestOnStack ? stackalloc double[3 * order] : new double[3 * order];
        values = values[..order];
        Tridiagonalize(symmetric, values, work[..order], work.Slice(order, order), work[(2 * order)..]);
        TridiagonalQl.Values(values, work[..order]);
        values.Sort();
        values.Reverse();
    }

    /// <summary>The eigenvalues, largest first, with their unit eigenvectors as the rows of the result.</summary>
    public static Matrix Decompose(Matrix symmetric, Span<double> values)
    {
        int order = symmetric.Rows;
        double[] offDiagonal = new double[order];
        double[] reflectorScales = new double[order];
        values = values[..order];
        Tridiagonalize(symmetric, values, offDiagonal, reflectorScales, new double[order]);

        // Q' is the product of the reflectors. Built from the smallest, each touches a leading block only.
        var vectors = new Matrix(order, order);
        for (int size = 0; size < order; size++)
        {
            Reflect(symmetric.Row(size)[..size], reflectorScales[size], vectors.SliceRows(0, size));
            vectors[size, size] = 1;
        }

        TridiagonalQl.Decompose(values, offDiagonal, vectors);
        SortDescending(values, vectors);
        return vectors;
    }

    internal static void Reflect(ReadOnlySpan<double> reflector, double scale, Matrix rows)
    {
        for (int row = 0; row < rows.Rows; row++)
        {
            Vectors.AddScaled(-scale * Vectors.Dot(reflector, rows.Row(row)), reflector, rows.Row(row));
        }
    }

    // Turns x into v, such that I - scale v v' clears all of x but its last entry. The scale is 0 if they are clear.
    internal static (double Scale, double Last) MakeReflector(Span<double> x)
    {
        double last = x[^1];
        double rest = Vectors.Dot(x[..^1], x);
        if (rest < 1e-280)
        {
            return (0, last);
        }

        double norm = Math.CopySign(Math.Sqrt(rest + last * last), last);
        x[^1] += norm;
        return (1 / (norm * x[^1]), -norm);
    }

    // Row i is left holding v of the reflector I - scale v v' that cleared it. offDiagonal[i] joins i and i + 1.
    internal static void Tridiagonalize(
        Matrix a,
        Span<double> diagonal,
        Span<double> offDiagonal,
        Span<double> scales,
        Span<double> work
    )
    {
        offDiagonal.Clear();
        scales.Clear();
        LowerTriangle.FillDiagonalBlocks(a);
        for (int size = a.Rows - 1; size >= 0; size--)
        {
            diagonal[size] = a[size, size];
            if (size == 0)
            {
                break;
            }

            Span<double> v = a.Row(size)[..size];
            (scales[size], offDiagonal[size - 1]) = MakeReflector(v);
            double scale = scales[size];
            if (scale == 0)
            {
                continue;
            }

            Span<double> w = work[..size];
            LowerTriangle.Times(a, v, w);
            Vectors.Scale(scale, w, w);
            Vectors.AddScaled(-scale * Vectors.Dot(w, v) / 2, v, w);
            LowerTriangle.SubtractRankTwo(a, v, w);
        }
    }

    private static void SortDescending(Span<double> values, Matrix vectors)
    {
        for (int place = 0; place < values.Length - 1; place++)
        {
            int largest = place;
            for (int i = place + 1; i < values.Length; i++)
            {
                largest = values[i] > values[largest] ? i : largest;
            }

            (values[place], values[largest]) = (values[largest], values[place]);
            for (int column = 0; column < vectors.Columns; column++)
            {
                (vectors[place, column], vectors[largest, column]) = (vectors[largest, column], vectors[place, column]);
            }
        }
    }
}
