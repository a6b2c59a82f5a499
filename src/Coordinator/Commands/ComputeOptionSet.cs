using System.CommandLine;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Coordinator.Commands;

/// <summary>--threads, --blas, --blas-library and, for a command that fits its threads to it, --memory.</summary>
internal sealed class ComputeOptionSet
{
    private readonly ThreadsOption _threads = new();
    private readonly Option<string> _blas = BlasOption();
    private readonly Option<string> _blasLibrary = BlasLibraryOption();
    private readonly Option<string> _memory = MemoryOption();

    public static Option<string> MemoryOption() =>
        OptionValues.Text(
            "--memory",
            "SIZE",
            "The memory that each process may use, such as 8G",
            "the memory allotted"
        );

    public static Option<string> BlasOption() =>
        OptionValues.Text(
            "--blas",
            "auto|mkl|openblas|builtin",
            "The linear algebra library; auto is the built-in one, or without AVX2 a library if present",
            "auto"
        );

    public static Option<string> BlasLibraryOption() =>
        OptionValues.Text("--blas-library", "FILE", "The MKL or OpenBLAS library, where it is not on the search path");

    public void AddTo(Command command, bool withMemory = false)
    {
        _threads.AddTo(command);
        command.Add(_blas);
        command.Add(_blasLibrary);
        if (withMemory)
        {
            command.Add(_memory);
        }
    }

    public Compute Read(ParseResult parsed) =>
        new(
            Allocation.ThreadsThatCanStart(_threads.Read(parsed)),
            parsed.Bytes(_memory) ?? Allocation.Current.MemoryBytes,
            parsed.Choice(_blas) switch
            {
                0 => BlasKind.Auto,
                1 => BlasKind.Mkl,
                2 => BlasKind.OpenBlas,
                _ => BlasKind.Builtin,
            },
            parsed.GetValue(_blasLibrary)
        );
}
