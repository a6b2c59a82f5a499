using System.Text;
using Spa3G.Coordinator.Input;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Partners.Reporting;
using Spa3G.Coordinator.Partners.Testing;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Coordinator.Shards;
using Spa3G.Coordinator.Summaries;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Partners;

/// <summary>Brings a folder of gxe or hubs to its results, from whatever tasks and stopped runs have left.</summary>
internal sealed class PartnerRun(PartnerRequest request, Compute compute)
{
    private readonly RunRequest[] _studies = request.Studies;

    public void Run(Share share)
    {
        _studies[0].Inputs.Validate();
        Task<List<InputFingerprint>> files = _studies[0].FingerprintInputs(compute.Threads);
        bool existed = Directory.Exists(request.Folder);
        bool fresh = RunFolder.Claim(request.Folder, request.Command);
        if (IsFinished(files))
        {
            Log.Info($"{request.Folder} holds the results of this run already. --overwrite computes them again.");
            return;
        }

        try
        {
            // A fault of a later exposure is found before the work on the first.
            Array.ForEach(_studies[1..], study => StudyBuilder.CheckTraits(study.Inputs));
            if (share == Share.Everything)
            {
                Complete(files);
            }
            else
            {
                Prepare(share);
            }
        }
        catch (InputException) when (fresh && share == Share.Everything)
        {
            KeptWork.Remove(request.Folder);
            RunFolder.Release(request.Folder, removeFolder: !existed, request.Command);
            throw;
        }
    }

    private bool IsFinished(Task<List<InputFingerprint>> files) =>
        !request.Overwrites
        && PartnerSummary.FingerprintIn(request.PathOf(ResultNames.Summary)) is { } found
        && (
            found == request.Fingerprint(files.GetAwaiter().GetResult())
                ? request.Results.All(name => File.Exists(request.PathOf(name)))
                : throw new InputException(
                    $"{request.Folder} holds the results of other inputs or options. "
                        + "Give --out another folder, or add --overwrite to replace them."
                )
        );

    private void Prepare(Share share)
    {
        int genes = _studies.Max(study => new SharedPlanning(study, compute).Prepare(share, showsProgress: true));
        Log.Info($"Task {share.Task} of {share.Tasks} has prepared {Units.Count(genes, "gene")}.");
        Log.Info("Next: once the tasks have ended, repeat the command without --task and --tasks.");
    }

    private void Complete(Task<List<InputFingerprint>> files)
    {
        var results = new PartnerResults(request);
        // Each trait's rows are written as they come, since those of thousands of traits would not fit in memory.
        AtomicFile.Write(request.PathOf(request.TableName), file =>
        {
            var table = new PartnerTable(file);
            Array.ForEach(_studies, study => Test(study, table, results, files));
            table.Flush();
            // Until the new summary is written, the folder must not pass for an earlier run's.
            File.Delete(request.PathOf(ResultNames.Summary));
        });

        if (request.IsHubs)
        {
            byte[] list = Encoding.UTF8.GetBytes(string.Concat(results.HubGenes.Select(gene => $"{gene}\n")));
            AtomicFile.Write(request.PathOf(PartnerRequest.HubListName), file => file.Write(list));
        }

        AtomicFile.Write(request.PathOf(ResultNames.Report), page => PartnerPage.Write(page, results));
        AtomicFile.Write(request.PathOf(ResultNames.Summary), file =>
            PartnerSummary.Write(file, results, request.Fingerprint(files.GetAwaiter().GetResult()))
        );
        KeptWork.Remove(request.Folder);
        AtomicFile.RemoveLeftovers(request.Folder);
        PartnerClosing.Print(results);
    }

    private void Test(RunRequest run, PartnerTable table, PartnerResults results, Task<List<InputFingerprint>> files)
    {
        using KeptWork kept = run.OpenKeptWork();
        using var temporary = new TemporaryFolder(request.PathOf(KeptWork.FolderName));
        string path = temporary[RunFolder.StudyName];
        StudyImport import;
        using (ProgressDisplay.OfPlanning("reading the genotypes"))
        {
            import = StudyBuilder.Import(
                run.Inputs,
                new ImportSite(path, run.Inputs.NeedsAllVariants, compute.Threads) { Kept = kept }
            );
        }

        import.Summary.Print();
        using StudyFile file = StudyBuilder.Open(run.Inputs, path, compute.Threads, compute.MemoryBytes);
        var study = new PartnerStudy(file.Study, run, import, compute.SiteIn(request.Folder, studyChecksum: ""), kept);
        using (new ProgressDisplay("Testing", study.Progress.Describe))
        {
            foreach ((PartnerScan scan, PartnerRow[] rows) in PartnerScans.Of(study))
            {
                table.Add(study, scan, rows);
                results.Add(study, scan, rows);
            }
        }

        results.Close(
            study,
            new InputMethods(
                file.Study,
                run.Options,
                files.GetAwaiter().GetResult(),
                import.Summary.Filled,
                pairsGenes: false
            )
        );
    }
}
