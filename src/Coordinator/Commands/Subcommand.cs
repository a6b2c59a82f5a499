using System.CommandLine;

namespace Spa3G.Coordinator.Commands;

/// <summary>
/// One of spa3g's commands. Give it options, arguments and <c>SetAction</c>; the frame adds --config, and turns
/// exceptions into messages and exit codes. The example is printed under the help.
/// </summary>
internal sealed class Subcommand(string name, string description, string example) : Command(name, description)
{
    public string Example { get; } = example;

    /// <summary>Adds the argument DIR.</summary>
    public Argument<string> AddRunFolder()
    {
        var folder = new Argument<string>("DIR") { Description = "The run's folder: the --out of plan or scan" };
        Add(folder);
        return folder;
    }
}
