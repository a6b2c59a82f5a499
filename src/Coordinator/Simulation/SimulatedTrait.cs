using MathNet.Numerics.Statistics;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Simulation;

/// <param name="Model">The model of each planted pair.</param>
internal sealed record TraitDesign(
    TraitModel Model,
    int PlantedPairs,
    ErrorDistribution Errors,
    int Covariates,
    long Seed
)
{
    /// <summary>How many further genes act alone.</summary>
    public int MainEffects { get; init; }

    /// <summary>The share of the trait's variance that those genes explain together.</summary>
    public double MainEffectShare { get; init; }

    /// <summary>Null for a quantitative trait.</summary>
    public double? Prevalence { get; init; }
}

/// <param name="Snp1">The causal SNP, under the single-SNP model.</param>
/// <param name="EffectVariance">The variance over the samples of what the pair added to the trait.</param>
internal sealed record PlantedPair(string Gene1, string Gene2, string? Snp1, string? Snp2, double EffectVariance);

/// <summary>A trait and its covariates, with the truth about them.</summary>
internal sealed record SimulatedTrait(
    TraitDesign Design,
    double[] Values,
    IReadOnlyList<Covariate> Covariates,
    IReadOnlyList<PlantedPair> Planted,
    IReadOnlyList<MainEffect> MainEffects
)
{
    public const string Name = "trait";

    /// <summary>The slope of the trait on each covariate, all of which are standard normal.</summary>
    public const double CovariateSlope = 0.2;

    /// <summary>PLINK takes a trait for a disease only if its codes are whole numbers.</summary>
    public string Text(int sample) => Design.Prevalence is null ? $"{Values[sample]:F6}" : $"{Values[sample]}";

    public static SimulatedTrait Draw(IGeneSource genes, TraitDesign design)
    {
        double[] values = new double[genes.Samples.Count];
        design.Model.AddErrors(design.Errors, RandomStream.Errors.Open(design.Seed), values);
        double[] errors = [.. values];

        var planted = new List<PlantedPair>();
        var plantedSnps = new HashSet<string>();
        int[] order = OrderGenes(genes, design);
        foreach (int[] pair in order.Take(2 * design.PlantedPairs).Chunk(2))
        {
            CausalGene gene1 = genes.Read(pair.Min());
            CausalGene gene2 = genes.Read(pair.Max());
            plantedSnps.UnionWith(gene1.SnpIds.Concat(gene2.SnpIds));
            double[] effect = new double[values.Length];
            design.Model.AddEffect(
                gene1.Dosages,
                gene2.Dosages,
                RandomStream.Effects.Open(design.Seed, planted.Count),
                effect
            );
            Add(effect, 1);
            planted.Add(new PlantedPair(gene1.Name, gene2.Name, CausalSnp(gene1), CausalSnp(gene2), effect.Variance()));
        }

        var covariates = new List<Covariate>();
        for (int index = 0; index < design.Covariates; index++)
        {
            SeededRandom random = RandomStream.Covariate.Open(design.Seed, index);
            covariates.Add(new Covariate($"covariate{index + 1}", [.. values.Select(_ => random.NextNormal())]));
            Add(covariates[index].Values, CovariateSlope);
        }

        IEnumerable<CausalGene> unplanted = order.Skip(2 * design.PlantedPairs).Select(genes.Read);
        List<MainEffect> mainEffects = MainEffectModel.Add(unplanted, plantedSnps, design, values);
        if (design.Prevalence is { } prevalence)
        {
            Add(errors, -1);
            values = DiseaseModel.Draw(values, prevalence, RandomStream.Errors.Open(design.Seed, 1));
        }

        return new SimulatedTrait(design, values, covariates, planted, mainEffects);

        string? CausalSnp(CausalGene gene) =>
            design.Model is SingleSnpModel ? gene.SnpIds[SingleSnpModel.CausalSnp(gene.Dosages)] : null;

        void Add(double[] term, double slope)
        {
            for (int sample = 0; sample < values.Length; sample++)
            {
                values[sample] += slope * term[sample];
            }
        }
    }

    /// <summary>
    /// The genes in random order. It starts with the planted pairs, each on two chromosomes where the genes allow it.
    /// </summary>
    private static int[] OrderGenes(IGeneSource genes, TraitDesign design)
    {
        if (design.PlantedPairs > genes.GeneCount / 2)
        {
            throw new InputException(
                $"--planted-pairs {design.PlantedPairs} needs {2L * design.PlantedPairs} genes, "
                    + $"since no gene is planted twice, but there are {genes.GeneCount}."
            );
        }

        int unplanted = genes.GeneCount - 2 * design.PlantedPairs;
        if (design.MainEffects > unplanted)
        {
            throw new InputException(
                $"--main-effects {design.MainEffects} needs as many genes outside the planted pairs, "
                    + $"but there are {unplanted}."
            );
        }

        int[] order = [.. Enumerable.Range(0, genes.GeneCount)];
        RandomStream.PlantedGenes.Open(design.Seed).Shuffle<int>(order);
        for (int first = 0; first < 2 * design.PlantedPairs; first += 2)
        {
            string? chromosome = genes.Chromosome(order[first]);
            int partner = Math.Max(
                first + 1,
                Array.FindIndex(order, first + 1, gene => genes.Chromosome(gene) != chromosome)
            );
            (order[first + 1], order[partner]) = (order[partner], order[first + 1]);
        }

        return order;
    }
}
