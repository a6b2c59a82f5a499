using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;

namespace Spa3G.Worker.KernelScan.Kernels;

/// <summary>A trait, or one permutation of it, with the p-value above which a pair is of no interest.</summary>
/// <param name="Slot">The trait's place in its batch.</param>
/// <param name="Permutation">From 0; -1 for the trait itself.</param>
internal sealed record Response(int Slot, int Permutation, TraitResidual Residual, double LogCut)
{
    private const long PermutationStream = 0x7065726D;

    /// <summary>
    /// What a bound must exceed: the cut, with room for the rounding of the bound and of the p-value.
    /// </summary>
    public double ScreenLogCut => LogCut + 1e-6;

    public static Response OfTrait(int slot, TraitResidual residual, TraitPlan plan) =>
        new(slot, -1, residual, Math.Log(plan.Cut));

    /// <summary>
    /// The residual, shuffled and adjusted for the covariates again (Freedman and Lane). The shuffle depends on the
    /// seed and the permutation's number alone.
    /// </summary>
    public Response Permuted(Cohort cohort, long seed, int permutation, TraitPlan plan)
    {
        double[] values = Residual.Values.ToArray();
        new SeededRandom(seed, PermutationStream, permutation).Shuffle<double>(values);
        return new Response(Slot, permutation, new TraitResidual(cohort, values), Math.Log(plan.PermutationCut));
    }
}
