using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Runs;

/// <summary>The one table of columns, from which shards are written and read and every pair's TSV is made.</summary>
public static class PairColumns
{
    public static readonly PColumn Overall = new(
        "p_overall",
        (in row) => row.LogPOverall,
        (ref row, value) => row.LogPOverall = value
    );
    public static readonly PColumn OverallPaper = new(
        "p_overall_paper",
        (in row) => row.LogPOverallPaper,
        (ref row, value) => row.LogPOverallPaper = value
    );
    public static readonly PColumn Interaction = new(
        "p_interaction",
        (in row) => row.LogPInteraction,
        (ref row, value) => row.LogPInteraction = value
    );

    public static readonly PColumn Screen = new(
        "p_screen",
        (in row) => row.LogPScreen,
        (ref row, value) => row.LogPScreen = value
    )
    {
        Since = 2,
    };
    public static readonly PColumn Model = new(
        "p_model",
        (in row) => row.LogPModel,
        (ref row, value) => row.LogPModel = value
    )
    {
        Since = 2,
    };
    public static readonly PColumn Robust = new(
        "p_robust",
        (in row) => row.LogPRobust,
        (ref row, value) => row.LogPRobust = value
    )
    {
        Since = 2,
    };

    public static readonly PColumn Adjusted = new(
        "p_adjusted",
        (in row) => row.LogPAdjusted,
        (ref row, value) => row.LogPAdjusted = value
    )
    {
        Since = 3,
    };

    /// <summary>In their order, which is released: a new column goes last.</summary>
    public static readonly IReadOnlyList<PairColumn> All =
    [
        new NameColumn("trait", TraitNames, (in row) => row.Trait, (ref row, value) => row.Trait = value),
        new NameColumn("gene1", GeneNames, (in row) => row.Gene1, (ref row, value) => row.Gene1 = value),
        new NameColumn("gene2", GeneNames, (in row) => row.Gene2, (ref row, value) => row.Gene2 = value),
        new NameColumn("chr1", Chromosomes, (in row) => row.Gene1, write: null) { Optional = true },
        new NameColumn("chr2", Chromosomes, (in row) => row.Gene2, write: null) { Optional = true },
        new CountColumn("snps1", (in row) => row.Snps1, (ref row, value) => row.Snps1 = value),
        new CountColumn("snps2", (in row) => row.Snps2, (ref row, value) => row.Snps2 = value),
        new CountColumn("shared_snps", (in row) => row.SharedSnps, (ref row, value) => row.SharedSnps = value),
        new NumberColumn("max_r2", (in row) => row.MaxR2, (ref row, value) => row.MaxR2 = value),
        new CountColumn("n", (in row) => row.Samples, (ref row, value) => row.Samples = value),
        new NumberColumn("score", (in row) => row.Score, (ref row, value) => row.Score = value),
        new NumberColumn("scale", (in row) => row.Scale, (ref row, value) => row.Scale = value),
        new NumberColumn("df", (in row) => row.Df, (ref row, value) => row.Df = value),
        Overall,
        OverallPaper,
        Interaction,
        new PColumn(
            "p_interaction_paper",
            (in row) => row.LogPInteractionPaper,
            (ref row, value) => row.LogPInteractionPaper = value
        ),
        new NumberColumn("sigma2", (in row) => row.Sigma2, (ref row, value) => row.Sigma2 = value),
        new NumberColumn("tau1", (in row) => row.Tau1, (ref row, value) => row.Tau1 = value),
        new NumberColumn("tau2", (in row) => row.Tau2, (ref row, value) => row.Tau2 = value),
        new NumberColumn("tau3", (in row) => row.Tau3, (ref row, value) => row.Tau3 = value),
        new NameColumn(
            "status",
            _ => StatusNames,
            (in row) => (int)row.Status,
            (ref row, value) => row.Status = (PairStatus)value
        ),
        new CountColumn("axes1", (in row) => row.Axes1, (ref row, value) => row.Axes1 = value)
        {
            Since = 2,
            Optional = true,
        },
        new CountColumn("axes2", (in row) => row.Axes2, (ref row, value) => row.Axes2 = value)
        {
            Since = 2,
            Optional = true,
        },
        Screen,
        Model,
        Robust,
        new PColumn("p_rank", (in row) => row.LogPRank, (ref row, value) => row.LogPRank = value)
        {
            Since = 2,
            OfHitsAlone = true,
        },
        new NameColumn(
            "verdict",
            _ => VerdictNames,
            (in row) => (int)row.Verdict,
            (ref row, value) => row.Verdict = (Verdict)value
        )
        {
            Since = 2,
            OfHitsAlone = true,
            Optional = true,
        },
        new NumberColumn("interaction_r2", (in row) => row.InteractionR2, (ref row, value) => row.InteractionR2 = value)
        {
            Since = 2,
            OfHitsAlone = true,
        },
        new PColumn("p_axes", (in row) => row.LogPAxes, (ref row, value) => row.LogPAxes = value) { Since = 3 },
        new PColumn("p_snps", (in row) => row.LogPSnps, (ref row, value) => row.LogPSnps = value) { Since = 3 },
        new CountColumn("snp_pairs", (in row) => row.SnpPairs, (ref row, value) => row.SnpPairs = value)
        {
            Since = 3,
            Optional = true,
        },
        new NameColumn("tag1", VariantNames, (in row) => row.Tag1 + 1, (ref row, value) => row.Tag1 = value - 1)
        {
            Since = 3,
            Optional = true,
        },
        new NameColumn("tag2", VariantNames, (in row) => row.Tag2 + 1, (ref row, value) => row.Tag2 = value - 1)
        {
            Since = 3,
            Optional = true,
        },
        new CountColumn("leads", (in row) => row.Leads, (ref row, value) => row.Leads = value)
        {
            Since = 3,
            Optional = true,
        },
        new NumberColumn("threshold", (in row) => row.Threshold, (ref row, value) => row.Threshold = value)
        {
            Since = 3,
        },
        Adjusted,
    ];

    /// <summary>By <see cref="PairStatus"/>.</summary>
    public static IReadOnlyList<string> StatusNames =>
        ["screened", "ok", "untestable", "not_converged", "untestable", "failed", "failed"];

    /// <summary>By <see cref="Verdict"/>.</summary>
    public static IReadOnlyList<string?> VerdictNames => [null, "none", "linked", "fragile", "scale", "supported"];

    public static PairColumn[] Where(Func<PairColumn, bool> wanted) => [.. All.Where(wanted)];

    private static IEnumerable<string> TraitNames(Study study) => study.Traits.Select(trait => trait.Name);

    private static IEnumerable<string> GeneNames(Study study) => study.Genes.Select(gene => gene.Name);

    private static IEnumerable<string?> VariantNames(Study study) =>
        study.Variants.Select(string? (variant) => variant.Name).Prepend(null);

    private static IEnumerable<string?> Chromosomes(Study study) => study.Genes.Select(gene => gene.Chromosome);
}
