using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Omnibus;

/// <summary>
/// Adds the test of the best SNP pair to a <see cref="RobustPair"/>'s, and combines the two. Each fit lasts as long as
/// that pair's. For one thread.
/// </summary>
public sealed class OmnibusPair(RobustPair pair, ILinearAlgebra algebra)
{
    private readonly SnpPairTest _snps = new(algebra);
    private PairScores _scores;

    /// <summary>The number of pairs of tags.</summary>
    public long SnpPairs { get; private set; }

    /// <summary>The best pair's indices into the study's variants; null if there is none.</summary>
    public (int First, int Second)? Variants { get; private set; }

    public double LogPModel => Combined(_scores.LogPModel, HasSnpTest ? Corrected(_snps.LogPModel) : double.NaN);

    private bool HasSnpTest => Variants is not null;

    /// <param name="scores">What the robust pair has just given for this response.</param>
    public void Fit(AxesCohort cohort, GeneAxes first, GeneAxes second, RobustResponse response, in PairScores scores)
    {
        _scores = scores;
        Variants = null;
        SnpPairs = (long)(first.Tags?.Count ?? 0) * (second.Tags?.Count ?? 0);
        if (first.Tags is not { } ofFirst || second.Tags is not { } ofSecond || scores.Residual.IsUnset)
        {
            return;
        }

        _snps.Fit(cohort, pair.FixedEffects, ofFirst, ofSecond, response, scores.Residual.Row(0));
        KernelKind kernel = cohort.Study.Kernel;
        Variants = (ofFirst.VariantOf(_snps.Tags.First, kernel), ofSecond.VariantOf(_snps.Tags.Second, kernel));
    }

    /// <summary>p_axes, p_snps and p_robust.</summary>
    public (double Axes, double Snps, double Robust) RobustLogP()
    {
        double axes = pair.RobustLogP(_scores);
        double snps = HasSnpTest ? Corrected(_snps.GuardedLogP()) : double.NaN;
        return (axes, snps, Combined(axes, snps));
    }

    /// <summary>Whether the best SNP pair gives p_robust, rather than the axes.</summary>
    public static bool SnpsDecide(double logPAxes, double logPSnps, long snpPairs) =>
        !double.IsNaN(logPSnps) && (snpPairs == 1 || !(logPAxes < logPSnps));

    /// <summary>For a tied trait, the check of whichever test decides.</summary>
    public double RankLogP(Trait trait, RobustTrait fit, bool snpsDecide)
    {
        if (trait.IsTied && snpsDecide)
        {
            return _snps.RankLogP(trait, fit);
        }

        double axes = _scores.Exist ? pair.RankLogP(_scores, trait, fit) : double.NaN;
        return trait.IsTied ? axes : Combined(axes, HasSnpTest ? Corrected(_snps.RankLogP(trait, fit)) : double.NaN);
    }

    private double Corrected(double logP) =>
        Math.Min(0, ChiSquare.Divided(logP, _scores.VarianceRatio) + Math.Log(SnpPairs));

    // With one pair of tags the two tests are nearly the same, so there is no choice to pay for.
    private double Combined(double axes, double snps) =>
        SnpPairs == 1 ? snps : Math.Min(0, Math.Log(2) + double.MinNumber(axes, snps));
}
