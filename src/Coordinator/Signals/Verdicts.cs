using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Signals;

/// <summary>The verdicts in words, as every output gives them.</summary>
internal static class Verdicts
{
    /// <summary>Those of the hits that pass the significance threshold, in the order of the reports.</summary>
    public static readonly Verdict[] PastThreshold =
    [
        Verdict.Supported,
        Verdict.Linked,
        Verdict.Fragile,
        Verdict.Scale,
    ];

    /// <summary>Null for a hit without one.</summary>
    public static string? Name(this Verdict verdict) => PairColumns.VerdictNames[(int)verdict];

    /// <summary>Which of the omnibus scan's two tests gives a row's p_robust; null for other rows.</summary>
    public static string? CarriedBy(in PairRow row) =>
        double.IsNaN(row.LogPAdjusted) ? null
        : OmnibusScores.SnpsDecide(row.LogPAxes, row.LogPSnps, row.SnpPairs) ? "snps"
        : "axes";

    /// <summary>A row's verdict with any reason, as in "scale (curve)".</summary>
    public static string WithReason(in PairRow row) =>
        row.Reason.Name() is { } reason ? $"{row.Verdict.Name()} ({reason})" : row.Verdict.Name() ?? "NA";

    /// <summary>The meaning of its reason, or else of its verdict.</summary>
    public static string Explanation(in PairRow row) =>
        row.Reason == Reason.None ? row.Verdict.Meaning() : row.Reason.Meaning();

    public static string Meaning(this Verdict verdict) =>
        verdict switch
        {
            Verdict.Supported => "The interaction holds without normal errors and on another scale, and no linkage, "
                + "dominance, ancestry or curve was seen to explain it.",
            Verdict.Linked => "The genes are near or dependent, so dominance or an "
                + "untyped variant can give this, and it would replicate.",
            Verdict.Fragile => "It stands only under a model that is too simple for these data.",
            Verdict.Scale => "It holds for the trait as measured, but another scale does not show it.",
            _ => "It misses the significance threshold.",
        };
}
