using Spa3G.Coordinator.Input;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Planning;
using Spa3G.Coordinator.Preparation;
using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Scheduling;

/// <summary>
/// Brings a folder to the planned state from any other: new, planned already, half planned or damaged.
/// </summary>
internal sealed class RunPreparation(RunRequest request, Compute compute)
{
    private const long LargeCopyBytes = 2L << 30;

    // Dosages take about this many times their compressed size.
    private const int DosageGrowth = 3;

    private string StudyPath => Path.Combine(request.Folder, RunFolder.StudyName);

    private string AxesPath => AxesStage.PathIn(request.Folder);

    /// <summary>The other ranks of an MPI job, which share the planning.</summary>
    public Dispatcher? Ranks { get; init; }

    public RunFolder Prepare()
    {
        RunFolder run = PlanOrResume();
        if (request.SharesWithGroup)
        {
            // Made now, so that a colleague can submit after the owner has.
            Directory.CreateDirectory(run.PathOf(RunFolder.JobsName));
            GroupSharing.Share(run.Root);
        }

        return run;
    }

    private RunFolder PlanOrResume()
    {
        Task<List<InputFingerprint>> reading = request.FingerprintInputs(compute.Threads);
        Func<List<InputFingerprint>> inputs = reading.GetAwaiter().GetResult;
        ReplacedRun? replaced = request.Replaces(inputs) ? ReplacedRun.SetAside(request) : null;
        if (RunFolder.TryOpen(request.Folder) is { } run)
        {
            Resume(run, inputs());
            return run;
        }

        bool existed = Directory.Exists(request.Folder);
        bool fresh = RunFolder.Claim(request.Folder);
        try
        {
            RunFolder planned = Plan(inputs);
            replaced?.Remove();
            return planned;
        }
        catch (Exception refusal) when (replaced is not null && refusal is (InputException or IOException))
        {
            RemovePlan();
            replaced.Restore();
            throw;
        }
        catch (InputException) when (fresh)
        {
            RemovePlan();
            RunFolder.Release(request.Folder, removeFolder: !existed);
            throw;
        }
    }

    private RunFolder Plan(Func<List<InputFingerprint>> inputs)
    {
        AdviseReadingInPlace();
        if (Ranks is not null && new SharedPlanning(request, compute) is { HasWork: true } shared)
        {
            Log.Info($"Sharing the planning among {Ranks.Ranks} MPI ranks.");
            Ranks.SharePlanning(() => shared.Help(new Share(0, Ranks.Ranks)));
        }

        using KeptWork kept = request.OpenKeptWork();
        KeptImport import = Import(inputs, kept);
        try
        {
            RunFolder run = Plan(inputs(), import, kept);
            RemoveUnfinished();
            return run;
        }
        catch (IncompleteRunException refusal)
        {
            import.Write(request.Folder, request.Inputs, inputs());
            throw new IncompleteRunException(
                $"{refusal.Message} The import is kept in {request.Folder} for the next try."
            );
        }
    }

    private void AdviseReadingInPlace()
    {
        long bytes = request.Inputs.SeekableFiles().Sum(CopiedBytes);
        if (
            request.Inputs is { InPlace: false, Fill: MissingCallFill.Mean }
            && bytes > LargeCopyBytes
            && !KeptImport.IsIn(request.Folder)
        )
        {
            Log.Info(
                $"The copy of the genotypes in {request.Folder} may take {Units.Bytes(bytes)}. "
                    + "With --in-place they are read where they lie, and no copy is made."
            );
        }

        long CopiedBytes(string path)
        {
            using FileStream file = File.OpenRead(path);
            return file.Length * (request.Inputs.Bgens.Contains(path) ? DosageGrowth : 1);
        }
    }

    private void RemovePlan()
    {
        RemoveUnfinished();
        File.Delete(StudyPath);
        File.Delete(AxesPath);
    }

    private void RemoveUnfinished()
    {
        KeptImport.Remove(request.Folder);
        KeptWork.Remove(request.Folder);
        ResumableFile.RemoveTraces(AxesPath);
    }

