using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Runs;

/// <summary>A planned run on disk.</summary>
public sealed class RunFolder
{
    public const string ManifestName = "manifest.json";
    public const string StudyName = "study.bin";
    public const string RelatednessName = "relatedness.bin";
    public const string AxesName = "axes.bin";
    public const string NamesName = "names.bin";
    public const string ShardsName = "shards";
    public const string BackgroundsName = "backgrounds";
    public const string JobsName = "slurm";

    // Written first, so that a folder whose plan was killed is still known to be ours.
    private const string MarkerName = ".spa3g";

    private RunFolder(string root, Manifest manifest)
    {
        Root = root;
        Manifest = manifest;
        Shards = new ShardStore(PathOf(ShardsName), manifest.Fingerprint!, manifest.Plan, manifest.FormatVersion);
    }

    /// <summary>As the user gave it.</summary>
    public string Root { get; }

    public Manifest Manifest { get; }

    public ShardStore Shards { get; }

    public KeptBackgrounds Backgrounds => new(PathOf(BackgroundsName), Manifest.Fingerprint!);

    public string PathOf(string name) => Path.Combine(Root, name);

    public static RunFolder Open(string root) =>
        TryOpen(root)
        ?? throw new InputException(
            !Directory.Exists(root) ? $"The run folder {root} does not exist. `spa3g plan` or `spa3g scan` makes one."
            : File.Exists(Path.Combine(root, ManifestName))
                ? $"{Path.Combine(root, ManifestName)} is damaged, or is not Spa3G's. "
                    + "Repeating the plan or scan command rebuilds it, and keeps the finished blocks."
            : IsClaimed(root)
                ? $"{root} has no {ManifestName}: its plan did not finish. Repeat the plan or scan command."
            : $"{root} is not a Spa3G run folder: it has no {ManifestName}."
        );

    /// <summary>Null where no whole manifest is there.</summary>
    public static RunFolder? TryOpen(string root) =>
        ManifestFile.Read(Path.Combine(root, ManifestName)) is { } manifest ? new RunFolder(root, manifest) : null;

    /// <summary>
    /// Makes a new or empty folder ours, and refuses an unrelated one. True if it was not ours before.
    /// </summary>
    /// <param name="command">Null for a scan. Another command's folder is unrelated.</param>
    public static bool Claim(string root, string? command = null)
    {
        if (File.Exists(root))
        {
            throw new InputException($"--out {root} is a file. Name a folder that is new or empty.");
        }

        Directory.CreateDirectory(root);

        // Listed before the marker is looked for: a process that claims at the same time writes its marker first.
        bool empty = !Directory.EnumerateFileSystemEntries(root).Any();
        if (File.Exists(MarkerIn(root, command)) || (command is null && TryOpen(root) is not null))
        {
            return false;
        }

        if (!empty)
        {
            throw new InputException(
                $"{root} holds files that are not a {(command is null ? "Spa3G run" : $"run of spa3g {command}")}, "
                    + "and is left untouched. "
                    + "Give --out a folder that is new or empty."
            );
        }

        File.WriteAllBytes(MarkerIn(root, command), []);
        return true;
    }

    /// <summary>Undoes a claim whose inputs were refused, unless anything else has been written since.</summary>
    public static void Release(string root, bool removeFolder, string? command = null)
    {
        if (Directory.GetFileSystemEntries(root).Length == 1)
        {
            File.Delete(MarkerIn(root, command));
            if (removeFolder)
            {
                Directory.Delete(root);
            }
        }
    }

    /// <summary>Completes a plan by writing its manifest, with the fingerprint filled in.</summary>
    public static RunFolder Create(string root, Manifest manifest)
    {
        var run = new RunFolder(root, manifest with { Fingerprint = manifest.ComputeFingerprint() });
        Directory.CreateDirectory(run.PathOf(ShardsName));
        ManifestFile.Write(run.PathOf(ManifestName), run.Manifest);
        return run;
    }

    /// <inheritdoc cref="StudyFile.Open"/>
    public StudyFile OpenStudy(Func<Study, IOriginals>? originals = null) =>
        StudyFile.Open(PathOf(StudyName), PartsOf(StudyName, Manifest.StudyParts), originals);

