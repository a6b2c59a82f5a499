using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Shared.Messaging;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Commands;

internal static class PlanCommand
{
    private const long ReportBytes = 500 << 10;

    public static Subcommand Create()
    {
        var command = new Subcommand(
            "plan",
            "Check the inputs, prepare the study, cut it into blocks, "
                + "and estimate the time, memory and disk that the scan needs; or prepare one share of the genes",
            "spa3g plan --bfile cohort --genes genes.txt --pheno traits.tsv --trait height --screen omnibus --out "
                + "height"
        );
        var runOptions = new RunOptionSet();
        var computeOptions = new ComputeOptionSet();
        var shareOptions = new ShareOptionSet("prepare");
        var mpiOptions = new MpiOptionSet();
        runOptions.AddTo(command);
        shareOptions.AddTo(command);
        computeOptions.AddTo(command, withMemory: true);
        mpiOptions.AddTo(command);

        command.SetAction(parsed =>
        {
            RunRequest request = runOptions.Read(parsed);
            Compute compute = computeOptions.Read(parsed);
            Share share = shareOptions.Read(parsed);
            var shared = new SharedPlanning(request, compute);
            if (share != Share.Everything)
            {
                return LongRun.Execute(request.Folder, compute, mpi: null, _ => shared.Run(share));
            }

            RunFormats.WarmUpInBackground(compute.Threads, withShards: false);
            return LongRun.Execute(
                request.Folder,
                compute,
                Launcher.Current?.Family is null ? null : mpiOptions.Read(parsed),
                Plan,
                shared
            );

            void Plan(Dispatcher? ranks)
            {
                ScanAdvice.Introduce(request);
                RunFolder run = new RunPreparation(request, compute) { Ranks = ranks }.Prepare();
                LogInputs(run);
                LogEstimate(run, compute);
                if (!request.NamesScreen)
                {
                    using StudyFile study = run.OpenStudy(compute.Threads, compute.MemoryBytes);
                    ScanAdvice.WarnOfDefault(request, run, study.Study, compute);
                }

                Log.Info($"Next: {StatusCommand.HowToFinish(run.Root)}");
            }
        });
        return command;
    }

    /// <summary>Takes the last step of a shared plan that lacks it.</summary>
    public static void FinishIfShared(string folder, Compute compute)
    {
        if (SavedRequest.Find(folder) is not { } saved)
        {
            return;
        }

        Log.Info($"Finishing the shared plan in {folder}.");
        string here = Environment.CurrentDirectory;
        string root = Path.GetFullPath(folder);
        Environment.CurrentDirectory = saved.Directory;
        try
        {
            LogInputs(new RunPreparation(RunOptionSet.Read(saved, root), compute).Prepare());
        }
        finally
        {
            Environment.CurrentDirectory = here;
        }
    }

    public static void LogInputs(RunFolder run)
    {
        Log.Info(string.Join('\n', run.Manifest.InputLog));
        foreach (string warning in run.Manifest.Warnings)
        {
            Log.Warn(warning);
        }
    }

    public static void LogEstimate(RunFolder run, Compute compute)
    {
        ScanPlan plan = run.Manifest.Plan;
        int threads = compute.ThreadsThatFit(plan.Estimate);
        string pairs = Units.Count(plan.Traits.Sum(trait => trait.Pairs), "pair");
        string traits = plan.Traits.Count > 1 ? $" over {plan.Traits.Count:N0} traits" : "";
        Log.Info($"Planned {pairs}{traits} in {Units.Count(plan.Blocks.Count, "block")}.");

        double chosen = plan.Estimate.CoreSeconds * plan.Estimate.Slowdown;
        string time = Units.Duration(chosen / Math.Clamp(plan.Blocks.Count, 1, threads));
        string onOne = threads > 1 ? $" ({Units.Duration(chosen)} on one)" : "";
        string memory = Units.Bytes(Compute.LimitFor(plan.Estimate, threads));
        string disk = Units.Bytes(run.PreparedBytes() + plan.Estimate.DiskBytes + ReportBytes);
        Log.Info(
            $"Estimated time {time} on {Units.Count(threads, "thread")}{onOne}, memory {memory}, "
                + $"disk {disk}. A trait with many hits takes more time and disk."
        );

        if (chosen > 3600.0 * threads && plan.Estimate.RobustCoreSeconds is double omnibus && chosen > 10 * omnibus)
        {
            Log.Info(
                $"This screen takes about {time}; "
                    + $"--screen omnibus would take about {Units.Duration(omnibus / threads)}."
            );
        }
    }
}
