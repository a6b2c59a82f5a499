using System.CommandLine;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Coordinator.Scheduling.Slurm;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Messaging;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Commands;

internal sealed class SubmitCommand
{
    private const int DefaultRequeues = 5;

    private readonly Option<string> _tasks = OptionValues.Text(
        "--tasks",
        "N",
        "Tasks in the job array",
        "about half an hour of work each"
    );
    private readonly Option<string> _ranks = OptionValues.Text(
        "--ranks",
        "N",
        "Submit one MPI job of N ranks, and no array"
    );
    private readonly Option<string> _cpus = OptionValues.Text(
        "--cpus",
        "N",
        "CPUs, and so threads, for each task or rank",
        "1"
    );
    private readonly Option<string> _memory = OptionValues.Text(
        "--memory",
        "SIZE",
        "Memory for each task or rank, such as 8G",
        "from the plan"
    );
    private readonly Option<string> _time = OptionValues.Text(
        "--time",
        "TIME",
        "Each job's time limit, as Slurm writes it: 90, 4:00:00 or 2-00",
        "from the plan"
    );
    private readonly Option<string> _partition = OptionValues.Text("--partition", "NAME", "Slurm's partition");
    private readonly Option<string> _account = OptionValues.Text("--account", "NAME", "Slurm's account");
    private readonly Option<string> _throttle = OptionValues.Text("--throttle", "N", "The most tasks that run at once");
    private readonly Option<string> _requeues = OptionValues.Text(
        "--requeues",
        "N",
        "How often a job may requeue itself at its time limit",
        $"{DefaultRequeues}"
    );
    private readonly Option<string[]> _modules = new("--module")
    {
        HelpName = "NAME",
        Description = "An environment module for the jobs to load; repeat for more",
    };
    private readonly Option<string[]> _extras = new("--sbatch")
    {
        HelpName = "NAME[=VALUE]",
        Description = "Another option for sbatch, such as qos=long; repeat for more",
    };
    private readonly Option<string> _mpi = OptionValues.Text(
        "--mpi",
        "auto|mpich|openmpi",
        "The MPI of --ranks, which decides srun's --mpi",
        "auto"
    );
    private readonly Option<string> _mpiLibrary = MpiOptionSet.LibraryOption();
    private readonly Option<string> _blas = ComputeOptionSet.BlasOption();
    private readonly Option<string> _blasLibrary = ComputeOptionSet.BlasLibraryOption();
    private readonly Option<bool> _dryRun = new("--dry-run")
    {
        Description = "Print the job scripts, and neither write nor submit anything",
    };

    private readonly RunOptionSet _run = new();

    public static Subcommand Create() => new SubmitCommand().Build();

    private static IEnumerable<string> Library(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is { } file ? [option.Name, File.Exists(file) ? Path.GetFullPath(file) : file] : [];

    // Sites and users set sbatch's own variables as defaults.
    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private Subcommand Build()
    {
        var command = new Subcommand(
            "submit",
            "Submit what is missing of a run to Slurm, as dependent jobs or one MPI job. "
                + "Give a run's folder, or the inputs and --out to submit its planning too",
            "spa3g submit height --partition short --tasks 100 --cpus 4"
        );
        Argument<string> folder = command.AddRunFolder();
        folder.Arity = ArgumentArity.ZeroOrOne;
        foreach (
            Option option in (Option[])
                [
                    _tasks,
                    _ranks,
                    _cpus,
                    _memory,
                    _time,
                    _partition,
                    _account,
                    _throttle,
                    _requeues,
                    _modules,
                    _extras,
                    _mpi,
                    _mpiLibrary,
                    _blas,
                    _blasLibrary,
                    _dryRun,
                ]
        )
        {
            command.Add(option);
        }

        _run.AddTo(command);
        command.SetAction(parsed => Submit(parsed, parsed.GetValue(folder)));
        return command;
    }

    private void Submit(ParseResult parsed, string? folder)
    {
        bool dryRun = parsed.GetValue(_dryRun);
        var submission = new Submission(Read(parsed), dryRun);
        if (folder is null)
        {
            SubmitInputs(
                _run.HasFolder(parsed)
                    ? _run.Read(parsed)
                    : throw new InputException(
                        "Name a run's folder, or give the inputs and --out. See `spa3g submit --help`."
                    ),
                submission,
                dryRun
            );
        }
        else if (SavedRequest.Find(folder) is { } saved)
        {
            submission.Submit(folder, saved);
        }
        else
        {
            submission.Submit(RunFolder.Open(folder));
        }
    }

    private static void SubmitInputs(RunRequest request, Submission submission, bool dryRun)
    {
        request.Inputs.Validate();
        request.Inputs.Files();
        bool replaces = request.Replaces(() => request.FingerprintInputs(threads: 1).Result);
        if (replaces && !dryRun)
        {
            ReplacedRun.SetAside(request).Remove();
        }

        if (!replaces && RunFolder.TryOpen(request.Folder) is { } run)
        {
            request.RequireSame(run, request.FingerprintInputs(threads: 1).Result);
            submission.Submit(run);
            return;
        }

        if (!dryRun)
        {
            RunFolder.Claim(request.Folder);
            SavedRequest.Write(request.Folder, request.Arguments);
        }

        submission.Submit(request.Folder, new SavedRequest(Environment.CurrentDirectory, [.. request.Arguments]));
    }

    private SubmitOptions Read(ParseResult parsed)
    {
        var options = new SubmitOptions
        {
            Tasks = parsed.Integer(_tasks, least: 1),
            Ranks = parsed.Integer(_ranks, least: 1),
            Cpus = parsed.Integer(_cpus, least: 1) ?? 1,
            MemoryBytes = parsed.Bytes(_memory),
            Minutes = parsed.GetValue(_time) is { } limit
                ? SlurmTime.Minutes(limit)
                    ?? throw OptionValues.Refuse(_time, limit, "a time such as 90, 4:00:00 or 2-00")
                : SlurmTime.Minutes(Variable("SBATCH_TIMELIMIT") ?? ""),
            Partition = parsed.GetValue(_partition) ?? Variable("SBATCH_PARTITION"),
            Account = parsed.GetValue(_account) ?? Variable("SBATCH_ACCOUNT"),
            Throttle = parsed.Integer(_throttle, least: 1),
            Requeues = parsed.Integer(_requeues, least: 0) ?? DefaultRequeues,
            Modules = parsed.GetValue(_modules) ?? [],
            SbatchOptions = [.. (parsed.GetValue(_extras) ?? []).Select(SbatchOption.Parse)],
            Mpi = parsed.Choice(_mpi) switch
            {
                1 => MpiFamily.Mpich,
                2 => MpiFamily.OpenMpi,
                _ => null,
            },
            WorkArguments =
            [
                .. parsed.Choice(_blas) == 0 ? [] : new[] { _blas.Name, parsed.GetValue(_blas)! },
                .. Library(parsed, _blasLibrary),
                .. Library(parsed, _mpiLibrary),
            ],
        };
        if (options is { MemoryBytes: not null, OwnMemory: { } own })
        {
            Log.Warn($"--sbatch {own.Name} takes the place of --memory.");
        }

        return options is { Tasks: not null, Ranks: not null }
            ? throw new InputException("--tasks makes a job array and --ranks an MPI job; give one of them.")
            : options;
    }
}
