using System.CommandLine;
using Spa3G.Coordinator.Scheduling;

namespace Spa3G.Coordinator.Commands;

/// <summary>--task and --tasks.</summary>
/// <param name="work">What is done with a share, such as "compute".</param>
/// <param name="task">Where the share comes from without --task.</param>
/// <param name="tasks">The same for --tasks.</param>
internal sealed class ShareOptionSet(
    string work,
    string task = "from Slurm's job array",
    string tasks = "from Slurm's job array, else 1"
)
{
    private readonly Option<string> _task = OptionValues.Text("--task", "I", $"The share to {work}, from 0", task);
    private readonly Option<string> _tasks = OptionValues.Text("--tasks", "N", "The number of shares", tasks);

    public void AddTo(Command command)
    {
        command.Add(_task);
        command.Add(_tasks);
    }

    public bool AreGiven(ParseResult parsed) => (parsed.GetValue(_task) ?? parsed.GetValue(_tasks)) is not null;

    public Share Read(ParseResult parsed) =>
        Share.Resolve(
            parsed.Integer(_task, least: 0),
            parsed.Integer(_tasks, least: 1),
            Environment.GetEnvironmentVariable
        );
}
