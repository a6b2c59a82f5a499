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
    public bool SharesWithGroup { get; init; }

    /// <summary>
    /// Refuses a pipe at once, and then reads the files, so that a new run can import them meanwhile.
    /// </summary>
    public Task<List<InputFingerprint>> FingerprintInputs(int threads)
    {
        List<InputFingerprint> files = [.. Inputs.Files().Select(file => Unread($"--{file.Role}", file.Path))];
        return threads > 1 ? Task.Factory.StartNew(Read, TaskCreationOptions.LongRunning) : Task.FromResult(Read());

        List<InputFingerprint> Read() => files.ConvertAll(file => file with { Checksum = Checksum.OfFile(file.Path) });
    }

    /// <summary>
    /// What differs from a planned run, one phrase each. Files are compared by content, so they may move.
    /// </summary>
    public List<string> ChangesFrom(Manifest planned, IReadOnlyList<InputFingerprint> inputs)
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
                if (before[i].Checksum != now[i].Checksum)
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
