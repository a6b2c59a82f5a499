namespace Spa3G.Coordinator.Input.Genes;

/// <summary>From 1 and inclusive, on a chromosome in its <c>Chromosomes.Plain</c> spelling.</summary>
internal sealed record GeneRange(string Chromosome, long Start, long End)
{
    /// <summary>Ranges of one name are parts of one gene unless a gap of more than this parts them.</summary>
    public const long LongestGap = 1_000_000;

    public bool IsNear(GeneRange other) =>
        Chromosome == other.Chromosome && Start <= other.End + LongestGap && other.Start <= End + LongestGap;
}

/// <summary>A gene as its file gives it: ranges or variant IDs.</summary>
/// <param name="Symbol">The name in the file, which several loci may share.</param>
internal sealed record GeneDefinition(string Symbol)
{
    /// <summary>Unlike any other gene's.</summary>
    public string Name { get; init; } = Symbol;

    /// <summary>The file's other name for it, such as an Ensembl or Entrez ID.</summary>
    public string? Accession { get; init; }

    /// <summary>Where a set of variants lies. It tells sets of one name apart, and chooses no variant.</summary>
    public GeneRange? Locus { get; init; }

    public List<GeneRange> Ranges { get; init; } = [];

    public List<string> VariantIds { get; init; } = [];

    /// <summary>The annotation of each variant, where the gene file gives them.</summary>
    public List<string> Labels { get; init; } = [];

    /// <summary>For a window, the genes that it overlaps; null without a gene file.</summary>
    public List<GeneDefinition>? Inside { get; init; }

    /// <summary>For a burden, the name of its mask.</summary>
    public string? Mask { get; init; }

    /// <summary>Under --burden, the name of the gene of which this is a unit.</summary>
    public string? Origin { get; init; }

    /// <summary>The places in <see cref="VariantIds"/> at which the file came back to it from another set.</summary>
    public List<int> Resumptions { get; init; } = [];

    /// <summary>Whether it is one SNP of --focus-snps.</summary>
    public bool IsFocusSnp { get; init; }
}
