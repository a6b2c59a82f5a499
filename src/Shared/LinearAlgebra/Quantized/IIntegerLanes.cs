using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Spa3G.Shared.LinearAlgebra.Quantized;

/// <summary>The integer instructions of one SIMD width. All widths give the same sums.</summary>
internal unsafe interface IIntegerLanes<TVector>
    where TVector : unmanaged
{
    /// <summary>Adds unsigned times signed bytes, two products to each 16-bit lane.</summary>
    static abstract TVector AddBytes(TVector sums, TVector left, TVector right);

    /// <summary>Adds products of 16-bit integers, two to each 32-bit lane.</summary>
    static abstract TVector AddShorts(TVector sums, TVector left, TVector right);

    /// <summary>Adds neighbouring 16-bit lanes into 32-bit ones.</summary>
    static abstract TVector Widen(TVector shorts);

    /// <summary>Adds 32-bit lanes.</summary>
    static abstract TVector Add(TVector left, TVector right);

    /// <summary>Adds the totals of two vectors' 32-bit lanes to two neighbouring integers.</summary>
    static abstract void AddTotals(TVector first, TVector second, int* totals);
}

internal readonly unsafe struct Avx512Integers : IIntegerLanes<Vector512<int>>
{
    public static Vector512<int> AddBytes(Vector512<int> sums, Vector512<int> left, Vector512<int> right) =>
        (sums.AsInt16() + Avx512BW.MultiplyAddAdjacent(left.AsByte(), right.AsSByte())).AsInt32();

    public static Vector512<int> AddShorts(Vector512<int> sums, Vector512<int> left, Vector512<int> right) =>
        sums + Avx512BW.MultiplyAddAdjacent(left.AsInt16(), right.AsInt16());

    public static Vector512<int> Widen(Vector512<int> shorts) =>
        Avx512BW.MultiplyAddAdjacent(shorts.AsInt16(), Vector512<short>.One);

    public static Vector512<int> Add(Vector512<int> left, Vector512<int> right) => left + right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTotals(Vector512<int> first, Vector512<int> second, int* totals)
    {
        Vector512<int> pairs = Avx512F.UnpackLow(first, second) + Avx512F.UnpackHigh(first, second);
        Avx2Integers.AddPairs(pairs.GetLower() + pairs.GetUpper(), totals);
    }
}

internal readonly unsafe struct Avx2Integers : IIntegerLanes<Vector256<int>>
{
    public static Vector256<int> AddBytes(Vector256<int> sums, Vector256<int> left, Vector256<int> right) =>
        (sums.AsInt16() + Avx2.MultiplyAddAdjacent(left.AsByte(), right.AsSByte())).AsInt32();

    public static Vector256<int> AddShorts(Vector256<int> sums, Vector256<int> left, Vector256<int> right) =>
        sums + Avx2.MultiplyAddAdjacent(left.AsInt16(), right.AsInt16());

    public static Vector256<int> Widen(Vector256<int> shorts) =>
        Avx2.MultiplyAddAdjacent(shorts.AsInt16(), Vector256<short>.One);

    public static Vector256<int> Add(Vector256<int> left, Vector256<int> right) => left + right;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTotals(Vector256<int> first, Vector256<int> second, int* totals) =>
        AddPairs(Avx2.UnpackLow(first, second) + Avx2.UnpackHigh(first, second), totals);

    /// <summary>The even lanes go to the first total, and the odd ones to the second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddPairs(Vector256<int> pairs, int* totals)
    {
        Vector128<int> two = pairs.GetLower() + pairs.GetUpper();
        Vector128<int> one = two + Vector128.Shuffle(two, Vector128.Create(2, 3, 0, 1));
        Vector128<int> before = Vector128.CreateScalar(*(long*)totals).AsInt32();
        *(long*)totals = (before + one).AsInt64().ToScalar();
    }
}

internal readonly unsafe struct PortableIntegers : IIntegerLanes<Vector128<int>>
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> AddBytes(Vector128<int> sums, Vector128<int> left, Vector128<int> right)
    {
        Vector128<short> even = ((left.AsInt16() << 8) >>> 8) * ((right.AsInt16() << 8) >> 8);
        Vector128<short> odd = (left.AsInt16() >>> 8) * (right.AsInt16() >> 8);
        return (sums.AsInt16() + even + odd).AsInt32();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<int> AddShorts(Vector128<int> sums, Vector128<int> left, Vector128<int> right) =>
        sums + ((left << 16) >> 16) * ((right << 16) >> 16) + (left >> 16) * (right >> 16);

    public static Vector128<int> Widen(Vector128<int> shorts) => ((shorts << 16) >> 16) + (shorts >> 16);

    public static Vector128<int> Add(Vector128<int> left, Vector128<int> right) => left + right;

    public static void AddTotals(Vector128<int> first, Vector128<int> second, int* totals)
    {
        totals[0] += Vector128.Sum(first);
        totals[1] += Vector128.Sum(second);
    }
}
