using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Interaction;
using Spa3G.Shared.Statistics.Paper;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Shared.Statistics;

/// <summary>Seeded random pairs against the dense formulas.</summary>
internal sealed class PairTesterTests
{
    private static readonly object[][] Shapes =
    [
        [GenotypeKind.Diploid, 70, 2, 7],
        [GenotypeKind.Haploid, 60, 1, 6],
        [GenotypeKind.Rare, 60, 1, 5],
        [GenotypeKind.Gaps, 60, 2, 6],
        [GenotypeKind.Dosages, 60, 2, 6],
        [GenotypeKind.Diploid, 40, 1, 1],
        [GenotypeKind.Haploid, 30, 1, 1],
        [GenotypeKind.Unlinked, 50, 8, 12],
        [GenotypeKind.Unlinked, 20, 25, 40],
        [GenotypeKind.Haploid, 25, 20, 50],
    ];

    [TestCaseSource(nameof(Shapes))]
    public void EveryStatisticMatchesTheDenseFormulas(GenotypeKind kind, int samples, int fewestSnps, int mostSnps)
    {
        for (int seed = 0; seed < 12; seed++)
        {
            RandomStudy study = new RandomStudy(seed, samples)
                .WithGenes(2, kind, fewestSnps, mostSnps)
                .WithCovariates(seed % 4);
            study.Genes[1] = seed % 6 == 5 ? study.Genes[0] : study.Genes[1];
            study.Traits.Add(study.Trait(0, 1, seed % 3, seed % 2 * 1.5));
            bool weighted = seed % 5 == 2;
            Study built = study.Build(weighted ? SnpWeighting.InverseMaf : SnpWeighting.Equal);
            Func<double, double>? weights = weighted ? maf => 1 / maf : null;
            var dense = new DenseModel(
                study.Traits[0],
                study.Covariates,
                DenseModel.Features(study.Genes[0], weights),
                DenseModel.Features(study.Genes[1], weights)
            );
            AssertMatches(built, dense, $"seed {seed}");
        }
    }

    [Test]
    public void SubspaceBoundsLieBelowThePValuesAndNearThem(
        [Values(GenotypeKind.Diploid, GenotypeKind.Haploid, GenotypeKind.Dosages)] GenotypeKind kind
    )
    {
        for (int seed = 0; seed < 10; seed++)
        {
            RandomStudy study = new RandomStudy(seed, 400).WithGenes(2, kind, 12, 16).WithCovariates(seed % 3);
            study.Traits.Add(study.Trait(0, 1, 0.2, 0.5));
            Study built = study.Build();
            (PairTester tester, TraitResidual trait) = Load(built);
            double[][] scores =
            [
                .. study.Genes.Select(
                    (_, gene) =>
                        GeneKernel.Of(built, gene, Cohort.Of(built, 0, BuiltinLinearAlgebra.Best))!.Scores(trait)
                ),
            ];
            double overall = tester.OverallLowerBound(tester.OverallStatistic(trait));
            double interaction = tester.InteractionLowerBound(
                tester.InteractionStatistic(trait, scores[0], scores[1]).Statistic,
                0.8
            );
            Assert.That(overall, Is.InRange(tester.OverallLogP(trait) - 1, tester.OverallLogP(trait)));
            Assert.That(interaction, Is.InRange(tester.InteractionLogP(trait) - 6, tester.InteractionLogP(trait)));
        }
    }

    [Test]
    public void BackfittingNearsTheJointFit([Values(0, 3)] int covariates)
    {
        RandomStudy study = new RandomStudy(6, 4000).WithGenes(2, GenotypeKind.Gaps, 5, 9).WithCovariates(covariates);
        var cohort = Cohort.Of(4000, study.Covariates, BuiltinLinearAlgebra.Best);
        var trait = new TraitResidual(cohort, study.Trait(0, 1, 1, 0.5));
        MainEffectFit[] fits =
        [
            .. study
                .Genes.Select(gene => GeneKernel.FromDosages(gene, cohort)!)
                .Select(gene => new MainEffectFit(
                    gene,
                    GeneBases.Orthonormalizer(gene, new Scratch()),
                    trait,
                    new Scratch()
                )),
        ];
        var tester = new PairTester(cohort);
        tester.Load(fits[0].Gene, fits[1].Gene);

        var backfit = Backfit.Of(fits[0], fits[1], trait, new Scratch());

        Assert.That(backfit.Unfitted, Is.InRange(1e-14, 1e-5));
        Assert.That(
            backfit.Scores * backfit.Scores / backfit.SquaredLength,
            Is.EqualTo(tester.InteractionStatistic(trait, fits[0].Scores, fits[1].Scores).Statistic).Within(0.2).Percent
        );
    }

