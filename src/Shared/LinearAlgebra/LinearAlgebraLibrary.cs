using System.Diagnostics;
using Spa3G.Shared.Failures;

namespace Spa3G.Shared.LinearAlgebra;

public enum BlasKind
{
    Auto,
    Mkl,
    OpenBlas,
    Builtin,
}

/// <param name="Name">Null if the back end is absent.</param>
/// <param name="Gflops">Its measured rate in double precision, on one thread.</param>
public sealed record BackEndReport(BlasKind Kind, string? Name, double Gflops);

/// <summary>Finds and chooses the back ends.</summary>
public static class LinearAlgebraLibrary
{
    private static readonly string[] MklNames =
    [
        "libmkl_rt.so.3",
        "libmkl_rt.so.2",
        "libmkl_rt.so.1",
        "libmkl_rt.so",
        "mkl_rt.2.dll",
        "libmkl_rt.dylib",
    ];
    private static readonly string[] OpenBlasNames =
    [
        "libopenblas.so.0",
        "libopenblas.so",
        "libopenblas.dll",
        "libopenblas.dylib",
    ];

    /// <summary>
    /// Auto goes by rule, not by a timing, so that two runs on one machine round alike. With AVX2 or AVX-512 the
    /// built-in kernel is level with the libraries or ahead on a scan's mix of shapes, and need not be loaded.
    /// </summary>
    public static ILinearAlgebra Open(BlasKind kind, string? libraryPath)
    {
        bool needsLibrary = libraryPath is not null || kind is BlasKind.Mkl or BlasKind.OpenBlas;
        if (needsLibrary && !CanLoadLibraries)
        {
            throw new IncompleteRunException(
                "`ulimit -v` leaves too little address space for a linear algebra library. "
                    + "Raise it, or use --blas builtin."
            );
        }

        if (libraryPath is not null)
        {
            return OpenPath(kind, libraryPath);
        }

        return kind switch
        {
            BlasKind.Auto when SimdWidths.Best == SimdWidth.Portable => FindConcurrent(BlasKind.OpenBlas)
                ?? FindConcurrent(BlasKind.Mkl)
                ?? BuiltinLinearAlgebra.Best,
            BlasKind.Auto => BuiltinLinearAlgebra.Best,
            _ => Find(kind)
                ?? throw new InputException(
                    $"{Label(kind)} was not found, or lacks a part (tried {string.Join(", ", Names(kind))}, "
                        + "on the library path "
                        + $"and under {string.Join(" and ", Roots(kind))}). "
                        + "Load its module, give the library's path, or use --blas builtin."
                ),
        };
    }

    /// <summary>False where <c>ulimit -v</c> leaves no room to load one.</summary>
    public static bool CanLoadLibraries => LoadedBlas.HasRoom;

    public static IReadOnlyList<BackEndReport> Survey() =>
        [
            .. new[] { BlasKind.Builtin, BlasKind.OpenBlas, BlasKind.Mkl }.Select(kind =>
                Find(kind) is { } found
                    ? new BackEndReport(kind, found.Name, MeasureGflops(found))
                    : new BackEndReport(kind, null, 0)
            ),
        ];

    /// <summary>The best rate seen in a tenth of a second, on the shape of one pair's Gram product.</summary>
    public static double MeasureGflops(ILinearAlgebra backEnd)
    {
        const int depth = 1000;
        const int side = 231;
        Matrix a = new(depth, side);
        Matrix c = new(side, side);
        a.Storage.Fill(0.5);
        double best = double.MaxValue;
        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start).TotalSeconds < 0.1; )
        {
            long before = Stopwatch.GetTimestamp();
            backEnd.MultiplyAdd(1, a, transposeA: true, a, c);
            best = Math.Min(best, Stopwatch.GetElapsedTime(before).TotalSeconds);
        }

        return 2e-9 * depth * side * side / best;
    }

    private static ILinearAlgebra OpenPath(BlasKind kind, string path)
    {
        LoadedBlas blas = LoadedBlas.TryLoad(File.Exists(path) ? Path.GetFullPath(path) : path)
            ?? throw new InputException(
                $"{path}: cannot be loaded as MKL or as an OpenBLAS with 32-bit integers. "
                    + "Give the path of libmkl_rt or libopenblas."
            );
        return kind == BlasKind.Auto || kind == blas.Kind
            ? blas.Algebra
            : throw new InputException(
                $"{path}: this library is {Label(blas.Kind)}, but --blas asks for {Label(kind)}."
            );
    }

    private static ILinearAlgebra? Find(BlasKind kind) =>
        kind == BlasKind.Builtin ? BuiltinLinearAlgebra.Best : Load(kind)?.Algebra;

    // Threads that queue for a library are slower than the portable kernel.
    private static ILinearAlgebra? FindConcurrent(BlasKind kind) =>
        Load(kind) is { IsConcurrent: true } blas ? blas.Algebra : null;

    private static LoadedBlas? Load(BlasKind kind) =>
        CanLoadLibraries
            ? Names(kind)
                .Concat(InstalledFiles(kind))
                .Select(LoadedBlas.TryLoad)
                .FirstOrDefault(blas => blas?.Kind == kind)
            : null;

    // A module or a conda environment may name its folder without putting it on the loader's path.
    private static IEnumerable<string> InstalledFiles(BlasKind kind) =>
        from variable in Roots(kind)
        let root = Environment.GetEnvironmentVariable(variable)
        where !string.IsNullOrEmpty(root)
        from folder in (string[])["lib", "lib/intel64"]
        from name in Names(kind)
        select Path.GetFullPath(Path.Combine(root, folder, name));

    private static string[] Roots(BlasKind kind) =>
        kind == BlasKind.Mkl ? ["MKLROOT", "CONDA_PREFIX"] : ["CONDA_PREFIX"];

    private static string[] Names(BlasKind kind) => kind == BlasKind.Mkl ? MklNames : OpenBlasNames;

    private static string Label(BlasKind? kind) =>
        kind switch
        {
            BlasKind.Mkl => "MKL",
            BlasKind.OpenBlas => "OpenBLAS",
            _ => "the built-in kernel",
        };
}
