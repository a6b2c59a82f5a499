using Spa3G.Coordinator.Input;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Preparation;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.ComponentScan;
using Spa3G.Worker.Deciding;

namespace Spa3G.Coordinator.Scheduling;

/// <summary>
/// One task's part of a plan: it reads its own genes' genotypes, and keeps what the last step needs of them. That step
/// does whatever the tasks have not, so neither their number nor their fate changes a byte.
/// </summary>
internal sealed class SharedPlanning(RunRequest request, Compute compute)
{
    private readonly DecidingTest _test = DecidingTests.Of(request.Settings.Screen);

    /// <summary>A kernel scan prepares no genes, and a copy of the genotypes is one file.</summary>
    public bool HasWork => _test is ComponentTest || request.Inputs.InPlace;

    /// <summary>As a command of its own.</summary>
    public void Run(Share share)
    {
        request.Inputs.Validate();
        request.Inputs.Files();
        if (RunFolder.TryOpen(request.Folder) is { } run)
        {
            request.RequireSame(run, request.FingerprintInputs(threads: 1).Result);
            Log.Info($"The run in {run.Root} is planned already.");
            return;
        }

        RunFolder.Claim(request.Folder);
        SavedRequest.Write(request.Folder, request.Arguments);
        string task = $"Task {share.Task} of {share.Tasks}";
        Log.Info(
            HasWork
                ? $"{task} has prepared {Units.Count(Prepare(share, showsProgress: true), "gene")}."
                : $"{task} has nothing to do: without --in-place, "
                    + "only --screen omnibus and robust have genes to prepare."
        );
        Log.Info(
            "Next: once the tasks have ended, repeat the command outside the job array, without --task and --tasks."
        );
    }

    /// <summary>
    /// As an MPI rank. Only rank 0 need see the inputs, and its last step reports what is wrong with them.
    /// </summary>
    public void Help(Share share)
    {
        try
        {
            if (RunFolder.IsClaimed(request.Folder))
            {
                Prepare(share, showsProgress: share.Task == 0);
            }
        }
        catch (Exception refusal) when (refusal is InputException or IncompleteRunException)
        {
            // The share is left to that step.
        }
    }

    /// <summary>Returns the number of its genes.</summary>
    public int Prepare(Share share, bool showsProgress)
    {
        using KeptWork kept = request.OpenKeptWork();
        string path = kept.NewPath("study");
        try
        {
            InputOptions inputs = request.Inputs;
            var import = new ImportSite(path, inputs is { NeedsAllVariants: true, InPlace: true }, compute.Threads)
            {
                Kept = kept,
                Share = (share.Task, share.Tasks),
            };
            using (showsProgress ? ProgressDisplay.OfPlanning("reading the genotypes") : null)
            {
                StudyBuilder.Build(inputs, import);
            }

            using StudyFile file = StudyBuilder.Open(inputs, path, compute.Threads, compute.MemoryBytes);
            if (_test is ComponentTest test)
            {
                var genes = new GeneShare(
                    file.Study,
                    test.TestsTags,
                    rounds: !request.Settings.Exhaustive && inputs.Pairs is null,
                    kept
                );
                using ProgressDisplay? display = showsProgress ? new ProgressDisplay("Planning", genes.Progress) : null;
                genes.Prepare(
                    PlanningMemory.ThreadsForShare(file.Study, compute.SiteIn(request.Folder, studyChecksum: ""))
                );
            }

            return file.Study.Genes.Count;
        }
        finally
        {
            File.Delete(path);
        }
    }
}
