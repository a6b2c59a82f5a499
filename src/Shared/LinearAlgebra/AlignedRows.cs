using System.Runtime.InteropServices;

namespace Spa3G.Shared.LinearAlgebra;

/// <summary>
/// Rows of one <see cref="RowProducts.Stretch"/> that start on cache lines, so that no wide load straddles two.
/// </summary>
internal sealed class AlignedRows
{
    private const int LineDoubles = 8;

    // An odd number of lines keeps the rows out of each other's way in the cache.
    private const int Stride = RowProducts.Stretch + LineDoubles;

    private double[] _buffer = [];

    /// <summary>Of unspecified content. It takes the place of the matrix taken before.</summary>
    public Matrix Take(int rows, int columns)
    {
        int length = checked(rows * Stride + LineDoubles);
        if (_buffer.Length < length)
        {
            _buffer = GC.AllocateUninitializedArray<double>(checked(length + length / 2), pinned: true);
        }

        int origin = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_buffer, 0) & 63) / sizeof(double);
        return new Matrix(_buffer, origin, rows, columns, Stride);
    }
}