    private KeptImport Import(Func<List<InputFingerprint>> inputs, KeptWork work)
    {
        if (KeptImport.IsIn(request.Folder) && KeptImport.Find(request.Folder, request.Inputs, inputs()) is { } kept)
        {
            Log.Info($"Starting from the import that {request.Folder} holds.");
            return kept;
        }

        InputSummary summary = BuildStudy(expected: null, out CheckedFile study, work);
        var import = new KeptImport(request.Inputs.TwoValuedTraits, summary, study);
        if (study.Parts.Count > 1)
        {
            // A large study's plan takes long enough to be killed.
            import.Write(request.Folder, request.Inputs, inputs());
        }

        return import;
    }

    private RunFolder Plan(List<InputFingerprint> inputs, KeptImport import, KeptWork kept)
    {
        InputSummary summary = import.Summary;
        using StudyFile study = StudyBuilder.Open(
            request.Inputs,
            StudyPath,
            compute.Threads,
            compute.MemoryBytes,
            new FileParts(StudyPath, import.Study.Parts)
        );
        PlanningSite site = compute.SiteIn(request.Folder, import.Study.Checksum) with { Kept = kept };
        PlannedScan planned = ScanPlanner.Plan(study.Study, request.Settings, site);
        if (planned.Axes is null)
        {
            // An earlier try with another --screen may have left it.
            File.Delete(AxesPath);
        }

        // Refuses what cannot fit before the folder is bound to these options.
        compute.ThreadsThatFit(planned.Plan.Estimate);
        var manifest = new Manifest
        {
            FormatVersion = Manifest.CurrentFormatVersion,
            ProgramVersion = Manifest.CurrentProgramVersion,
            CommandLine = request.CommandLine,
            Options = request.Options,
            Inputs = inputs,
            InputLog = summary.Lines,
            DroppedGenes = summary.DroppedGenes,
            Filled = summary.Filled,
            Definitions = summary.Definitions,
            Warnings = [.. summary.Warnings, .. planned.Warnings],
            Settings = request.Settings,
            StudyChecksum = import.Study.Checksum,
            StudyParts = import.Study.Parts,
            RelatednessChecksum = planned.Relatedness is { } matrices
                ? WriteRelatedness(matrices, expected: null)
                : null,
            AxesChecksum = planned.Axes?.Checksum,

            KinshipRoute = planned.KinshipRoute,
            AxesParts = planned.Axes?.Parts,
            Plan = planned.Plan,
        };
        string shards = Path.Combine(request.Folder, RunFolder.ShardsName);
        if (ShardStore.HoldsAnotherRun(shards, manifest.ComputeFingerprint()))
        {
            throw new InputException(
                $"{request.Folder} has lost its {RunFolder.ManifestName}, and its shards come from "
                    + "other inputs or options, or from a release that cut other blocks. "
                    + $"Repeat the command that made them, with that release. Or else: {RunRequest.StartAgain}"
            );
        }

        if (request.Inputs.InPlace)
        {
            OriginalPlaces.Write(request.Folder, manifest.StudyChecksum, PlacesNow());
        }

        RunNames.Write(request.Folder, study.Study, request.Settings);
        return RunFolder.Create(request.Folder, manifest);
    }

    private void Resume(RunFolder run, List<InputFingerprint> inputs)
    {
        request.RequireSame(run, inputs);
        Log.Info($"Resuming the run in {run.Root}.");
        if (request.Inputs.InPlace)
        {
            FollowOriginals(run);
        }

        while (run.FindDamagedFile() is { } name)
        {
            Log.Warn($"{run.PathOf(name)} is missing or damaged, and is being rebuilt.");
            Rebuild(run, name);
        }

        using StudyFile study = run.OpenStudy(compute.Threads, compute.MemoryBytes);
        RunNames.RebuildIfLacking(run, study.Study);
    }

    private OriginalPlace[] PlacesNow() => Array.ConvertAll(request.Inputs.SeekableFiles(), OriginalPlace.Of);

