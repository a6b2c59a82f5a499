using System.CommandLine;
using Spa3G.Coordinator.Gathering;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Commands;

internal static class WorkCommand
{
    public static Subcommand Create()
    {
        var command = new Subcommand(
            "work",
            "Compute the missing blocks of a planned run, or of one share of it, also under mpiexec or srun",
            "spa3g work height --task 0 --tasks 10"
        );
        Argument<string> folder = command.AddRunFolder();
        var shareOptions = new ShareOptionSet("compute");
        var gather = new Option<bool>("--gather")
        {
            Description =
                "Then gather the results; without --task and --tasks, finish the whole run even in a job array",
        };
        var computeOptions = new ComputeOptionSet();
        var mpiOptions = new MpiOptionSet();
        shareOptions.AddTo(command);
        command.Add(gather);
        computeOptions.AddTo(command, withMemory: true);
        mpiOptions.AddTo(command);
        command.SetAction(parsed =>
        {
            string root = parsed.GetRequiredValue(folder);

            // Results need every block, and the array around this process may be over something else, such as traits.
            bool finishes = parsed.GetValue(gather) && !shareOptions.AreGiven(parsed);
            Share share = finishes ? Share.Everything : shareOptions.Read(parsed);
            Compute compute = computeOptions.Read(parsed);
            return LongRun.Execute(root, compute, mpiOptions.Read(parsed), ranks =>
            {
                PlanCommand.FinishIfShared(root, compute);
                RunFolder run = RunFolder.Open(root);
                run.CheckPreparedFiles(inFull: false);
                OriginalPlaces.Check(run);
                using StudyFile study = run.OpenStudy(compute.Threads, compute.MemoryBytes);
                RunWork.Complete(run, study.Study, share, compute, ranks);
                if (parsed.GetValue(gather))
                {
                    Gatherer.Gather(run, study.Study, compute.Threads, compute.MemoryBytes);
                }
            });
        });
        return command;
    }
}
