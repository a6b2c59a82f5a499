using Spa3G.Coordinator.Messages;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Input.Logging;

/// <summary>What was read, matched and dropped, in sentences for the log and the report.</summary>
/// <param name="DroppedGenes">Every gene that was left out; the lines name only the first few.</param>
internal sealed record InputSummary(
    IReadOnlyList<string> Lines,
    IReadOnlyList<string> Warnings,
    IReadOnlyList<string> DroppedGenes
)
{
    public FilledCalls? Filled { get; init; }

    public Definitions Definitions { get; init; } = new();

    public void Print()
    {
        Lines.ToList().ForEach(Log.Info);
        Warnings.ToList().ForEach(Log.Warn);
    }
}
