using Spa3G.Coordinator.Gathering;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Commands;

internal static class ScanCommand
{
    private const double ShortScanSeconds = 20;

    public static Subcommand Create()
    {
        var command = new Subcommand(
            "scan",
            "Test every pair of genes: plan, work and gather in one, also under mpiexec or srun; run again, it resumes",
            "spa3g scan --bfile cohort --genes genes.txt --pheno traits.tsv --trait height --screen omnibus --out "
                + "height"
        );
        var runOptions = new RunOptionSet();
        var computeOptions = new ComputeOptionSet();
        var mpiOptions = new MpiOptionSet();
        runOptions.AddTo(command);
        computeOptions.AddTo(command, withMemory: true);
        mpiOptions.AddTo(command);
        command.SetAction(parsed =>
        {
            RunRequest request = runOptions.Read(parsed);
            Compute compute = computeOptions.Read(parsed);
            RunFormats.WarmUpInBackground(compute.Threads, withShards: true);

            return LongRun.Execute(
                request.Folder,
                compute,
                mpiOptions.Read(parsed),
                ranks =>
                {
                    ScanAdvice.Introduce(request);
                    RunFolder run = new RunPreparation(request, compute) { Ranks = ranks }.Prepare();

                    // The closing summary tells what was read, which is soon enough after a short scan.
                    if (run.Manifest.Plan.Estimate.CoreSeconds > ShortScanSeconds)
                    {
                        PlanCommand.LogInputs(run);
                    }

                    PlanCommand.LogEstimate(run, compute);
                    using StudyFile study = run.OpenStudy(compute.Threads, compute.MemoryBytes);
                    if (
                        ScanAdvice.WarnOfDefault(request, run, study.Study, compute)
                        && ranks is null
                        && !run.Shards.IsBegun
                    )
                    {
                        ScanAdvice.AskToGoOn();
                    }

                    RunWork.Complete(run, study.Study, Share.Everything, compute, ranks);
                    Gatherer.Gather(run, study.Study, compute.Threads, compute.MemoryBytes);
                },
                new SharedPlanning(request, compute)
            );
        });
        return command;
    }
}
