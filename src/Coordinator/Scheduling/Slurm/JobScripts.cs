using Spa3G.Coordinator.Messages;
using Spa3G.Shared.Messaging;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Scheduling.Slurm;

/// <param name="Name">The file's name.</param>
/// <param name="Options">Those that the text holds as directives.</param>
internal sealed record JobScript(string Name, string Text, IReadOnlyList<SbatchOption> Options)
{
    /// <summary>How the job before it must have ended.</summary>
    public string Dependency { get; init; } = "afterok";
}

/// <summary>The scripts of slurm/, with their settings replaced by those of one run. Every value is quoted.</summary>
/// <param name="folder">The run's full path.</param>
/// <param name="program">The words that start spa3g.</param>
internal sealed class JobScripts(string folder, IReadOnlyList<string> program, SubmitOptions options)
{
    private const string Subfolder = RunFolder.JobsName;
    private const string EndOfSettings = "# End of the settings.\n";

    public JobScript Array(JobSize size) =>
        Fill(
            new Job("array", "array", [folder, "--tasks", $"{size.Tasks}", .. options.WorkArguments])
            {
                Settings = ["command=work"],
            },
            size,
            isArray: true
        );

    public JobScript Gather(JobSize size) =>
        Fill(new Job("gather", "gather", [folder]), size, Memory("mem", size.MemoryBytes));

    /// <summary>The tasks of a shared plan.</summary>
    public JobScript Prepare(SavedRequest request, JobSize size) =>
        Fill(Plan("prepare", request, ["--tasks", $"{size.Tasks}"]), size, isArray: true);

    /// <summary>The last step of a shared plan, which also does the shares of tasks that have failed.</summary>
    public JobScript Plan(SavedRequest request, JobSize size) =>
        Fill(Plan("plan", request, []), size, isArray: false) with
        {
            Dependency = "afterany",
        };

    /// <param name="request">Null for a run that is planned.</param>
    public JobScript Mpi(JobSize size, MpiFamily family, SavedRequest? request = null)
    {
        string[] command = request is null
            ? ["work", folder, "--gather"]
            : ["scan", .. request.Arguments, "--out", folder];
        var job = new Job("mpi", "mpi", [.. command, .. options.WorkArguments])
        {
            Settings = [$"requeues={options.Requeues}", $"pmi={(family == MpiFamily.Mpich ? "pmi2" : "pmix")}"],
            Directory = request?.Directory,
        };
        return Fill(
            job,
            size,
            [
                new("ntasks", $"{size.Tasks}"),
                .. Memory("mem-per-cpu", size.MemoryBytes / options.Cpus),
                .. Requeueing(size),
            ]
        );
    }

    /// <summary>Ascending indices as Slurm writes them: 0-3,7.</summary>
    public static string Ranges(IReadOnlyList<int> indices) =>
        string.Join(
            ',',
            indices
                .Select((index, place) => (Index: index, Run: index - place))
                .GroupBy(entry => entry.Run, entry => entry.Index)
                .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}")
        );

    private static SbatchOption[] Given(string name, string? value) => value is null ? [] : [new(name, value)];

    // sbatch refuses two kinds of memory request, so ours gives way to one from --sbatch.
    private SbatchOption[] Memory(string name, long? bytes) =>
        bytes is null || options.OwnMemory is not null ? [] : [new(name, $"{(bytes + (1 << 20) - 1) >> 20}M")];

    // Slurm looks at time limits every half minute, so a shorter warning could come too late.
    private static SbatchOption[] Requeueing(JobSize size) =>
        [new("requeue"), new("signal", $"B:USR1@{(size.Minutes >= 10 ? 120 : 30)}")];

    private static string Template(string file)
    {
        using var reader = new StreamReader(typeof(JobScripts).Assembly.GetManifestResourceStream(file)!);
        return reader.ReadToEnd().Split(EndOfSettings)[1];
    }

    // Slurm expands % anywhere in the path, unless it holds a backslash: then it expands nothing, and tasks share a
    // log.
    private string LogPath(string name, string pattern) =>
        folder.Contains('\\')
            ? $"{folder.Replace(@"\", @"\\")}/{Subfolder}/{name}.log"
            : $"{folder.Replace("%", "%%")}/{Subfolder}/{name}-{pattern}.log";

    private Job Plan(string name, SavedRequest request, string[] more) =>
        new(name, "array", [.. request.Arguments, "--out", folder, .. more, .. options.WorkArguments])
        {
            Settings = ["command=plan"],
            Directory = request.Directory,
        };

    private JobScript Fill(Job job, JobSize size, bool isArray) =>
        Fill(
            job with
            {
                Settings = [$"requeues={options.Requeues}", .. job.Settings],
            },
            size,
            [
                .. Given(
                    "array",
                    isArray ? Ranges(size.Wanted) + (options.Throttle is { } most ? $"%{most}" : "") : null
                ),
                .. Memory("mem", size.MemoryBytes),
                .. Requeueing(size),
            ]
        );

    private JobScript Fill(Job job, JobSize size, SbatchOption[] directives)
    {
        string name = job.Name;
        string logPattern = directives.Any(directive => directive.Name == "array") ? "%A_%a" : "%j";
        SbatchOption[] all =
        [
            new("job-name", $"spa3g-{name}"),
            .. Given("partition", options.Partition),
            .. Given("account", options.Account),
            new("time", SlurmTime.Text(size.Minutes)),
            new("cpus-per-task", $"{options.Cpus}"),
            .. directives,
            new("chdir", job.Directory ?? folder),
            new("output", LogPath(name, logPattern)),
            new("open-mode", "append"),
            .. options.SbatchOptions,
        ];
        string[] lines =
        [
            "#!/bin/bash",
            .. all.Select(option => option.Directive()),
            "",
            .. options.Modules.Select(module => $"module load {Shell.Quote(module)} || exit 2"),
            $"spa3g=({Shell.Join(program)})",
            .. job.Settings,
            $"set -- {Shell.Join(job.Arguments)}",
        ];
        return new JobScript(
            $"{name}.sbatch",
            string.Join('\n', lines) + "\n" + Template($"{job.Template}.sbatch"),
            all
        );
    }

    /// <param name="Template">In slurm/.</param>
    private sealed record Job(string Name, string Template, string[] Arguments)
    {
        public string[] Settings { get; init; } = [];

        /// <summary>Where it starts; null for the run's folder.</summary>
        public string? Directory { get; init; }
    }
}
