using System.Runtime.InteropServices;
using Spa3G.Shared.Threading;

namespace Spa3G.Shared.LinearAlgebra;

/// <summary>MKL's first calls, which choose and load the parts that it needs.</summary>
internal static unsafe class MklStart
{
    // MKL_INTERFACE_LP64, the bit of MKL_INTERFACE_ILP64, and MKL_THREADING_SEQUENTIAL.
    private const int ShortIntegers = 0;
    private const int LongIntegers = 1;
    private const int Sequential = 1;

    [ThreadStatic]
    private static TaskCompletionSource<bool>? _trial;

    /// <summary>
    /// These overrule MKL's environment variables. Each call stays on its thread, so Intel's OpenMP library is not
    /// needed. False if 64-bit integers are in force already; true for a library of another make.
    /// </summary>
    public static bool ChooseLayers(nint library)
    {
        var setInterface = (delegate* unmanaged<int, int>)NativeBlas.Export(library, "MKL_Set_Interface_Layer");
        var setThreading = (delegate* unmanaged<int, int>)NativeBlas.Export(library, "MKL_Set_Threading_Layer");
        bool hasShortIntegers = setInterface is null || (setInterface(ShortIntegers) & LongIntegers) == 0;
        if (setThreading is not null)
        {
            setThreading(Sequential);
        }

        return hasShortIntegers;
    }

    /// <summary>
    /// Whether MKL finds all its parts. It ends the process if one is missing, so it is tried on a thread that can be
    /// left behind.
    /// </summary>
    public static bool IsWhole(nint library, Action firstUse)
    {
        nint setHandler = NativeBlas.Export(library, "mkl_set_exit_handler");
        if (setHandler == 0)
        {
            return true;
        }

        var outcome = new TaskCompletionSource<bool>();
        new Thread(Try, Crew.StackBytes) { IsBackground = true }.Start();
        return outcome.Task.Result;

        void Try()
        {
            _trial = outcome;
            ((delegate* unmanaged<delegate* unmanaged<int, void>, int>)setHandler)(&InPlaceOfExit);
            firstUse();
            outcome.SetResult(true);
        }
    }

    // It must not return. On any other thread, MKL has failed in the middle of a run.
    [UnmanagedCallersOnly]
    private static void InPlaceOfExit(int cause)
    {
        if (_trial is null)
        {
            Environment.Exit(1);
        }

        _trial.SetResult(false);
        Thread.Sleep(Timeout.Infinite);
    }
}
