using Spa3G.Shared.Statistics;
using Spa3G.Shared.Studies;

namespace Spa3G.Tests.Support;

internal enum GenotypeKind
{
    Diploid,
    Haploid,
    Rare,
    Gaps,
    Dosages,
    Unlinked,
}

/// <summary>Small seeded studies, built without the product's simulator or readers.</summary>
internal sealed class RandomStudy(int seed, int samples)
{
    public SeededRandom Random { get; } = new(seed);

    /// <summary>For each gene, one array of dosages a SNP.</summary>
    public List<double[][]> Genes { get; } = [];

    public List<Covariate> Covariates { get; } = [];

    public List<double[]> Traits { get; } = [];

    /// <summary>Makes the variant of each index.</summary>
    public Func<int, Variant> Place { get; set; } = i => new Variant($"v{i}", "1", i + 1, "A", "G");

    /// <summary>Five genes and five traits: noise, two perfect fits, one case, and separated cases.</summary>
    public static RandomStudy Tiny(int seed)
    {
        int samples = 4 + seed % 23;
        RandomStudy random = new RandomStudy(seed, samples)
            .WithGenes(4, (GenotypeKind)(seed % 6), 1, 1 + seed % 11)
            .WithCovariates(seed % 2);
        random.Genes.Add(random.Genes[0]);
        double[] snp = [.. DenseModel.Features(random.Genes[1]).Column(0)];
        double[] oneCase = [.. Enumerable.Range(0, samples).Select(i => i == 2 ? 1.0 : 0)];
        random.Traits.AddRange(
            random.Noise(),
            random.Trait(0, 2, 1e5, 1e4),
            snp,
            oneCase,
            [.. snp.Select(z => z > snp.Min() ? 1.0 : 0)]
        );
        return random;
    }

    public double[] Noise(double scale = 1) =>
        [.. Enumerable.Range(0, samples).Select(_ => scale * Random.NextNormal())];

    /// <summary>A SNP in Hardy-Weinberg equilibrium, linked to nothing.</summary>
    public double[] Snp(double frequency) =>
        [.. Enumerable.Range(0, samples).Select(_ => Allele(frequency) + Allele(frequency))];

    public RandomStudy WithCovariates(int count)
    {
        Covariates.AddRange(
            Enumerable
                .Range(0, count)
                .Select(i => new Covariate($"c{i}", [.. Noise().Select(x => i % 2 == 0 ? 50 + 10 * x : Math.Sign(x))]))
        );
        return this;
    }

    public RandomStudy WithGenes(int count, GenotypeKind kind, int fewestSnps, int mostSnps)
    {
        for (int gene = 0; gene < count; gene++)
        {
            Genes.Add(Gene(kind, fewestSnps + Random.Next(mostSnps - fewestSnps + 1)));
        }

        return this;
    }

    /// <summary>Noise, with main effects of two genes' first SNPs and the product of their centred dosages.</summary>
    public double[] Trait(int gene1, int gene2, double main, double interaction)
    {
        double[] first = Centred(Genes[gene1][0]);
        double[] second = Centred(Genes[gene2][0]);
        return
        [
            .. Noise()
                .Select((noise, i) => noise + main * (first[i] + second[i] / 2) + interaction * first[i] * second[i]),
        ];
    }

    public Study Build(
        SnpWeighting weighting = SnpWeighting.Equal,
        KernelKind kernel = KernelKind.AlleleMatching,
        IReadOnlyList<GenePair>? pairs = null,
        double[]? kinship = null,
        Func<int, double>? weightOfPlace = null,
        int[]? analysed = null
    )
    {
        analysed ??= [.. Enumerable.Range(0, samples)];
        double[][] snps = [.. Genes.SelectMany(gene => gene)];
        return new Study
        {
            SampleIds = [.. Enumerable.Range(0, samples).Select(i => $"s{i}")],
            Variants = [.. snps.Select((_, i) => Place(i))],
            Genotypes = new InMemoryGenotypes(snps),
            Genes =
            [
                .. Genes.Select(
                    (gene, i) =>
                        new Gene(
                            $"g{i}",
                            "1",
                            0,
                            0,
                            [.. Enumerable.Range(Genes.Take(i).Sum(earlier => earlier.Length), gene.Length)],
                            weightOfPlace is null ? null : [.. Enumerable.Range(0, gene.Length).Select(weightOfPlace)]
                        )
                ),
            ],
            SampleSets =
            [
                new SampleSet(
                    analysed,
                    Covariates,
                    [.. Genes.Select(gene => gene.Count(snp => Varies([.. analysed.Select(i => snp[i])])))]
                ),
            ],
            Traits = [.. Traits.Select((values, i) => new Trait($"t{i}", 0, values))],
            Weighting = weighting,
            Kernel = kernel,
            Pairs = pairs,
            Kinship = kinship,
        };
    }

    private static bool Varies(double[] snp) => snp.Where(double.IsFinite).Distinct().Skip(1).Any();

    private static double[] Centred(double[] snp)
    {
        double mean = snp.Where(double.IsFinite).Average();
        return [.. snp.Select(dosage => double.IsNaN(dosage) ? 0 : dosage - mean)];
    }

    private double Allele(double frequency) => Random.NextDouble() < frequency ? 1 : 0;

    // Along a haplotype each SNP mostly keeps its neighbour's uniform number, which links them.
    private double[][] Gene(GenotypeKind kind, int size)
    {
        double[][] snps = new double[size][];
        double[] uniforms = new double[2 * samples];
        for (int snp = 0; snp < size; snp++)
        {
            double frequency =
                kind == GenotypeKind.Rare ? (1 + 3 * Random.NextDouble()) / samples : 0.1 + 0.8 * Random.NextDouble();
            snps[snp] = new double[samples];
            for (int i = 0; i < uniforms.Length; i++)
            {
                uniforms[i] =
                    snp == 0 || kind == GenotypeKind.Unlinked || Random.NextDouble() < 0.1
                        ? Random.NextDouble()
                        : uniforms[i];
                snps[snp][i / 2] += uniforms[kind == GenotypeKind.Haploid ? i & ~1 : i] < frequency ? 1 : 0;
            }

            snps[snp] =
            [
                .. snps[snp]
                    .Select(dosage =>
                        kind switch
                        {
                            GenotypeKind.Gaps when Random.NextDouble() < 0.05 => double.NaN,
                            GenotypeKind.Dosages => Math.Clamp(dosage + 0.2 * Random.NextNormal(), 0, 2),
                            _ => dosage,
                        }
                    ),
            ];
        }

        return Varies(snps[0]) ? snps : Gene(kind, size);
    }
}
