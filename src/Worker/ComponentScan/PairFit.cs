using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Worker.ComponentScan;

/// <summary>
/// One response's fit for a pair, from which its row follows. It lives in its <see cref="VerdictTester"/>'s memory,
/// until that fits again.
/// </summary>
public class PairFit(RobustPair pair, PairScores scores)
{
    public virtual double LogPModel => scores.LogPModel;

    /// <summary>Fills in p_model and p_robust, which costs as much again as the fit.</summary>
    public virtual void Report(ref PairRow row)
    {
        row.LogPModel = scores.LogPModel;
        row.LogPRobust = pair.RobustLogP(scores);
    }

    /// <param name="row">As it was reported.</param>
    public virtual double RankLogP(TraitModel trait, in PairRow row) =>
        scores.Exist ? pair.RankLogP(scores, trait.Trait, trait.Fit) : double.NaN;

    public double InteractionR2(TraitModel trait) =>
        scores.Exist ? pair.InteractionR2(trait.Fit.Unexplained) : double.NaN;
}
