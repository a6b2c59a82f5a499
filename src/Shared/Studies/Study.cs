namespace Spa3G.Shared.Studies;

/// <summary>Everything a scan needs, aligned and checked. Numeric code trusts it.</summary>
public sealed class Study
{
    public required IReadOnlyList<string> SampleIds { get; init; }

    /// <summary>A variant is known by its place here. Each has a <see cref="Variant.Name"/> of its own.</summary>
    public required IReadOnlyList<Variant> Variants
    {
        get;
        init => field = UniqueNames.Of(value);
    }

    public required IGenotypes Genotypes { get; init; }

    /// <summary>In the order of the gene file. Each has a SNP that varies in at least one sample set.</summary>
    public required IReadOnlyList<Gene> Genes { get; init; }

    public required IReadOnlyList<SampleSet> SampleSets { get; init; }

    public required IReadOnlyList<Trait> Traits { get; init; }

    public SnpWeighting Weighting { get; init; }

    public KernelKind Kernel { get; init; }

    /// <summary>The pairs to test, distinct and sorted; null for all pairs.</summary>
    public IReadOnlyList<GenePair>? Pairs { get; init; }

    /// <summary>The relationship matrix that the user gave, samples by samples; null if none was given.</summary>
    public double[]? Kinship { get; init; }

    /// <summary>The same, where the user gave it as a list of its entries.</summary>
    public SparseKinship? SparseKinship { get; init; }

    public bool HasKinshipFile => Kinship is not null || SparseKinship is not null;

    /// <summary>The genotype files that it reads in place; none if it holds a copy.</summary>
    public IReadOnlyList<OriginalFile> Originals { get; init; } = [];

    /// <summary>How many of the variants are SNPs. The burdens follow them.</summary>
    public int SnpCount => Variants.Count - Burdens.Count;

    /// <summary>In the order of their variants.</summary>
    public IReadOnlyList<Gene> Burdens
    {
        get => field ??= [.. Genes.Where(gene => gene.IsBurden)];
        private init;
    }

    /// <summary>The pairs that are left out of "all pairs" because they are two units of one gene, in order.</summary>
    public IEnumerable<GenePair> PairsWithinGenes =>
        Enumerable
            .Range(0, Genes.Count)
            .SelectMany(first =>
                Enumerable
                    .Range(first + 1, Genes.Count - first - 1)
                    .TakeWhile(second => AreOneGene(first, second))
                    .Select(second => new GenePair(first, second))
            );

    /// <summary>The same samples and variants, with only some genes, given by their ascending places.</summary>
    /// <param name="trait">The one trait to keep; null for all.</param>
    public Study WithGenes(int[] genes, int? trait = null) =>
        new()
        {
            SampleIds = SampleIds,
            Variants = Variants,
            Genotypes = Genotypes,
            Genes = Array.ConvertAll(genes, gene => Genes[gene]),
            Burdens = Burdens,
            SampleSets =
            [
                .. SampleSets.Select(set =>
                    set with
                    {
                        VaryingSnps = Array.ConvertAll(genes, gene => set.VaryingSnps[gene]),
                    }
                ),
            ],
            Traits = trait is int only ? [Traits[only]] : Traits,
            Weighting = Weighting,
            Kernel = Kernel,
            Kinship = Kinship,
            SparseKinship = SparseKinship,
            Originals = Originals,
        };

    public bool AreOneGene(int first, int second) => Genes[first].SharesOrigin(Genes[second]);

    /// <summary>The pairs tested in a sample set: those whose genes both vary in it.</summary>
    public long PairCount(SampleSet set)
    {
        long genes = set.GeneCount;
        return Pairs?.LongCount(set.BothVary) ?? genes * (genes - 1) / 2 - PairsWithinGenes.LongCount(set.BothVary);
    }
}

/// <param name="Chromosome">Null where it is unknown, or the gene spans several.</param>
/// <param name="Variants">Distinct ascending indices into <see cref="Study.Variants"/>.</param>
/// <param name="Weights">One positive weight a variant under <see cref="SnpWeighting.File"/>, else null.</param>
public sealed record Gene(
    string Name,
    string? Chromosome,
    long Start,
    long End,
    int[] Variants,
    double[]? Weights = null
)
{
    /// <summary>Whether its one variant is a burden of rare variants, which no genotype file has.</summary>
    public bool IsBurden { get; init; }

    /// <summary>The gene of which it is a unit, such as a mask. Its units are adjacent, and never paired.</summary>
    public string? Origin { get; init; }

    /// <summary>For a window, the genes that it overlaps; null where no gene file names them.</summary>
    public string[]? GenesInside { get; init; }

    public bool SharesOrigin(Gene other) => Origin is not null && Origin == other.Origin;
}

/// <summary>Indices into <see cref="Study.Genes"/>, with <c>Gene1 &lt; Gene2</c>.</summary>
public readonly record struct GenePair(int Gene1, int Gene2);

/// <summary>The complete cases that one or more traits share.</summary>
/// <param name="Samples">Ascending indices into <see cref="Study.SampleIds"/>.</param>
/// <param name="Covariates">
/// Linearly independent columns, one value a sample of this set. The intercept is implied.
/// </param>
/// <param name="VaryingSnps">For each gene, how many of its SNPs vary among these samples' non-missing calls.</param>
public sealed record SampleSet(int[] Samples, IReadOnlyList<Covariate> Covariates, int[] VaryingSnps)
{
    /// <summary>
    /// How many of the last covariates are not taken out of the axes: an exposure, SNPs of --condition, and a polygenic
    /// score.
    /// </summary>
    public int Conditions { get; init; }

    public int GeneCount => VaryingSnps.Count(snps => snps > 0);

    public bool BothVary(GenePair pair) => VaryingSnps[pair.Gene1] > 0 && VaryingSnps[pair.Gene2] > 0;
}

public sealed record Covariate(string Name, double[] Values);

/// <summary>
/// Frequencies are those of each trait's own samples. Beta is the squared Beta(1, 25) density of the MAF.
/// </summary>
public enum SnpWeighting
{
    Equal,
    InverseMaf,
    InverseSqrtMaf,
    Beta,
    File,
}

public enum KernelKind
{
    AlleleMatching,
    Ibs,
}
