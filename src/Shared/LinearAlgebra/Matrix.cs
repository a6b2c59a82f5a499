using System.Runtime.CompilerServices;

namespace Spa3G.Shared.LinearAlgebra;

/// <summary>A row-major window on an array. Copies share the numbers.</summary>
public readonly struct Matrix
{
    private readonly double[] _data;
    private readonly int _offset;

    public Matrix(int rows, int columns)
        : this(new double[checked(rows * columns)], 0, rows, columns, columns) { }

    public Matrix(double[] data, int rows, int columns)
        : this(data, 0, rows, columns, columns) { }

    internal Matrix(double[] data, int offset, int rows, int columns, int stride)
    {
        _data = data;
        _offset = offset;
        Rows = rows;
        Columns = columns;
        Stride = stride;
    }

    public int Rows { get; }

    public int Columns { get; }

    public int Stride { get; }

    /// <summary>True for the default value, which caches use for "not computed yet".</summary>
    public bool IsUnset => _data is null;

    /// <summary>From the first element to the last, with the gaps between rows.</summary>
    public Span<double> Storage =>
        Rows == 0 || Columns == 0 ? default : _data.AsSpan(_offset, (Rows - 1) * Stride + Columns);

    public ref double this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _data[_offset + row * Stride + column];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int row) => new(_data, _offset + row * Stride, Columns);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Matrix Slice(int row, int column, int rows, int columns) =>
        new(_data, _offset + row * Stride + column, rows, columns, Stride);

    public Matrix SliceRows(int row, int rows) => Slice(row, 0, rows, Columns);

    public Matrix SliceColumns(int column, int columns) => Slice(0, column, Rows, columns);

    /// <summary>One row's numbers as several rows.</summary>
    internal Matrix Reshaped(int rows, int columns) => new(_data, _offset, rows, columns, columns);

    /// <summary>The rows of one or more matrices that have the same columns, in new memory.</summary>
    public static Matrix Stack(params Matrix[] parts)
    {
        var stack = new Matrix(parts.Sum(part => part.Rows), parts[0].Columns);
        int row = 0;
        foreach (Matrix part in parts.Where(part => part.Rows > 0))
        {
            part.CopyTo(stack.SliceRows(row, part.Rows));
            row += part.Rows;
        }

        return stack;
    }

    /// <summary>In new memory.</summary>
    public Matrix PickColumns(int[] columns)
    {
        var picked = new Matrix(Rows, columns.Length);
        for (int row = 0; row < Rows; row++)
        {
            for (int place = 0; place < columns.Length; place++)
            {
                picked[row, place] = this[row, columns[place]];
            }
        }

        return picked;
    }

    public void Clear()
    {
        if (Stride == Columns)
        {
            Storage.Clear();
            return;
        }

        for (int row = 0; row < Rows; row++)
        {
            Row(row).Clear();
        }
    }

    public void CopyTo(Matrix target)
    {
        if (Stride == Columns && target.Stride == Columns)
        {
            Storage.CopyTo(target.Storage);
            return;
        }

        for (int row = 0; row < Rows; row++)
        {
            Row(row).CopyTo(target.Row(row));
        }
    }

    /// <summary>A copy with memory of its own, which outlives any working memory.</summary>
    public Matrix Clone()
    {
        var copy = new Matrix(Rows, Columns);
        CopyTo(copy);
        return copy;
    }

    public void TransposeTo(Matrix target)
    {
        // In tiles, so that a long side does not sweep the other matrix out of the cache.
        const int Tile = 64;
        for (int firstRow = 0; firstRow < Rows; firstRow += Tile)
        {
            int lastRow = Math.Min(Rows, firstRow + Tile);
            for (int firstColumn = 0; firstColumn < Columns; firstColumn += Tile)
            {
                int lastColumn = Math.Min(Columns, firstColumn + Tile);
                for (int row = firstRow; row < lastRow; row++)
                {
                    Span<double> values = Row(row)[..lastColumn];
                    for (int column = firstColumn; column < values.Length; column++)
                    {
                        target[column, row] = values[column];
                    }
                }
            }
        }
    }

    public double Trace()
    {
        double trace = 0;
        for (int i = 0; i < Rows; i++)
        {
            trace += this[i, i];
        }

        return trace;
    }

    /// <summary>The sum of the elementwise products with a matrix of the same shape.</summary>
    public double Inner(Matrix other)
    {
        double sum = 0;
        for (int row = 0; row < Rows; row++)
        {
            sum += Vectors.Dot(Row(row), other.Row(row));
        }

        return sum;
    }

    /// <summary>result = M x.</summary>
    public void Times(ReadOnlySpan<double> x, Span<double> result)
    {
        int row = 0;
        for (; row + 4 <= Rows && Columns >= 32; row += 4)
        {
            Vectors.DotFour(SliceRows(row, 4), x, result[row..]);
        }

        for (; row < Rows; row++)
        {
            result[row] = Vectors.Dot(Row(row), x);
        }
    }

    /// <summary>result += factor * M' x.</summary>
    public void AddTransposedTimes(double factor, ReadOnlySpan<double> x, Span<double> result)
    {
        for (int row = 0; row < Rows; row++)
        {
            Vectors.AddScaled(factor * x[row], Row(row), result);
        }
    }
}
