namespace Spa3G.Coordinator.Replication;

/// <summary>The values of the column `outcome`, beside the verdicts linked, fragile and scale.</summary>
internal static class Outcomes
{
    public const string Replicated = "replicated";
    public const string Opposite = "opposite";
    public const string NotReplicated = "not_replicated";
    public const string Underpowered = "underpowered";
    public const string Untestable = "untestable";
    public const string DirectionUnknown = "direction_unknown";
    public const string Overlapping = "overlapping";

    // Only in meta.tsv.
    public const string NotTested = "not_tested";
    public const string Pooled = "pooled";

    public static string Meaning(string outcome) =>
        outcome switch
        {
            Replicated => "The effect is significant in the discovery's direction, and no other explanation was found.",
            Opposite => "The cohorts disagree in the effect's direction.",
            NotReplicated => "Without the discovery, the effect is not significant.",
            Underpowered => "The effect is not significant, but this cohort had under 80% power.",
            Untestable => "There is no estimate.",
            DirectionUnknown => "The effect's direction cannot be compared with the discovery's, so no call is made.",
            Overlapping => "The cohorts seem to share samples, so this is no replication.",
            NotTested => "Only one cohort has an estimate.",
            Pooled =>
                "Each of these cohorts may have found the signal, so the pooled effect must pass a scan's threshold.",
            "linked" =>
                "The effect repeats, but the two genes are linked or dependent, and such an artefact repeats too.",
            "scale" => "The effect repeats, but depends on the trait's scale.",
            _ => "The effect repeats, but so would the simpler explanation that a check has found.",
        };
}
