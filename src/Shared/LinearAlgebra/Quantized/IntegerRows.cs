using System.Runtime.InteropServices;

namespace Spa3G.Shared.LinearAlgebra.Quantized;

/// <summary>Rows of bytes or 16-bit integers for <see cref="IntegerProducts"/>, each on its own cache lines.</summary>
public sealed unsafe class IntegerRows<T>
    where T : unmanaged
{
    internal const int LineBytes = 64;

    private byte[] _buffer = [];
    private byte* _first;

    public int Count { get; private set; }

    /// <summary>The entries of a row, with its padding.</summary>
    public int Length { get; private set; }

    /// <summary>In bytes.</summary>
    internal nint Stride { get; private set; }

    /// <summary>The content is unspecified. One side of a product must have zeros in its padding.</summary>
    public void Resize(int rows, int entries)
    {
        int lines = (entries * sizeof(T) + LineBytes - 1) / LineBytes;
        Count = rows;
        Length = lines * LineBytes / sizeof(T);

        // An odd number of lines keeps the rows out of each other's way in the cache.
        Stride = (lines | 1) * LineBytes;

        // A tile at the edge reads on past the last row.
        int bytes = checked((int)((rows + IntegerProducts.TileRows) * Stride + LineBytes));
        if (_buffer.Length < bytes)
        {
            _buffer = GC.AllocateUninitializedArray<byte>(bytes, pinned: true);
            nint start = Marshal.UnsafeAddrOfPinnedArrayElement(_buffer, 0);
            _first = (byte*)(start + (-start & (LineBytes - 1)));
        }
    }

    public Span<T> Row(int row)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Count);
        return new Span<T>(Start(row), Length);
    }

    internal byte* Start(int row) => _first + row * Stride;
}
