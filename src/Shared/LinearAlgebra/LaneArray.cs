using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Spa3G.Shared.LinearAlgebra;

/// <summary>
/// Vectors of sixteen singles, each on a cache line of its own, so that no load or store straddles two.
/// </summary>
public sealed class LaneArray
{
    public const int Lanes = 16;

    private readonly float[] _buffer;
    private readonly int _origin;

    public LaneArray(int count)
    {
        _buffer = GC.AllocateArray<float>(checked((count + 1) * Lanes), pinned: true);
        _origin = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_buffer, 0) & 63) / sizeof(float);
    }

    public Span<Vector512<float>> All =>
        MemoryMarshal.Cast<float, Vector512<float>>(_buffer.AsSpan(_origin, _buffer.Length - Lanes));
}
