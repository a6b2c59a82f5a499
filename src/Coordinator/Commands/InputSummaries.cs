using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Messages;

namespace Spa3G.Coordinator.Commands;

internal static class InputSummaries
{
    public static void Print(this InputSummary summary)
    {
        summary.Lines.ToList().ForEach(Log.Info);
        summary.Warnings.ToList().ForEach(Log.Warn);
    }
}
