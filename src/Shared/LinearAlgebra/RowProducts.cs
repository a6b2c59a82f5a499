using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Spa3G.Shared.LinearAlgebra;

/// <summary>
/// The dot products of a few long rows with each other. A general product would spend more on packing them than on
/// multiplying.
/// </summary>
public sealed unsafe class RowProducts(SimdWidth width)
{
    /// <summary>Rows are taken this many entries at a time, which keeps a tile's rows in L1.</summary>
    public const int Stretch = 384;

    public static RowProducts Best { get; } = new(SimdWidths.Best);

    /// <summary>
    /// weighted = rows diag(weights), which may be in place. Weights beyond the rows' end are not read.
    /// </summary>
    public static void Weigh(Matrix rows, ReadOnlySpan<double> weights, Matrix weighted)
    {
        for (int row = 0; row < rows.Rows; row++)
        {
            Vectors.Multiply(rows.Row(row), weights, weighted.Row(row));
        }
    }

    /// <summary>sums += left right'. The right rows should be in the cache; the left ones are fetched ahead.</summary>
    public void Add(Matrix left, Matrix right, Matrix sums) => Add(left, right, sums, lowerOnly: false);

    /// <summary>Adds rows rows' to the lower triangle. Entries above the diagonal mean nothing.</summary>
    public void AddLower(Matrix rows, Matrix sums) => Add(rows, rows, sums, lowerOnly: true);

    private void Add(Matrix left, Matrix right, Matrix sums, bool lowerOnly)
    {
        for (int start = 0; start < left.Columns; start += Stretch)
        {
            int length = Math.Min(Stretch, left.Columns - start);
            AddStretch(left.SliceColumns(start, length), right.SliceColumns(start, length), sums, lowerOnly);
        }
    }

    [SkipLocalsInit]
    private void AddStretch(Matrix left, Matrix right, Matrix sums, bool lowerOnly)
    {
        double* unaligned = stackalloc double[(DotKernel.LeftRows * DotKernel.RightRows + 1) * DotKernel.Lanes];
        double* partials = (double*)(((nint)unaligned + 63) & ~63);
        double** leftRows = stackalloc double*[DotKernel.LeftRows];
        double** rightRows = stackalloc double*[DotKernel.RightRows];
        int whole = left.Columns & -DotKernel.Lanes;
        fixed (
            double* leftData = left.Storage,
                rightData = right.Storage
        )
        {
            for (int row = 0; row < left.Rows; row += DotKernel.LeftRows)
            {
                int rows = Math.Min(DotKernel.LeftRows, left.Rows - row);
                int end = lowerOnly ? row + rows : right.Rows;
                PointAt(leftData + (nint)row * left.Stride, left.Stride, rows, leftRows, DotKernel.LeftRows);

                // Each tile fetches its share of the next rows.
                int nextRows = lowerOnly ? 0 : Math.Min(DotKernel.LeftRows, left.Rows - row - rows);
                int share = DotKernel.Lanes * (1 + whole * DotKernel.RightRows / Math.Max(1, end) / DotKernel.Lanes);
                for (int column = 0, fetched = 0; column < end; column += DotKernel.RightRows, fetched += share)
                {
                    Prefetch(
                        leftRows[rows - 1] + left.Stride + fetched,
                        left.Stride,
                        nextRows,
                        Math.Min(share, whole - fetched)
                    );
                    int columns = Math.Min(DotKernel.RightRows, end - column);
                    PointAt(
                        rightData + (nint)column * right.Stride,
                        right.Stride,
                        columns,
                        rightRows,
                        DotKernel.RightRows
                    );
                    DotKernel.Run(width, whole, leftRows, rightRows, partials);
                    AddTile(partials, sums.Slice(row, column, rows, columns));
                }
            }
        }

        if (whole < left.Columns)
        {
            int rest = left.Columns - whole;
            AddPlainly(left.SliceColumns(whole, rest), right.SliceColumns(whole, rest), sums, lowerOnly);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch(double* first, nint stride, int rows, int entries)
    {
        for (int row = 0; row < rows && Sse.IsSupported; row++, first += stride)
        {
            for (int entry = 0; entry < entries; entry += DotKernel.Lanes)
            {
                Sse.Prefetch1(first + entry);
            }
        }
    }

    // A tile at the edge repeats its last row.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void PointAt(double* first, nint stride, int rows, double** pointers, int count)
    {
        for (int i = 0; i < count; i++)
        {
            pointers[i] = first + Math.Min(i, rows - 1) * stride;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTile(double* partials, Matrix tile)
    {
        for (int row = 0; row < tile.Rows; row++)
        {
            Span<double> target = tile.Row(row);
            double* lanes = partials + row * DotKernel.RightRows * DotKernel.Lanes;
            for (int column = 0; column < target.Length; column++, lanes += DotKernel.Lanes)
            {
                Vector256<double> four = Vector256.Load(lanes) + Vector256.Load(lanes + 4);
                Vector128<double> two = four.GetLower() + four.GetUpper();
                target[column] += two[0] + two[1];
            }
        }
    }

    private static void AddPlainly(Matrix left, Matrix right, Matrix sums, bool lowerOnly)
    {
        for (int row = 0; row < left.Rows; row++)
        {
            Span<double> target = sums.Row(row)[..(lowerOnly ? row + 1 : right.Rows)];
            for (int column = 0; column < target.Length; column++)
            {
                target[column] += Vectors.Dot(left.Row(row), right.Row(column));
            }
        }
    }
}
