using System.Buffers;
using System.Runtime.InteropServices;

namespace Spa3G.Shared.LinearAlgebra;

/// <summary>MKL or OpenBLAS, loaded at run time and called by its Fortran names with 32-bit integers.</summary>
internal sealed unsafe class NativeBlas : ILinearAlgebra
{
    // The answers of openblas_get_parallel.
    private const int OpenBlasSequential = 0;
    private const int OpenBlasOpenMp = 2;

    private readonly delegate* unmanaged<
        byte*,
        byte*,
        int*,
        int*,
        int*,
        double*,
        double*,
        int*,
        double*,
        int*,
        double*,
        double*,
        int*,
        nint,
        nint,
        void> _gemm;
    private readonly delegate* unmanaged<
        byte*,
        byte*,
        int*,
        double*,
        int*,
        double*,
        double*,
        int*,
        int*,
        int*,
        int*,
        nint,
        nint,
        void> _syevd;
    private readonly delegate* unmanaged<int, int> _setThreadsOfCaller;
    private readonly delegate* unmanaged<int, void> _setOpenMpThreadsOfCaller;

    private NativeBlas(nint library, nint gemm)
    {
        _gemm = (delegate* unmanaged<
            byte*,
            byte*,
            int*,
            int*,
            int*,
            double*,
            double*,
            int*,
            double*,
            int*,
            double*,
            double*,
            int*,
            nint,
            nint,
            void>)gemm;
        _syevd = (delegate* unmanaged<
            byte*,
            byte*,
            int*,
            double*,
            int*,
            double*,
            double*,
            int*,
            int*,
            int*,
            int*,
            nint,
            nint,
            void>)Export(library, "dsyevd_");
        _setThreadsOfCaller = (delegate* unmanaged<int, int>)Export(library, "MKL_Set_Num_Threads_Local");
        if (_setThreadsOfCaller is not null)
        {
            Kind = BlasKind.Mkl;
            Name = MklVersion(library);
            IsThreadSafe = true;
        }
        else if (Export(library, "openblas_set_num_threads") is not 0 and nint setThreads)
        {
            ((delegate* unmanaged<int, void>)setThreads)(1);
            var configuration = (delegate* unmanaged<nint>)Export(library, "openblas_get_config");
            Kind = BlasKind.OpenBlas;
            Name = Marshal.PtrToStringAnsi(configuration())!.Trim();

            // A sequential build has locks only if it was made with USE_LOCKING, and does not tell whether it was.
            var askThreading = (delegate* unmanaged<int>)Export(library, "openblas_get_parallel");
            int threading = askThreading is null ? OpenBlasSequential : askThreading();
            IsThreadSafe = threading != OpenBlasSequential;
            if (threading == OpenBlasOpenMp)
            {
                // This build follows OpenMP's count, which each calling thread has for itself.
                _setOpenMpThreadsOfCaller = (delegate* unmanaged<int, void>)Export(library, "omp_set_num_threads");
            }
        }
    }

    /// <summary>Null for a BLAS of another make, whose threads cannot be turned off.</summary>
    public BlasKind? Kind { get; }

    public string Name { get; } = "";

    public bool IsThreadSafe { get; }

    /// <summary>
    /// Null if the library is neither MKL nor OpenBLAS, lacks a part, or has other integers than of 32 bits.
    /// </summary>
    public static NativeBlas? TryBind(nint library)
    {
        nint gemm = Export(library, "dgemm_");
        if (gemm == 0 || !MklStart.ChooseLayers(library) || !MklStart.IsWhole(library, () => FirstUse(library, gemm)))
        {
            return null;
        }

        var blas = new NativeBlas(library, gemm);
        return blas.Kind is null || blas.Name.Contains("USE64BITINT", StringComparison.Ordinal) ? null : blas;
    }

    public void MultiplyAdd(double factor, Matrix a, bool transposeA, Matrix b, Matrix c)
    {
        int rows = c.Rows;
        int columns = c.Columns;
        int depth = b.Rows;
        if (rows == 0 || columns == 0 || depth == 0)
        {
            return;
        }

        // Fortran sees each row-major matrix transposed, so it is asked for C' += B' op(A)'.
        byte plain = (byte)'N';
        byte ofA = (byte)(transposeA ? 'T' : 'N');
        int aStride = a.Stride;
        int bStride = b.Stride;
        int cStride = c.Stride;
        double one = 1;
        KeepToThisThread();
        fixed (
            double* aData = a.Storage,
                bData = b.Storage,
                cData = c.Storage
        )
        {
            _gemm(
                &plain,
                &ofA,
                &columns,
                &rows,
                &depth,
                &factor,
                bData,
                &bStride,
                aData,
                &aStride,
                &one,
                cData,
                &cStride,
                1,
                1
            );
        }
    }

    public void Eigenvalues(Matrix symmetric, Span<double> values)
    {
        int order = symmetric.Rows;
        int stride = symmetric.Stride;
        if (_syevd is null || order < 2)
        {
            SymmetricEigen.Values(symmetric, values);
            return;
        }

        byte valuesOnly = (byte)'N';
        byte triangle = (byte)'U';
        int workLength = 66 * order;
        int integerWork;
        int integerWorkLength = 1;
        int failure;
        double[] work = ArrayPool<double>.Shared.Rent(workLength);
        KeepToThisThread();
        fixed (
            double* data = symmetric.Storage,
                result = values[..order],
                workData = work
        )
        {
            _syevd(
                &valuesOnly,
                &triangle,
                &order,
                data,
                &stride,
                result,
                workData,
                &workLength,
                &integerWork,
                &integerWorkLength,
                &failure,
                1,
                1
            );
        }

        ArrayPool<double>.Shared.Return(work);
        if (failure != 0)
        {
            throw new ArithmeticException($"{Name}: dsyevd failed with code {failure}.");
        }

        values[..order].Reverse();
    }

    /// <summary>0 if the library has no such function.</summary>
    public static nint Export(nint library, string name) =>
        NativeLibrary.TryGetExport(library, name, out nint address) ? address : 0;

    private static void FirstUse(nint library, nint gemm) =>
        new NativeBlas(library, gemm).MultiplyAdd(
            1,
            new Matrix(1, 1),
            transposeA: false,
            new Matrix(1, 1),
            new Matrix(1, 1)
        );

    private static string MklVersion(nint library)
    {
        const int capacity = 200;
        byte* text = stackalloc byte[capacity + 1];
        if (Export(library, "MKL_Get_Version_String") is not 0 and nint version)
        {
            ((delegate* unmanaged<byte*, int, void>)version)(text, capacity);
        }

        return $"MKL ({Marshal.PtrToStringAnsi((nint)text)!.Trim()})";
    }

    private void KeepToThisThread()
    {
        if (_setThreadsOfCaller is not null)
        {
            _setThreadsOfCaller(1);
        }

        if (_setOpenMpThreadsOfCaller is not null)
        {
            _setOpenMpThreadsOfCaller(1);
        }
    }
}
