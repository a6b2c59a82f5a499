using Spa3G.Coordinator.Simulation;
using Spa3G.Shared.Statistics;

namespace Spa3G.Tests.Coordinator.Simulation;

internal sealed class TraitModelTests
{
    private static readonly double[][] Gene1 =
    [
        [0, 1, 2, 1, 0],
        [0, 1, 1, 2, 0],
        [1, 1, 2, 0, 0],
    ];
    private static readonly double[][] Gene2 =
    [
        [2, 1, 0, 0, 2],
        [1, 1, 0, 2, 2],
    ];

    [TestCase(0.2, 0.2, 0.08, 0.04)]
    [TestCase(0.2, 0.8, 0.02, 0.16)]
    [TestCase(0.2, 0, 0.1, 0)]
    public void VariancesAreThoseThatThePaperPrints(double heritability, double share, double main, double interaction)
    {
        var model = new VarianceComponentModel(heritability, share);

        Assert.That(
            new[] { model.MainTau, model.InteractionTau, model.ErrorVariance },
            Is.EqualTo(new[] { main, interaction, 0.8 }).Within(1e-12)
        );
    }

    [TestCase(0)]
    [TestCase(0.6)]
    [TestCase(1)]
    [Category("Slow")]
    public void TheTraitHasThePapersCovariance(double share)
    {
        const int Draws = 200_000;
        const int Samples = 5;
        var model = new VarianceComponentModel(0.8, share);
        double main = model.MainTau;
        double interaction = model.InteractionTau;
        var random = new SeededRandom(1);
        double[][] traits = new double[Draws][];
        for (int draw = 0; draw < Draws; draw++)
        {
            traits[draw] = new double[Samples];
            model.AddEffect(Gene1, Gene2, random, traits[draw]);
            model.AddErrors(ErrorDistribution.Normal, random, traits[draw]);
        }

        double variance = 0.8 + 2 * main + interaction;
        for (int i = 0; i < Samples; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double k1 = AlleleMatching(Gene1, i, j);
                double k2 = AlleleMatching(Gene2, i, j);
                double expected = i == j ? variance : main * (k1 + k2) + interaction * k1 * k2;
                Assert.That(
                    traits.Average(trait => trait[i] * trait[j]),
                    Is.EqualTo(expected).Within(4 * variance * Math.Sqrt(2.0 / Draws))
                );
            }
        }
    }

    [Test]
    public void TheSingleSnpModelCountsMinorAllelesOfTheSnpNearestToThreeTenths()
    {
        double[][] gene1 =
        [
            [1, 1, 1, 1, 1],
            [0, 0, 0, 1, 2],
            [0, 0, 0, 0, 1],
        ];
        double[][] gene2 =
        [
            [0, 0, 0, 0, 0],
            [2, 1, 2, 1, 1],
        ];
        double[] trait = new double[5];

        new SingleSnpModel(1, 10, 100).AddEffect(gene1, gene2, new SeededRandom(1), trait);

        double[] expected = [0, 10, 0, 111, 212];
        Assert.That(trait, Is.EqualTo(expected));
    }

    // The 97.5% points: of the normal, of the exponential less 1, and of t3 over sqrt(3).
    [TestCase("normal", 1.959964)]
    [TestCase("skewed", 2.688879)]
    [TestCase("heavy-tailed", 1.837386)]
    public void ErrorsHaveTheStatedShape(string name, double quantile)
    {
        var random = new SeededRandom(2);
        var distribution = EnumNames.Parse<ErrorDistribution>(name);
        double[] errors = [.. Enumerable.Range(0, 400_000).Select(_ => distribution.Draw(random))];

        Assert.That(errors.Average(), Is.Zero.Within(0.007));
        Assert.That(errors.Count(error => error > quantile) / 400_000.0, Is.EqualTo(0.025).Within(0.001));
    }

    /// <summary>The share of the four comparisons of two samples' alleles that match, over the SNPs.</summary>
    private static double AlleleMatching(double[][] gene, int i, int j) =>
        gene.Average(snp => (snp[i] * snp[j] + (2 - snp[i]) * (2 - snp[j])) / 4);
}
