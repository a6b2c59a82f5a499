using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Worker.ComponentScan;

/// <summary>A trait or a permutation of it, and the cuts that its pairs are screened for.</summary>
internal sealed record ScreenTarget(TraitModel Trait, RobustResponse Response, TraitPlan Plan);

/// <summary>The first pass of a scan on axes. For one thread.</summary>
internal interface IAxesScreen
{
    /// <summary>
    /// Hands over what survives of the wanted pairs with gene1 below gene2. Both lists ascend, and their genes have
    /// axes.
    /// </summary>
    /// <param name="targets">Of one sample set. A candidate's slot is its target's place.</param>
    void Screen(
        int[] rows,
        int[] columns,
        IReadOnlyList<ScreenTarget> targets,
        Func<GenePair, bool> isWanted,
        Action<Candidate> survive,
        CancellationToken cancellation
    );
}
