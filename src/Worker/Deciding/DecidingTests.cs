using Spa3G.Shared.Runs;
using Spa3G.Worker.Blocks;

namespace Spa3G.Worker.Deciding;

/// <summary>Every choice of --screen.</summary>
public static class DecidingTests
{
    /// <summary>The first is the default.</summary>
    public static readonly IReadOnlyList<DecidingTest> All =
    [
        new ByOverall(),
        new ByPaper(),
        new ByInteraction(),
        new ByRobust(),
        new ByOmnibus(),
    ];

    public static DecidingTest Of(ScreenKind kind) => All.First(test => test.Kind == kind);
}
