using Spa3G.Coordinator.Messages;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Machine;
using Spa3G.Shared.Messaging;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Worker;

namespace Spa3G.Coordinator.Scheduling;

/// <summary>One process of an MPI job, from starting MPI to closing it.</summary>
/// <param name="Patience">How long a rank may be silent before the job is ended.</param>
internal sealed record MpiJob(Launcher Launcher, MpiLibrary Library, TimeSpan Patience)
{
    /// <summary>
    /// Rank 0 runs <paramref name="job"/>; the others compute what it hands out. All return the same exit code.
    /// </summary>
    /// <param name="planning">Null for a command that plans nothing.</param>
    public int Run(string folder, Compute compute, Action<Dispatcher> job, SharedPlanning? planning)
    {
        bool leads = Launcher.Rank == 0;
        StopSignals.Quiet = !leads;
        IMessenger messenger = Join();
        int exitCode;
        using (var watchdog = new Watchdog(leads ? 1 : 0, leads ? messenger.Size : 1, Patience, Lost))
        {
            var mailbox = new Mailbox(messenger, watchdog.Heard);
            exitCode = leads
                ? new Dispatcher(mailbox).Run(job)
                : WorkerRank.Serve(
                    mailbox,
                    watchdog.Heartbeat,
                    Work,
                    () => planning?.Help(new Share(Launcher.Rank, messenger.Size)),
                    Explain
                );
        }

        // After a failure elsewhere, this rank's threads are still at work, and closing may or may not return.
        AtomicFile.Abandon();
        MpiShutdown.Close(messenger, Launcher, exitCode);
        AtomicFile.Abandon();
        return exitCode;

        void Lost(string silentRank) =>
            GiveUp(
                messenger,
                $"Rank {Launcher.Rank} on {Environment.MachineName} has heard nothing from {silentRank} for "
                    + $"{Units.Duration(Patience.TotalSeconds)}, and ends the job. {Failure.Resumable}"
            );

        void Work(string fingerprint, Func<ScanPlan, IBlockSource> source)
        {
            RunFolder run =
                RunFolder.TryOpen(folder) is { } found && found.Manifest.Fingerprint == fingerprint
                    ? found
                    : throw new InputException(
                        $"It cannot see rank 0's run in {Path.GetFullPath(folder)}. "
                            + "The folder must be on a file system that all nodes share, under the same path."
                    );
            using StudyFile study = run.OpenStudy(compute.Threads, compute.MemoryBytes);
            WorkerLoop.Run(
                run,
                study.Study,
                compute.OpenLinearAlgebra(),
                compute.ThreadsThatFit(run.Manifest.Plan.Estimate),
                source(run.Manifest.Plan)
            );
        }
    }

    private Message Explain(Exception exception)
    {
        StopSignals.YieldToStop();
        Failure failure = Failure.Of(exception);
        return new Message(
            MessageKind.Failed,
            failure.Code,
            $"Rank {Launcher.Rank} on {Environment.MachineName}: {failure.Message}"
        );
    }

    private IMessenger Join()
    {
        string cause =
            $"{MpiLibrary.NameOf(Library.Family)} did not start on {Environment.MachineName} under {Launcher.Name}: "
            + "a rank has died, or the launcher and the library do not match.";
        using var watchdog = new Watchdog(0, 1, Patience, _ => GiveUp(null, cause));
        return Library.Join(Launcher);
    }

    private static void GiveUp(IMessenger? messenger, string cause)
    {
        Log.Error(cause);
        AtomicFile.Abandon();

        // The pause lets the launcher forward the message. An abort can itself hang on the lost rank.
        Thread.Sleep(200);
        var abort = new Thread(() => messenger?.Abort(ExitCode.Incomplete)) { IsBackground = true };
        abort.Start();
        abort.Join(TimeSpan.FromSeconds(5));
        ProcessEnd.Guarantee(ExitCode.Incomplete);
        Environment.Exit(ExitCode.Incomplete);
    }
}