    [Test]
    public void SnpsWithTinyWeightsAreStillMainEffects()
    {
        RandomStudy study = new RandomStudy(5, 80).WithGenes(2, GenotypeKind.Unlinked, 6, 6);
        study.Traits.Add(study.Trait(0, 1, 1, 0));
        static double Beta(double maf) => Math.Pow(25 * Math.Pow(1 - maf, 24), 2);
        var dense = new DenseModel(
            study.Traits[0],
            [],
            DenseModel.Features(study.Genes[0], Beta),
            DenseModel.Features(study.Genes[1], Beta)
        );
        (PairTester tester, TraitResidual trait) = Load(study.Build(SnpWeighting.Beta));
        Assert.That(tester.InteractionLogP(trait), Is.EqualTo(dense.InteractionLogP()).Within(1e-6));
        Assert.That(tester.MaxR2(), Is.EqualTo(dense.MaxR2()).Within(1e-9));
    }

    [Test]
    public void AllelesGeneOrderSampleOrderAndTheTraitsScaleChangeNothing([Values] GenotypeKind kind)
    {
        RandomStudy study = new RandomStudy(7, 150).WithGenes(2, kind, 3, 6).WithCovariates(2);
        study.Traits.Add(study.Trait(0, 1, 0.7, 0.7));
        double[] expected = Summary(study.Build(), 0, 1, 1);
        int[] order = [.. Enumerable.Range(0, 150)];
        study.Random.Shuffle<int>(order);

        foreach (double scale in new[] { 1, -1e-100, 1e120 })
        {
            var changed = new RandomStudy(0, 150);
            changed.Genes.AddRange(
                study
                    .Genes.Select(gene =>
                        gene.Select((snp, i) => order.Select(s => i % 2 == 0 ? 2 - snp[s] : snp[s]).ToArray())
                            .Reverse()
                            .ToArray()
                    )
                    .Reverse()
            );
            changed.Covariates.AddRange(
                study.Covariates.Select(covariate =>
                    covariate with
                    {
                        Values = [.. order.Select(s => covariate.Values[s] / scale)],
                    }
                )
            );
            changed.Traits.Add([.. order.Select(s => scale * (1000 + study.Traits[0][s]))]);
            double[] actual = Summary(changed.Build(), 1, 0, scale * scale);
            Assert.That(actual[..4], Is.EqualTo(expected[..4]).Within(1e-8));
            Assert.That(actual[4..], Is.EqualTo(expected[4..]).Within(1e-5));
        }
    }

    [Test]
    public void NullPValuesAreUniformAlsoUnderMainEffects()
    {
        const int replicates = 20_000;
        RandomStudy study = new RandomStudy(8, 40).WithGenes(2, GenotypeKind.Diploid, 3, 5).WithCovariates(2);
        var cohort = Cohort.Of(40, study.Covariates, BuiltinLinearAlgebra.Best);
        var tester = new PairTester(cohort);
        tester.Load(GeneKernel.FromDosages(study.Genes[0], cohort)!, GeneKernel.FromDosages(study.Genes[1], cohort)!);
        Func<double>[] tests =
        [
            () => tester.OverallLogP(new(cohort, study.Noise())),
            () => tester.InteractionLogP(new(cohort, study.Trait(0, 1, 3, 0))),
        ];
        foreach (Func<double> test in tests)
        {
            double distance = Enumerable
                .Range(0, replicates)
                .Select(_ => Math.Exp(test()))
                .Order()
                .Select((p, i) => Math.Abs(p - (i + 0.5) / replicates))
                .Max();
            Assert.That(distance, Is.LessThan(1.95 / Math.Sqrt(replicates)), "Kolmogorov-Smirnov at 0.001");
        }
    }

    [Test]
    public void TheKernelIsThatOfThePapersAppendixC()
    {
        double[][] people =
        [
            [2, 0, 2, 1, 1, 0, 1, 1, 1, 1],
            [0, 0, 0, 0, 0, 0, 0, 1, 0, 0],
            [0, 0, 0, 1, 1, 0, 1, 0, 1, 1],
        ];

        // The example keeps two SNPs that do not vary in its three people; a fourth makes them vary.
        double[][] snps =
        [
            .. Enumerable.Range(0, 10).Select(snp => (double[])[people[0][snp], people[1][snp], people[2][snp], 2]),
        ];
        GeneKernel kernel = GeneKernel.FromDosages(snps, Cohort.Of(4, [], BuiltinLinearAlgebra.Best))!;

        double[] offDiagonal =
        [
            (1 + Inner(kernel, 0, 1)) / 2,
            (1 + Inner(kernel, 0, 2)) / 2,
            (1 + Inner(kernel, 1, 2)) / 2,
        ];
        double[] printed = [0.5, 0.5, 0.7];
        Assert.That(offDiagonal, Is.EqualTo(printed).Within(1e-14));
    }

