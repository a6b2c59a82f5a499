using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Shards;

/// <summary>What passing Bonferroni's threshold may be called, which depends on the pairs that were tested.</summary>
/// <param name="Level">Follows "is".</param>
/// <param name="Threshold">Follows "passes".</param>
/// <param name="Pairs">Follows "a correction over".</param>
internal sealed record Significance(string Level, string Threshold, string Pairs)
{
    public static Significance Of(Study study) =>
        study.Pairs is null
            ? new("genome-wide", "the genome-wide threshold", "all pairs")
            : new("significant among the listed pairs", "the listed pairs' threshold", "the listed pairs");
}
