using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Spa3G.Shared.LinearAlgebra;

/// <summary>One SIMD width, for the kernels that are written once for all.</summary>
internal interface IDoubleLanes<TVector>
{
    static abstract TVector Broadcast(double value);

    static abstract TVector MultiplyAdd(TVector x, TVector y, TVector addend);
}

internal readonly struct DoubleLanes512 : IDoubleLanes<Vector512<double>>
{
    public static Vector512<double> Broadcast(double value) => Vector512.Create(value);

    public static Vector512<double> MultiplyAdd(Vector512<double> x, Vector512<double> y, Vector512<double> addend) =>
        Avx512F.FusedMultiplyAdd(x, y, addend);
}

internal readonly struct DoubleLanes256 : IDoubleLanes<Vector256<double>>
{
    public static Vector256<double> Broadcast(double value) => Vector256.Create(value);

    public static Vector256<double> MultiplyAdd(Vector256<double> x, Vector256<double> y, Vector256<double> addend) =>
        Fma.MultiplyAdd(x, y, addend);
}

internal readonly struct DoubleLanes128 : IDoubleLanes<Vector128<double>>
{
    public static Vector128<double> Broadcast(double value) => Vector128.Create(value);

    public static Vector128<double> MultiplyAdd(Vector128<double> x, Vector128<double> y, Vector128<double> addend) =>
        Vector128.MultiplyAddEstimate(x, y, addend);
}
