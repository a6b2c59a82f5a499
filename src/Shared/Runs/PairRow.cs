using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Runs;

/// <summary>One kept pair for one trait. P-values are natural logarithms. A new row has NA (NaN) throughout.</summary>
public record struct PairRow()
{
    public int Trait { get; set; }
    public int Gene1 { get; set; }
    public int Gene2 { get; set; }
    public int Snps1 { get; set; }
    public int Snps2 { get; set; }
    public int SharedSnps { get; set; }
    public int Samples { get; set; }
    public PairStatus Status { get; set; }
    public Verdict Verdict { get; set; }

    /// <summary>The check that took its support away. The checks come after the shards, which do not hold it.</summary>
    public Reason Refutation { get; private set; }

    /// <summary>The genes' numbers of axes in the robust test; -1 for NA.</summary>
    public int Axes1 { get; set; } = -1;
    public int Axes2 { get; set; } = -1;

    public double MaxR2 { get; set; } = double.NaN;
    public double Score { get; set; } = double.NaN;
    public double Scale { get; set; } = double.NaN;
    public double Df { get; set; } = double.NaN;
    public double LogPOverall { get; set; } = double.NaN;
    public double LogPOverallPaper { get; set; } = double.NaN;
    public double LogPInteraction { get; set; } = double.NaN;
    public double LogPInteractionPaper { get; set; } = double.NaN;
    public double Sigma2 { get; set; } = double.NaN;
    public double Tau1 { get; set; } = double.NaN;
    public double Tau2 { get; set; } = double.NaN;
    public double Tau3 { get; set; } = double.NaN;
    public double LogPScreen { get; set; } = double.NaN;
    public double LogPModel { get; set; } = double.NaN;
    public double LogPRobust { get; set; } = double.NaN;
    public double LogPRank { get; set; } = double.NaN;
    public double InteractionR2 { get; set; } = double.NaN;
    public double LogPAxes { get; set; } = double.NaN;
    public double LogPSnps { get; set; } = double.NaN;
    public double Threshold { get; set; } = double.NaN;
    public double LogPAdjusted { get; set; } = double.NaN;
    public int SnpPairs { get; set; } = -1;
    public int Leads { get; set; } = -1;

    /// <summary>The best SNP pair of the omnibus test, as indices into the study's variants; -1 for NA.</summary>
    public int Tag1 { get; set; } = -1;
    public int Tag2 { get; set; } = -1;

    public readonly bool FollowedUp =>
        Status is not (PairStatus.Screened or PairStatus.ScreenedUntestable or PairStatus.ScreenedFailed);

    public readonly bool HasFailed => Status is PairStatus.Failed or PairStatus.ScreenedFailed;

    public readonly bool IsUntestable => Status is PairStatus.Untestable or PairStatus.ScreenedUntestable;

    /// <summary>Whether it had the test of the best SNP pair, and does not name both SNPs.</summary>
    public readonly bool LacksTags => SnpPairs > 0 && !HasFailed && (Tag1 < 0 || Tag2 < 0);

    public readonly GenePair Genes => new(Gene1, Gene2);

    /// <summary>Whether its own tests support it, whatever the checks of its signal have found.</summary>
    public readonly bool PassesTests => Verdict == Verdict.Supported || Refutation != Reason.None;

    public readonly Reason Reason => Refutation != Reason.None ? Refutation : Verdict.FirstReason();

    /// <summary>A supported row with the outcome of its signal's checks. Any other row stays as it is.</summary>
    public readonly PairRow AfterChecks(Reason refutation) =>
        Verdict == Verdict.Supported ? this with { Verdict = refutation.ToVerdict(), Refutation = refutation } : this;
}
