using MathNet.Numerics.LinearAlgebra;
using Spa3G.Coordinator.Input;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Rivals;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Rivals;

internal sealed class RivalTestsTests
{
    /// <summary>Fixtures/rivals/expected.R computes the expected values with R's lm, anova and prcomp.</summary>
    [TestCase("no")]
    [TestCase("yes")]
    public void EveryPairOfTheSmallCohortAgreesWithR(string covariates)
    {
        using var scratch = new ScratchFolder();
        var options = new InputOptions
        {
            Bfiles = [TestPaths.Small("small")],
            Genes = TestPaths.Small("genes.txt"),
            Pheno = TestPaths.Small("traits.tsv"),
            Traits = ["height"],
            Covar = covariates == "yes" ? TestPaths.Small("covariates.tsv") : null,
        };
        StudyBuilder.Build(options, new ImportSite(scratch["study"], KeepsAllVariants: false));
        using var file = StudyFile.Open(scratch["study"]);
        Study study = file.Study;
        var cohort = Cohort.Of(study, 0, BuiltinLinearAlgebra.Best);
        List<TsvRow> expected = Tsv.Read(TestPaths.Fixture("rivals", "expected.tsv"))
            .FindAll(row => row["covariates"] == covariates);

        Assert.That(expected, Has.Count.EqualTo(36 * 3));
        foreach (TsvRow row in expected)
        {
            RivalResult result = RivalTests.Run(
                Enum.Parse<Rival>(row["rival"]),
                cohort,
                Dosages(row["gene1"]),
                Dosages(row["gene2"]),
                study.Traits[0].Values
            )[0];

            Assert.That(
                result.Overall.LogP,
                Is.EqualTo(Math.Log(row.Number("p_overall"))).Within(1e-8),
                $"{row.Genes} {row["rival"]}"
            );
            Assert.That(
                result.Interaction.LogP,
                Is.EqualTo(Math.Log(row.Number("p_interaction"))).Within(1e-8),
                $"{row.Genes} {row["rival"]}"
            );
        }

        double[][] Dosages(string gene) =>
            [
                .. study
                    .Genes.Single(known => known.Name == gene)
                    .Variants.Select(variant =>
                    {
                        double[] dosages = new double[study.SampleIds.Count];
                        study.Genotypes.Read(variant, firstSample: 0, dosages);
                        return dosages;
                    }),
            ];
    }

    [Test]
    public void UnderKinshipItIsGeneralisedLeastSquares()
    {
        const int Samples = 40;
        var random = new SeededRandom(1);
        Matrix<double> loadings = CreateMatrix.Dense(Samples, 5, (_, _) => random.NextNormal());
        Matrix<double> kinship = loadings * loadings.Transpose();
        double[] snp1 = Draw(() => random.Next(3));
        double[] snp2 = Draw(() => random.Next(3));
        double[] trait = Draw(random.NextNormal);
        Cohort cohort = Cohort.Of(Samples, [], BuiltinLinearAlgebra.Best).WithKinship(kinship.ToRowMajorArray(), 0.6);

        RivalResult result = RivalTests.Run(Rival.SingleSnp, cohort, [snp1], [snp2], trait)[0];

        Matrix<double> whitening = (0.6 * kinship + 0.4 * CreateMatrix.DenseIdentity<double>(Samples))
            .Cholesky()
            .Factor.Inverse();
        Matrix<double> design =
            whitening
            * CreateMatrix.DenseOfColumnArrays(Draw(() => 1), snp1, snp2, [.. snp1.Zip(snp2, (a, b) => a * b)]);
        Vector<double> y = whitening * CreateVector.Dense(trait);
        Assert.That(result.Overall.Test.F, Is.EqualTo((Error(1) - Error(4)) / 3 / (Error(4) / 36)).Within(1e-9));
        Assert.That(result.Interaction.Test.F, Is.EqualTo((Error(3) - Error(4)) / (Error(4) / 36)).Within(1e-9));

        double[] Draw(Func<double> value) => [.. Enumerable.Range(0, Samples).Select(_ => value())];

        double Error(int terms)
        {
            Matrix<double> x = design.SubMatrix(0, Samples, 0, terms);
            return Math.Pow((y - x * x.Solve(y)).L2Norm(), 2);
        }
    }

    // From R: pf(f, df, errorDf, lower.tail = FALSE, log.p = TRUE).
    [TestCase(3, 4, 50, -3.613274663643)]
    [TestCase(0.01, 7, 300, -6.903811828253e-07)]
    [TestCase(900, 3, 996, -649.93686472027)]
    [TestCase(5000, 1, 10_000, -2031.6074207953)]
    [TestCase(1e9, 2, 200, -1611.8095750958)]
    public void TheTailAgreesWithRAtAnyDepth(double f, int df, int errorDf, double logP) =>
        Assert.That(new FTest(f, df, errorDf).LogP(), Is.EqualTo(logP).Within(1e-8));

    [Test]
    public void AProductThatAddsNothingIsUntestable([Values] Rival rival)
    {
        double[][] haploid =
        [
            [0, 2, 2, 0, 2, 0, 0, 2],
        ];
        RivalResult result = RivalTests.Run(
            rival,
            Cohort.Of(8, [], BuiltinLinearAlgebra.Best),
            haploid,
            haploid,
            [
                [1, 4, 3, 2, 6, 1, 0, 5],
            ]
        )[0];

        Assert.That(result.Overall.Test.Df, Is.EqualTo(1));
        Assert.That(result.Interaction.LogP, Is.NaN);
    }

    [Test]
    public void AModelThatLeavesNoErrorIsUntestable([Values] Rival rival)
    {
        RivalResult result = RivalTests.Run(
            rival,
            Cohort.Of(4, [], BuiltinLinearAlgebra.Best),
            [
                [0, 0, 2, 2],
            ],
            [
                [0, 2, 0, 2],
            ],
            [
                [1, 4, 3, 2],
            ]
        )[0];

        Assert.That(new[] { result.Overall.LogP, result.Interaction.LogP }, Is.All.NaN);
    }
}
