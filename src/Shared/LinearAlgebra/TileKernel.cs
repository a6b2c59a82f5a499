using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Spa3G.Shared.LinearAlgebra;

/// <summary>The register-blocked core of the built-in product: six rows by two vectors of doubles.</summary>
internal static unsafe class TileKernel
{
    public const int Rows = 6;

    public static int Columns(SimdWidth width) => 4 << (int)width;

    /// <summary>
    /// c += factor * a b for one tile. Row i of a starts at a[i] and advances by aStep; b is packed, one tile row
    /// after another.
    /// </summary>
    public static void Run(
        SimdWidth width,
        int depth,
        double factor,
        double** a,
        nint aStep,
        double* b,
        double* c,
        nint cStride
    )
    {
        switch (width)
        {
            case SimdWidth.Avx512:
                Run<Vector512<double>, DoubleLanes512>(depth, factor, a, aStep, (Vector512<double>*)b, c, cStride);
                break;
            case SimdWidth.Avx2:
                Run<Vector256<double>, DoubleLanes256>(depth, factor, a, aStep, (Vector256<double>*)b, c, cStride);
                break;
            default:
                Run<Vector128<double>, DoubleLanes128>(depth, factor, a, aStep, (Vector128<double>*)b, c, cStride);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Run<TVector, TLanes>(
        int depth,
        double factor,
        double** a,
        nint aStep,
        TVector* b,
        double* c,
        nint cStride
    )
        where TVector : unmanaged
        where TLanes : IDoubleLanes<TVector>
    {
        double* a0 = a[0];
        double* a1 = a[1];
        double* a2 = a[2];
        double* a3 = a[3];
        double* a4 = a[4];
        double* a5 = a[5];
        TVector c00 = default,
            c01 = default,
            c10 = default,
            c11 = default,
            c20 = default,
            c21 = default;
        TVector c30 = default,
            c31 = default,
            c40 = default,
            c41 = default,
            c50 = default,
            c51 = default;
        nint at = 0;
        for (TVector* end = b + 2 * depth; b < end; b += 2, at += aStep)
        {
            TVector left = b[0];
            TVector right = b[1];
            TVector value = TLanes.Broadcast(a0[at]);
            c00 = TLanes.MultiplyAdd(value, left, c00);
            c01 = TLanes.MultiplyAdd(value, right, c01);
            value = TLanes.Broadcast(a1[at]);
            c10 = TLanes.MultiplyAdd(value, left, c10);
            c11 = TLanes.MultiplyAdd(value, right, c11);
            value = TLanes.Broadcast(a2[at]);
            c20 = TLanes.MultiplyAdd(value, left, c20);
            c21 = TLanes.MultiplyAdd(value, right, c21);
            value = TLanes.Broadcast(a3[at]);
            c30 = TLanes.MultiplyAdd(value, left, c30);
            c31 = TLanes.MultiplyAdd(value, right, c31);
            value = TLanes.Broadcast(a4[at]);
            c40 = TLanes.MultiplyAdd(value, left, c40);
            c41 = TLanes.MultiplyAdd(value, right, c41);
            value = TLanes.Broadcast(a5[at]);
            c50 = TLanes.MultiplyAdd(value, left, c50);
            c51 = TLanes.MultiplyAdd(value, right, c51);
        }

        TVector scale = TLanes.Broadcast(factor);
        AddRow<TVector, TLanes>(scale, c00, c01, (TVector*)c);
        AddRow<TVector, TLanes>(scale, c10, c11, (TVector*)(c + cStride));
        AddRow<TVector, TLanes>(scale, c20, c21, (TVector*)(c + 2 * cStride));
        AddRow<TVector, TLanes>(scale, c30, c31, (TVector*)(c + 3 * cStride));
        AddRow<TVector, TLanes>(scale, c40, c41, (TVector*)(c + 4 * cStride));
        AddRow<TVector, TLanes>(scale, c50, c51, (TVector*)(c + 5 * cStride));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddRow<TVector, TLanes>(TVector scale, TVector left, TVector right, TVector* row)
        where TVector : unmanaged
        where TLanes : IDoubleLanes<TVector>
    {
        row[0] = TLanes.MultiplyAdd(scale, left, row[0]);
        row[1] = TLanes.MultiplyAdd(scale, right, row[1]);
    }
}
