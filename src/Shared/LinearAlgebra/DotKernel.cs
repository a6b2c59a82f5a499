using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Spa3G.Shared.LinearAlgebra;

/// <summary>The register-blocked core of <see cref="RowProducts"/>: the dot products of four rows with three.</summary>
internal static unsafe class DotKernel
{
    public const int LeftRows = 4;
    public const int RightRows = 3;

    /// <summary>Each product is made as this many partial sums whatever the width, so that all round alike.</summary>
    public const int Lanes = 8;

    /// <summary>Fills in the partial sums, as [left row][right row][lane], over a multiple of the lanes.</summary>
    public static void Run(SimdWidth width, int length, double** left, double** right, double* sums)
    {
        switch (width)
        {
            case SimdWidth.Avx512:
                Run<Vector512<double>, DoubleLanes512>(length, left, right, sums);
                break;
            case SimdWidth.Avx2:
                Run<Vector256<double>, DoubleLanes256>(length, left, right, sums);
                break;
            default:
                Run<Vector128<double>, DoubleLanes128>(length, left, right, sums);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Run<TVector, TLanes>(int length, double** left, double** right, double* sums)
        where TVector : unmanaged
        where TLanes : IDoubleLanes<TVector>
    {
        double* a0 = left[0];
        double* a1 = left[1];
        double* a2 = left[2];
        double* a3 = left[3];
        double* b0 = right[0];
        double* b1 = right[1];
        double* b2 = right[2];
        for (int lane = 0; lane < Lanes; lane += sizeof(TVector) / sizeof(double))
        {
            TVector c00 = default,
                c01 = default,
                c02 = default,
                c10 = default,
                c11 = default,
                c12 = default;
            TVector c20 = default,
                c21 = default,
                c22 = default,
                c30 = default,
                c31 = default,
                c32 = default;
            for (nint at = lane; at < length; at += Lanes)
            {
                TVector y0 = *(TVector*)(b0 + at);
                TVector y1 = *(TVector*)(b1 + at);
                TVector y2 = *(TVector*)(b2 + at);
                TVector x = *(TVector*)(a0 + at);
                c00 = TLanes.MultiplyAdd(x, y0, c00);
                c01 = TLanes.MultiplyAdd(x, y1, c01);
                c02 = TLanes.MultiplyAdd(x, y2, c02);
                x = *(TVector*)(a1 + at);
                c10 = TLanes.MultiplyAdd(x, y0, c10);
                c11 = TLanes.MultiplyAdd(x, y1, c11);
                c12 = TLanes.MultiplyAdd(x, y2, c12);
                x = *(TVector*)(a2 + at);
                c20 = TLanes.MultiplyAdd(x, y0, c20);
                c21 = TLanes.MultiplyAdd(x, y1, c21);
                c22 = TLanes.MultiplyAdd(x, y2, c22);
                x = *(TVector*)(a3 + at);
                c30 = TLanes.MultiplyAdd(x, y0, c30);
                c31 = TLanes.MultiplyAdd(x, y1, c31);
                c32 = TLanes.MultiplyAdd(x, y2, c32);
            }

            StoreRow(c00, c01, c02, sums + lane);
            StoreRow(c10, c11, c12, sums + lane + RightRows * Lanes);
            StoreRow(c20, c21, c22, sums + lane + 2 * RightRows * Lanes);
            StoreRow(c30, c31, c32, sums + lane + 3 * RightRows * Lanes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreRow<TVector>(TVector first, TVector second, TVector third, double* sums)
        where TVector : unmanaged
    {
        *(TVector*)sums = first;
        *(TVector*)(sums + Lanes) = second;
        *(TVector*)(sums + 2 * Lanes) = third;
    }
}
