using Spa3G.Coordinator.Input.Options;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Scheduling;

/// <summary>The run that plan or scan was asked for.</summary>
/// <param name="Options">Those that bind the run and are not files, as the manifest keeps them.</param>
internal sealed record RunRequest(
    string Folder,
    InputOptions Inputs,
    ScanSettings Settings,
    IReadOnlyList<RunOption> Options,
    IReadOnlyList<string> CommandLine
)
{
    public const string StartAgain = "Give --out another folder, or delete this one to start again.";

    /// <summary>The part of the command line that says what the run is, but for its folder.</summary>
    public IReadOnlyList<string> Arguments { get; init; } = [];

    public bool SharesWithGroup { get; init; }

    /// <summary>Whether another run in the folder is to be replaced.</summary>
    public bool Overwrites { get; init; }

    /// <summary>Whether --screen was given.</summary>
    public bool NamesScreen { get; init; }

    /// <summary>
    /// Refuses a pipe at once, and then reads the files, so that a new run can import them meanwhile.
    /// </summary>
    public Task<List<InputFingerprint>> FingerprintInputs(int threads)
    {
        List<InputFingerprint> files = [.. Inputs.Files().Select(file => Unread($"--{file.Role}", file.Path))];
        return threads > 1 ? Task.Factory.StartNew(Read, TaskCreationOptions.LongRunning) : Task.FromResult(Read());

        // Each variant that is read in place has a checksum of its own, so a few pieces of its file are enough.
        List<InputFingerprint> Read()
        {
            string[] originals = Inputs.InPlace ? Inputs.SeekableFiles() : [];
            return files.ConvertAll(file =>
                file with
                {
                    Checksum = originals.Contains(file.Path)
                        ? Checksum.OfPieces(file.Path)
                        : Checksum.OfFile(file.Path),
                }
            );
        }
    }

    /// <summary>
    /// What tasks and earlier tries of this very request have left. Finding it reads no large file whole.
    /// </summary>
    public KeptWork OpenKeptWork()
    {
        string[] lines =
        [
            $"{Manifest.CurrentProgramVersion} {Settings.Screen} {Settings.Kinship}",
            .. Inputs
                .Files()
                .Select(file =>
                    $"{file.Role} {OriginalPlace.Of(Unread($"--{file.Role}", file.Path).Path) with { Path = "" }}"
                ),
            .. Inputs.Settings().Select(setting => $"{setting.Name} {setting.Value}"),
        ];
        return new KeptWork(Folder, string.Join('\n', lines));
    }

    /// <summary>Whether the folder holds another run's work that --overwrite is to remove.</summary>
    public bool Replaces(Func<IReadOnlyList<InputFingerprint>> inputs) =>
        Overwrites
        && (
            RunFolder.TryOpen(Folder) is { } run
                ? ChangesFrom(run.Manifest, inputs()).Count > 0
                : RunFolder.IsClaimed(Folder) && Directory.Exists(Path.Combine(Folder, RunFolder.ShardsName))
        );

    public void RequireSame(RunFolder run, IReadOnlyList<InputFingerprint> inputs)
    {
        if (ChangesFrom(run.Manifest, inputs) is { Count: > 0 } changes)
        {
            throw new InputException(
                $"{run.Root} holds a run with other inputs or options: {string.Join("; ", changes)}. "
                    + (
                        Overwrites
                            ? "Tasks cannot replace it, as each would remove the others' work: delete the folder first."
                            : "Give --out another folder, or add --overwrite to replace that run."
                    )
            );
        }
    }

    /// <summary>
    /// What differs from a planned run, one phrase each. Files are compared by content, so they may move.
    /// </summary>
    private List<string> ChangesFrom(Manifest planned, IReadOnlyList<InputFingerprint> inputs)
    {
        var changes = new List<string>();
        foreach (string name in planned.Options.Concat(Options).Select(option => option.Name).Distinct())
        {
            string? before = Value(planned.Options, name);
            string? now = Value(Options, name);
            if (before != now)
            {
                changes.Add($"{name} was {before ?? "at its default"}, and is now {now ?? "at its default"}");
            }
        }

        foreach (string role in planned.Inputs.Concat(inputs).Select(file => file.Role).Distinct())
        {
            List<InputFingerprint> before = [.. planned.Inputs.Where(file => file.Role == role)];
            List<InputFingerprint> now = [.. inputs.Where(file => file.Role == role)];
            if (before.Count != now.Count)
            {
                changes.Add($"{role} named {Paths(before)}, and now names {Paths(now)}");
                continue;
            }

            for (int i = 0; i < now.Count; i++)
            {
                // A file that is read in place has another kind of checksum.
                if (before[i].Checksum != now[i].Checksum && planned.ReadsInPlace == Inputs.InPlace)
                {
                    changes.Add(
                        before[i].Path == now[i].Path
                            ? $"the content of {now[i].Path} ({role}) has changed"
                            : $"{now[i].Path} ({role}) differs from {before[i].Path}"
                    );
                }
            }
        }

        return changes;
    }

    private static InputFingerprint Unread(string role, string path)
    {
        using FileStream stream = File.OpenRead(path);
        return stream.CanSeek
            ? new InputFingerprint(role, path, stream.Length, Checksum: "")
            : throw new InputException(
                $"{role} {path} is a pipe, and inputs are read more than once. Write it to a file first."
            );
    }

    private static string? Value(IReadOnlyList<RunOption> options, string name) =>
        options.FirstOrDefault(option => option.Name == name)?.Value;

    private static string Paths(List<InputFingerprint> files) =>
        files.Count == 0 ? "no file" : string.Join(", ", files.Select(file => file.Path));
}
