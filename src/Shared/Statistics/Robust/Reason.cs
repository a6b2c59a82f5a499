namespace Spa3G.Shared.Statistics.Robust;

/// <summary>The rule that gave a hit past its threshold another verdict than supported.</summary>
public enum Reason : byte
{
    /// <summary>NA: the verdict is supported, none or missing.</summary>
    None,

    /// <summary>The genes are near, or have SNPs that are alike.</summary>
    Linkage,

    /// <summary>The genes are far more dependent than either is on other chromosomes.</summary>
    Dependence,

    /// <summary>p_robust misses the threshold.</summary>
    Variance,

    /// <summary>The kinship model has left no noise to test against.</summary>
    Heritability,

    Dominance,

    Ancestry,

    /// <summary>p_rank misses its threshold.</summary>
    Ranks,

    /// <summary>A curve of the summed main effects explains it.</summary>
    Curve,
}

public static class ReasonVerdicts
{
    public static Verdict ToVerdict(this Reason reason) =>
        reason switch
        {
            Reason.None => Verdict.Supported,
            Reason.Linkage or Reason.Dependence => Verdict.Linked,
            Reason.Ranks or Reason.Curve => Verdict.Scale,
            _ => Verdict.Fragile,
        };

    /// <summary>Of a verdict that no check of a signal has changed.</summary>
    public static Reason FirstReason(this Verdict verdict) =>
        verdict switch
        {
            Verdict.Linked => Reason.Linkage,
            Verdict.Fragile => Reason.Variance,
            Verdict.Scale => Reason.Ranks,
            _ => Reason.None,
        };
}
