using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Paper;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Shared.Statistics.Paper;

/// <summary>Seeded traits that the main effects explain almost wholly, against 28-digit arithmetic.</summary>
internal sealed class TinyErrorVarianceTests
{
    private const int Seeds = 16;

    // The product lets an error of 1e-6 stand, and its stable route may add as much from the kernels' rounding.
    private const double LogPTolerance = 2e-6;

    [Test]
    public void TheNullFitIsAMaximumAndItsInteractionTestKeepsItsDigits(
        [Values(GenotypeKind.Diploid, GenotypeKind.Haploid, GenotypeKind.Rare)] GenotypeKind kind,
        [Values(14, 31)] int samples,
        [Values(0, 2)] int covariates
    )
    {
        int testedAtFloor = 0;
        using IDisposable scope = Assert.EnterMultipleScope();
        for (int seed = 0; seed < Seeds; seed++)
        {
            RandomStudy study = new RandomStudy(seed, samples)
                .WithGenes(1, kind, 2, 3)
                .WithGenes(1, kind, 3, 9)
                .WithCovariates(covariates);

            // A gene without effect has tau = 0, which leaves its heterozygotes with a tiny variance too.
            IEnumerable<double[][]> causal = seed % 4 == 3 ? study.Genes.Skip(1) : study.Genes;
            study.Traits.Add(AdditiveTrait(study, causal, noise: seed % 3 == 2 ? 3e-3 : 1e-4));
            var cohort = Cohort.Of(samples, study.Covariates, BuiltinLinearAlgebra.Best);
            var trait = new TraitResidual(cohort, study.Traits[0]);
            var tester = new PairTester(cohort);
            tester.Load(
                GeneKernel.FromDosages(study.Genes[0], cohort)!,
                GeneKernel.FromDosages(study.Genes[1], cohort)!
            );

            VarianceFit fit = tester.FitNull(trait);
            double logP = tester.InteractionPaperLogP(trait, fit);

            var precise = new DecimalNullModel(study, fit);
            bool atFloor = fit.Sigma2 < 1.000001 * Floor(study.Traits[0]);
            AssertIsMaximum(precise, fit, atFloor, $"seed {seed}");
            Assert.That(logP, Is.EqualTo(precise.InteractionLogP()).Within(LogPTolerance), $"log p, seed {seed}");
            testedAtFloor += atFloor && double.IsFinite(logP) ? 1 : 0;
        }

        Assert.That(testedAtFloor, Is.AtLeast(Seeds / 2), "fits with sigma2 at its floor");
    }

    private static double[] AdditiveTrait(RandomStudy study, IEnumerable<double[][]> genes, double noise)
    {
        double[] values = study.Noise(noise);
        foreach (double[] snp in genes.SelectMany(gene => gene))
        {
            Vectors.AddScaled(study.Random.NextNormal(), snp, values);
        }

        return values;
    }

    private static double Floor(double[] trait) => 1e-6 * MathNet.Numerics.Statistics.Statistics.Variance(trait);

    private static void AssertIsMaximum(DecimalNullModel precise, VarianceFit fit, bool atFloor, string label)
    {
        Assert.That(fit.Converged, $"convergence, {label}");
        bool[] atBound = [atFloor, fit.Tau1 == 0, fit.Tau2 == 0];
        for (int component = 0; component < atBound.Length; component++)
        {
            double slope = precise.StandardGradient(component);
            Assert.That(atBound[component] ? slope : Math.Abs(slope), Is.LessThan(1e-4), $"slope {component}, {label}");
        }
    }
}
