using System.Diagnostics;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Commands;

/// <summary>The frame of a command that can be stopped and resumed, alone or as an MPI job.</summary>
internal static class LongRun
{
    /// <summary>Under MPI only rank 0 runs the job, and it is given the other ranks.</summary>
    public static int Execute(
        string folder,
        Compute compute,
        MpiJob? mpi,
        Action<Dispatcher?> job,
        SharedPlanning? planning = null
    )
    {
        StopSignals.Advice = Failure.Resumable;
        if (mpi is not null)
        {
            return mpi.Run(folder, compute, Logged, planning);
        }

        Logged(null);
        return ExitCode.Done;

        void Logged(Dispatcher? ranks)
        {
            job(ranks);
            using Process self = Process.GetCurrentProcess();
            Log.Info(
                $"Spa3G {Manifest.CurrentProgramVersion} finished in "
                    + $"{Units.Duration(CommandLine.Elapsed.TotalSeconds)} "
                    + $"(CPU time {Units.Duration(Environment.CpuUsage.TotalTime.TotalSeconds)}, "
                    + $"peak memory {Units.Bytes(self.PeakWorkingSet64)}{(ranks is null ? "" : ", on rank 0")})."
            );
        }
    }
}
