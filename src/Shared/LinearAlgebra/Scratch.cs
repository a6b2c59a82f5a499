using System.Runtime.CompilerServices;

namespace Spa3G.Shared.LinearAlgebra;

/// <summary>A stack of working memory for one thread, so that testing a pair allocates nothing.</summary>
public sealed class Scratch
{
    private const int LargestPooled = 1 << 25;

    [ThreadStatic]
    private static Scratch? _ofThread;

    private double[] _buffer = new double[1024];
    private int _used;

    /// <summary>For code that has no instance of its own. Take from it inside a frame.</summary>
    public static Scratch OfThread => _ofThread ??= new Scratch();

    /// <summary>Frees what is taken from now on when the result is disposed.</summary>
    public Frame Enter() => new(this, _used);

    public void Reset() => _used = 0;

    /// <summary>A matrix of unspecified content.</summary>
    public Matrix Take(int rows, int columns)
    {
        int length = checked(rows * columns);
        if (length > _buffer.Length - _used)
        {
            if ((long)_used + length > LargestPooled)
            {
                return new Matrix(rows, columns);
            }

            // Earlier matrices keep the old array alive, so nothing need be copied.
            _buffer = GC.AllocateUninitializedArray<double>(Math.Min(LargestPooled, 2 * (_used + length)));
        }

        var matrix = new Matrix(_buffer, _used, rows, columns, columns);
        _used += length;
        return matrix;
    }

    /// <summary>
    /// The same from the start of a cache line, for as long as the collector leaves the memory in place.
    /// </summary>
    public unsafe Matrix TakeAligned(int rows, int columns)
    {
        const int LineBytes = 64;
        Matrix room = Take(1, checked(rows * columns + LineBytes / sizeof(double)));
        int skipped = (int)(-(nint)Unsafe.AsPointer(ref room[0, 0]) & (LineBytes - 1)) / sizeof(double);
        return room.SliceColumns(skipped, rows * columns).Reshaped(rows, columns);
    }

    public Matrix Zeros(int rows, int columns)
    {
        Matrix matrix = Take(rows, columns);
        matrix.Storage.Clear();
        return matrix;
    }

    public Matrix Copy(Matrix source)
    {
        Matrix copy = Take(source.Rows, source.Columns);
        source.CopyTo(copy);
        return copy;
    }

    public Matrix Transpose(Matrix source)
    {
        Matrix transposed = Take(source.Columns, source.Rows);
        source.TransposeTo(transposed);
        return transposed;
    }

    public Span<double> Take(int length) => Take(1, length).Row(0);

    public Span<double> Zeros(int length) => Zeros(1, length).Row(0);

    public readonly ref struct Frame(Scratch owner, int used)
    {
        public void Dispose() => owner._used = used;
    }
}
