using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Signals;

/// <summary>The reasons for a verdict in words, as every output gives them.</summary>
internal static class Reasons
{
    public const string Column = "reason";

    /// <summary>In the order of the reports.</summary>
    public static readonly Reason[] All = Enum.GetValues<Reason>()[1..];

    /// <summary>Null for a hit without one.</summary>
    public static string? Name(this Reason reason) =>
        reason == Reason.None ? null : reason.ToString().ToLowerInvariant();

    /// <summary>What was found, and what to do next.</summary>
    public static string Meaning(this Reason reason) =>
        reason switch
        {
            Reason.Linkage => "The genes are near each other, or their SNPs are correlated. "
                + "Look for one variant that explains both, and give it to --condition.",
            Reason.Dependence => "The genes are far more dependent than either is on other chromosomes, as after a "
                + "mapping error, a genotyping batch or selection. "
                + "Check where their SNPs map, and compare the batches.",
            Reason.Variance => "The interaction stands only if the errors are normal with one variance; in a small "
                + "study it may be real. Look for outliers with `spa3g pair`, and test it in more samples.",
            Reason.Heritability => "The heritability has run to its limit, so the kinship model has no noise left to "
                + "test against. Remove any duplicated samples, and scan again.",
            Reason.Dominance => "The dominance of one gene explains the interaction. "
                + "Report that gene's dominant or recessive effect instead.",
            Reason.Ancestry => "One gene acts differently in different ancestries, and the other only marks them. "
                + "Add principal components as covariates, or scan the groups apart.",
            Reason.Ranks => "The trait's ranks do not show the interaction; for a disease or a trait with many ties, "
                + "another scale does not. Say on which scale you report it.",
            Reason.Curve => "The trait is a curved function of additive effects, which is called global epistasis "
                + "and is not peculiar to these two genes. Report the curve, or scan the trait on a scale that "
                + "straightens it.",
            _ => "",
        };
}
