using Spa3G.Coordinator.Shards;

namespace Spa3G.Coordinator.Signals;

/// <summary>What to print beside a heritability, since large main effects can be most of it.</summary>
internal static class HeritabilityBasis
{
    /// <param name="backgroundGenes">Null for a test that has no background.</param>
    public static string Of(int? backgroundGenes, bool hasCases) =>
        (hasCases ? "on the scale of log odds, " : "")
        + backgroundGenes switch
        {
            null => "with all main effects left in",
            0 => "with no background gene to take out",
            1 => "after the background gene was taken out",
            _ => $"after the {backgroundGenes:N0} background genes were taken out",
        };

    /// <summary>Null without kinship.</summary>
    public static string? Of(FinishedRun run, TraitSummary trait) =>
        trait.Plan.Heritability is null
            ? null
            : Of(trait.BackgroundGenes?.Length, run.Test.FitsCases && run.Study.Traits[trait.Index].IsDisease);
}
