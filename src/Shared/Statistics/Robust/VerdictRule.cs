namespace Spa3G.Shared.Statistics.Robust;

public static class VerdictRule
{
    /// <summary>The verdict before the checks of a signal. A test that could not be made is not passed.</summary>
    /// <param name="threshold">The test's own.</param>
    /// <param name="bonferroni">Alpha over all tests.</param>
    public static Verdict Of(
        (double Model, double Robust, double Rank) logP,
        Func<bool> isLinked,
        double threshold,
        double bonferroni
    )
    {
        double logThreshold = Math.Log(threshold);
        return !(logP.Model <= logThreshold) ? Verdict.None
            : isLinked() ? Verdict.Linked
            : !(logP.Robust <= logThreshold) ? Verdict.Fragile
            : !(logP.Rank <= Math.Max(logThreshold, Math.Log(bonferroni) / 2)) ? Verdict.Scale
            : Verdict.Supported;
    }
}