    [Test]
    public void TheIbsKernelCountsSharedAlleles()
    {
        RandomStudy study = new RandomStudy(9, 30).WithGenes(1, GenotypeKind.Diploid, 7, 7);
        Study built = study.Build(kernel: KernelKind.Ibs);
        GeneKernel kernel = GeneKernel.Of(built, 0, Cohort.Of(built, 0, BuiltinLinearAlgebra.Best))!;
        for (int i = 0; i < 900; i++)
        {
            Assert.That(
                (1 + Inner(kernel, i / 30, i % 30)) / 2,
                Is.EqualTo(study.Genes[0].Average(snp => 1 - Math.Abs(snp[i / 30] - snp[i % 30]) / 2)).Within(1e-13)
            );
        }
    }

    private static double Inner(GeneKernel kernel, int i, int j) =>
        Vectors.Dot(kernel.Features.Row(kernel.ClassOf[i]), kernel.Features.Row(kernel.ClassOf[j]));

    private static (PairTester, TraitResidual) Load(Study study, int gene1 = 0, int gene2 = 1)
    {
        var cohort = Cohort.Of(study, 0, BuiltinLinearAlgebra.Best);
        var tester = new PairTester(cohort);
        tester.Load(GeneKernel.Of(study, gene1, cohort)!, GeneKernel.Of(study, gene2, cohort)!);
        return (tester, new TraitResidual(cohort, study.Traits[0].Values));
    }

    private static double[] Theta(VarianceFit fit) => [fit.Sigma2, fit.Tau1, fit.Tau2, fit.Tau3];

    private static double[] Summary(Study study, int gene1, int gene2, double unit)
    {
        (PairTester tester, TraitResidual trait) = Load(study, gene1, gene2);
        return
        [
            tester.OverallLogP(trait),
            tester.InteractionLogP(trait),
            tester.OverallPaper(trait).LogP,
            tester.MaxR2(),
            tester.InteractionPaperLogP(trait, tester.FitNull(trait)),
            .. Theta(tester.FitFull(trait)).Select(variance => variance / unit),
        ];
    }

    private static void AssertMatches(Study study, DenseModel dense, string label)
    {
        (PairTester tester, TraitResidual trait) = Load(study);
        ScoreTest paper = tester.OverallPaper(trait);
        (double score, double scale, double df) = dense.OverallPaper();
        VarianceFit nullFit = tester.FitNull(trait);
        VarianceFit fullFit = tester.FitFull(trait);
        PairBlups blups = tester.Blups(trait, fullFit);
        using IDisposable scope = Assert.EnterMultipleScope();
        Assert.That(tester.OverallLogP(trait), Is.EqualTo(dense.OverallLogP()).Within(1e-8), label);
        Assert.That(tester.InteractionLogP(trait), Is.EqualTo(dense.InteractionLogP()).Within(1e-7), label);
        Assert.That(
            new[] { paper.Score, paper.Scale, paper.Df },
            Is.EqualTo(new[] { score, scale, df }).Within(1e-7).Percent,
            label
        );
        Assert.That(tester.MaxR2(), Is.EqualTo(dense.MaxR2()).Within(1e-10), label);
        Assert.That(
            tester.InteractionPaperLogP(trait, nullFit),
            Is.EqualTo(dense.InteractionPaperLogP(Theta(nullFit))).Within(1e-4),
            label
        );
        Assert.That(
            fullFit.LogLikelihood - nullFit.LogLikelihood,
            Is.EqualTo(dense.LogLikelihood(Theta(fullFit)) - dense.LogLikelihood(Theta(nullFit))).Within(1e-6),
            label
        );
        AssertIsMaximum(dense, nullFit, 3, label);
        AssertIsMaximum(dense, fullFit, 4, label);
        foreach ((double[] predicted, int component) in new[] { (blups.M1, 1), (blups.M2, 2), (blups.M12, 3) })
        {
            Assert.That(
                predicted,
                Is.EqualTo(dense.Blup(Theta(fullFit), component)).Within(1e-6),
                $"{label}, BLUP {component}"
            );
        }
    }

    private static void AssertIsMaximum(DenseModel dense, VarianceFit fit, int components, string label)
    {
        double[] theta = Theta(fit);
        double[] gradient = dense.StandardGradient(theta);
        Assert.That(fit.Converged, label);
        for (int j = 0; j < components; j++)
        {
            bool atBound = theta[j] <= (j == 0 ? 1e-4 * theta.Sum() : 0);
            Assert.That(
                atBound ? gradient[j] : Math.Abs(gradient[j]),
                Is.LessThan(1e-4),
                $"{label}, component {j} of {components}"
            );
        }
    }
}