    private void FollowOriginals(RunFolder run)
    {
        OriginalPlace[]? before = OriginalPlaces.Read(run);
        OriginalPlace[] now = PlacesNow();
        if (before?.SequenceEqual(now) == true)
        {
            return;
        }

        if (now.Where((place, file) => place.Written != before?[file].Written).Any())
        {
            Log.Info("A genotype file has been written to since the plan, so its variants are checked again.");
            BuildStudy(
                run.Manifest.StudyChecksum,
                out _,
                refusal: $"The genotypes differ from those that {run.Root} was planned on. "
                    + $"Restore them. Or else: {RunRequest.StartAgain}"
            );
        }

        OriginalPlaces.Write(run.Root, run.Manifest.StudyChecksum, now);
        Log.Info($"The run now reads {Phrase.List(now.Select(place => place.Path))}.");
    }

    private void Rebuild(RunFolder run, string name)
    {
        Manifest manifest = run.Manifest;
        if (name == RunFolder.StudyName)
        {
            BuildStudy(manifest.StudyChecksum, out _);
            return;
        }

        using StudyFile study = run.OpenStudy(compute.Threads, compute.MemoryBytes);
        if (name == RunFolder.RelatednessName)
        {
            WriteRelatedness(Relationships.Of(study.Study, compute.Threads), manifest.RelatednessChecksum);
            return;
        }

        PlanningSite site = compute.SiteIn(request.Folder, manifest.StudyChecksum);
        AxesContent content = AxesContent.Of(study.Study, manifest.Settings, manifest.KinshipRoute);
        var stage = new AxesStage(study.Study, content, site);
        try
        {
            stage.Run(checksum => RequireAsPlanned(AxesPath, checksum, manifest.AxesChecksum));
            RemoveUnfinished();
        }
        catch (InputException)
        {
            // Another try, perhaps on another processor, must not start from these.
            RemoveUnfinished();
            throw;
        }
    }

    private InputSummary BuildStudy(
        string? expected,
        out CheckedFile written,
        KeptWork? kept = null,
        string? refusal = null
    )
    {
        using var display = ProgressDisplay.OfPlanning("reading the genotypes");
        InputSummary? summary = null;
        written = WriteChecked(StudyPath, expected, path =>
        {
            var checksum = new PartedChecksum();
            summary = StudyBuilder.Build(
                request.Inputs,
                new ImportSite(path, request.Inputs.KinshipAuto, compute.Threads) { Checksum = checksum, Kept = kept }
            );
            return refusal is null || checksum.Result.Checksum == expected
                ? checksum.Result
                : throw new InputException(refusal);
        });
        return summary!;
    }

    private string WriteRelatedness(Relatedness relatedness, string? expected) =>
        WriteChecked(Path.Combine(request.Folder, RunFolder.RelatednessName), expected, path =>
        {
            AtomicFile.WriteFlushed(path, stream => RelatednessFile.Write(stream, relatedness), isPrivate: true);
            return Checksum.OfFileAndParts(path);
        }).Checksum;

    private CheckedFile WriteChecked(string path, string? expected, Func<string, CheckedFile> writeTo)
    {
        AtomicFile.RemoveLeftovers(
            request.Folder,
            Path.GetFileNameWithoutExtension(path),
            idleFor: TimeSpan.FromMinutes(1)
        );
        CheckedFile? written = null;
        AtomicFile.Create(path, temporary =>
        {
            written = writeTo(temporary);
            RequireAsPlanned(path, written.Checksum, expected);
        });
        return written!;
    }

    // A rebuilt file must equal the lost one, or the finished shards would not belong to it.
    private static void RequireAsPlanned(string path, string checksum, string? expected)
    {
        if (expected is not null && checksum != expected)
        {
            throw new InputException(
                $"{path} does not come out as it was planned. Rebuild it with the version of Spa3G, "
                    + $"the --blas and the kind of processor that planned it. Or else: {RunRequest.StartAgain}"
            );
        }
    }
}
