using Spa3G.Coordinator.Messages;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Preparation;

/// <summary>The stage that makes axes.bin. It sizes the file first, shows its progress, and resumes.</summary>
internal sealed class AxesStage(Study study, AxesContent content, PlanningSite site)
{
    private readonly string _path = PathIn(site.Folder);
    private readonly string _source = $"{Manifest.CurrentProgramVersion} {site.StudyChecksum} {content}";

    /// <summary>See <see cref="AxesWriter.AbsorbedShares"/>; null until the run has found them.</summary>
    public double?[]? AbsorbedShares { get; private set; }

    /// <summary>Each gene's number of axes, foreseen from those of a few.</summary>
    public double[] AxisCounts =>
        field ??= AxesSize.GuessAxes(study, content, PlanningMemory.ThreadsForAxes(study, content, site), site.Kept);

    public static string PathIn(string folder) => Path.Combine(folder, RunFolder.AxesName);

    /// <param name="check">Is given the new file's checksum, and may refuse it before it takes its name.</param>
    public CheckedFile Run(Action<string>? check = null)
    {
        if (ResumableFile.Finished(_path, _source) is { } finished)
        {
            Log.Info($"Starting from the principal components and background genes that {site.Folder} holds.");
            check?.Invoke(finished.Checksum);
            return finished;
        }

        ResumableFile.RemoveTraces(_path, butSource: _source);
        ReportPrepared();
        int threads = PlanningMemory.ThreadsForAxes(study, content, site);
        using var file = new ResumableFile(_path, _source);
        long bytes = AxesSize.Estimate(study, content, AxisCounts);
        RequireDisk(bytes, bytes - file.KeptBytes);
        string kept = file.KeptBytes > 0 ? $" Resuming after the {Units.Bytes(file.KeptBytes)} that is done." : "";
        Log.Info(
            $"Finding the principal components of {Units.Count(study.Genes.Count, "gene")}, and each trait's "
                + $"background genes, on {Units.Count(threads, "thread")}. "
                + $"They will take about {Units.Bytes(bytes)} of disk.{kept}"
        );

        var writer = new AxesWriter(study, content, threads, file) { Prepared = site.Kept };
        using var display = new ProgressDisplay("Planning", writer.Progress);
        writer.Write();
        AbsorbedShares = writer.AbsorbedShares;
        check?.Invoke(file.ChecksumSoFar);
        return file.Finish();
    }

    private void ReportPrepared()
    {
        var first = new AxesCohort(study, 0);
        int prepared = Enumerable
            .Range(0, study.Genes.Count)
            .Count(gene => site.Kept?.Has(PreparedGene.NameOf(first, gene)) == true);
        if (prepared > 0)
        {
            Log.Info($"Tasks have prepared {prepared:N0} of {Units.Count(first.Set.GeneCount, "gene")}.");
        }
    }

    private void RequireDisk(long bytes, long wanted)
    {
        long free = FreeBytes();
        if (wanted <= free)
        {
            return;
        }

        int sets = study.SampleSets.Count;
        string cause =
            sets > 1
                ? $", because each of the traits' {sets:N0} patterns of missing values "
                    + "has its own principal components. "
                    + "Scan fewer traits at once, --keep only the samples that have them all,"
                : ". Free some space,";
        throw new IncompleteRunException(
            $"{_path} will take about {Units.Bytes(bytes)}, and its disk has {Units.Bytes(free)} free{cause} "
                + "or give --out a folder on a larger disk."
        );
    }

    // Some network file systems do not tell, or tell zeros.
    private long FreeBytes()
    {
        try
        {
            var drive = new DriveInfo(Path.GetFullPath(site.Folder));
            return drive.TotalSize > 0 ? drive.AvailableFreeSpace : long.MaxValue;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return long.MaxValue;
        }
    }
}
