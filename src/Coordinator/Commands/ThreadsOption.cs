using System.CommandLine;
using Spa3G.Coordinator.Scheduling;

namespace Spa3G.Coordinator.Commands;

/// <summary>--threads, for a command that does no linear algebra.</summary>
internal sealed class ThreadsOption
{
    private readonly Option<string> threads = OptionValues.Text("--threads", "N", "Threads in each process", "the CPUs allotted");

    public void AddTo(Command command) => command.Add(threads);

    public int Read(ParseResult parsed) => parsed.Integer(threads, least: 1, most: 4096) ?? Allocation.Current.Cpus;
}