    /// <summary>Null for a run that keeps no axes, and for a reader who has only the study's names.</summary>
    public AxesFile? OpenAxes(Study study) =>
        Manifest.AxesChecksum is null || StudyNames.AreAllThatIsIn(study)
            ? null
            : new(PathOf(AxesName), study, PartsOf(AxesName, Manifest.AxesParts));

    /// <summary>Of the files that planning wrote.</summary>
    public long PreparedBytes() =>
        new[] { ManifestName, StudyName, RelatednessName, AxesName, NamesName }
            .Select(name => new FileInfo(PathOf(name)))
            .Sum(file => file.Exists ? file.Length : 0);

    /// <summary>Whether names.bin is missing or altered. Format version 1 has none.</summary>
    public bool LacksNames()
    {
        try
        {
            if (Manifest.FormatVersion > 1 && !IsDenied(NamesName))
            {
                StudyFile.Open(PathOf(NamesName)).Dispose();
            }

            return false;
        }
        catch (InputException)
        {
            return true;
        }
    }

    /// <summary>Whether this user is denied a prepared file.</summary>
    public bool IsPrivate() => IsDenied(StudyName) || IsDenied(RelatednessName) || IsDenied(AxesName);

    /// <summary>Null for a run that keeps no relationship matrices.</summary>
    public Relatedness? ReadRelatedness()
    {
        if (Manifest.RelatednessChecksum is null)
        {
            return null;
        }

        using FileStream stream = File.OpenRead(PathOf(RelatednessName));
        return RelatednessFile.Read(stream);
    }

    /// <summary>The name of a prepared file that is missing or altered, else null.</summary>
    /// <param name="inFull">Whether to read even the files whose parts are checked as they are used.</param>
    public string? FindDamagedFile(bool inFull = true)
    {
        return !IsWhole(StudyName, Manifest.StudyChecksum, Manifest.StudyParts) ? StudyName
            : !IsWhole(RelatednessName, Manifest.RelatednessChecksum, parts: null) ? RelatednessName
            : !IsWhole(AxesName, Manifest.AxesChecksum, Manifest.AxesParts) ? AxesName
            : null;

        bool IsWhole(string name, string? checksum, IReadOnlyList<string>? parts)
        {
            bool checkedLater = !inFull && parts is { Count: > 1 };
            return checksum is null || (Exists(name) && (checkedLater || Checksum.OfFile(PathOf(name)) == checksum));
        }
    }

    /// <summary>Throws unless the prepared files are as the plan wrote them.</summary>
    public void CheckPreparedFiles(bool inFull = true)
    {
        if (FindDamagedFile(inFull) is { } name)
        {
            throw FileParts.Damaged(PathOf(name));
        }
    }

    /// <summary>Removes what killed processes left half written. Call it once every shard is whole.</summary>
    public void RemoveLeftovers()
    {
        AtomicFile.RemoveLeftovers(PathOf(ShardsName));
        AtomicFile.RemoveLeftovers(Root);
    }

    public static bool IsClaimed(string root) => File.Exists(Path.Combine(root, MarkerName));

    private static string MarkerIn(string root, string? command) =>
        Path.Combine(root, command is null ? MarkerName : $"{MarkerName}-{command}");

    private FileParts? PartsOf(string name, IReadOnlyList<string>? checksums) =>
        checksums is null ? null : new FileParts(PathOf(name), checksums);

    private bool Exists(string name)
    {
        if (IsDenied(name))
        {
            throw new InputException(
                $"{PathOf(name)} holds data of the samples, and you may not read it. Its owner can share it by "
                    + "repeating the plan or scan command with --share-with-group."
            );
        }

        return File.Exists(PathOf(name));
    }

    private bool IsDenied(string name)
    {
        try
        {
            Checksum.OpenForReading(PathOf(name)).Dispose();
            return false;
        }
        catch (Exception failure) when (failure is UnauthorizedAccessException or FileNotFoundException)
        {
            return failure is UnauthorizedAccessException && File.Exists(PathOf(name));
        }
    }
}
