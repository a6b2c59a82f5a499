using MathNet.Numerics;
using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using DenseVector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Spa3G.Tests.Shared.Statistics.Kinship;

/// <summary>The variance ratio and the genes' own tests among siblings, against the dense formulas.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class CalibrationTests
{
    private const int Samples = 480;

    [Test]
    public void TheVarianceRatioIsThatOfTheDenseModel([Values] bool cases, [Values] bool iterative)
    {
        RandomStudy random = Siblings(cases, snps: 300);
        Study study = random.Build();

        RobustTrait fit = Fit(study, ModelOf(study, iterative));

        double expected = DenseRatio(random, new DenseMixedModel(study, fit));
        Assert.That(expected, Is.InRange(VarianceRatio.Least, VarianceRatio.NearlyOne));
        Assert.That(fit.Response.VarianceRatio, Is.EqualTo(expected).Within(0.03));
    }

    [Test]
    public void TheProjectionOfAnyVectorsIsTheDenseOne([Values] bool iterative)
    {
        RandomStudy random = Siblings(cases: false, snps: 90);
        Study study = random.Build();
        RobustTrait fit = Fit(study, ModelOf(study, iterative: false));
        var cohort = new AxesCohort(study, 0);
        IKinshipSolver solver = iterative
            ? new IterativeSolver(
                () => new PackedKinship(study, cohort.Set.Samples, KinshipSnps.Choose(cohort, 90, 1)),
                Samples,
                2
            )
            : new MatrixSolver(() => Relationships.Matrix(study, cohort.Set, threads: 1), Samples, 2)
            {
                BandWidth = 48,
            };
        double[][] vectors = [.. Enumerable.Range(0, 19).Select(_ => random.Noise())];
        var rows = new Matrix([.. vectors.SelectMany(vector => vector)], vectors.Length, Samples);

        solver.Project(new(VarianceScale.Heritability, cohort.Cohort.Basis), fit.Kinship!.Heritability, rows);

        Dense expected = Dense.Build.DenseOfRowArrays(vectors) * new DenseMixedModel(study, fit).Projection;
        Assert.That(rows.Storage.ToArray(), Is.EqualTo(expected.ToRowMajorArray()).Within(iterative ? 1e-3 : 1e-9));
    }

    [Test]
    public void FewGenesHaveARatioOfOne()
    {
        Study study = Siblings(cases: true, snps: VarianceRatio.FewestGenes - 1).Build();

        Assert.That(Fit(study, ModelOf(study, iterative: false)).Response.VarianceRatio, Is.EqualTo(1));
    }

    [Test]
    public void AGenesOwnTestIsThatOfTheMixedModel([Values] bool cases, [Values] bool iterative)
    {
        RandomStudy random = Siblings(cases, snps: 300);
        Study study = random.Build();
        PolygenicModel model = ModelOf(study, iterative);
        RobustTrait fit = Fit(study, model);
        var dense = new DenseMixedModel(study, fit);
        int dimensions = Samples - dense.Fixed.ColumnCount;
        double total = DenseVector.Build.DenseOfArray(study.Traits[0].Values) * dense.Residual;

        double[] shares = MixedMainEffects.Shares(
            new CohortAxes(new AxesCohort(study, 0)),
            study.Traits[0],
            fit,
            model,
            2
        );

        Assert.That(
            shares.Select(share => OwnEffect.LogP(share, 1, dimensions)),
            Is.EqualTo(random.Genes.Select(gene => LogP(DenseVector.Build.DenseOfArray(gene[0])))).Within(0.03)
        );

        // The score test of a disease, and the F test of generalised least squares.
        double LogP(DenseVector snp)
        {
            double explained = Math.Pow(snp * dense.Residual, 2) / (snp * dense.Projection * snp);
            return Math.Log(
                cases
                    ? SpecialFunctions.Erfc(Math.Sqrt(explained / 2))
                    : SpecialFunctions.BetaRegularized((dimensions - 1) / 2.0, 0.5, 1 - explained / total)
            );
        }
    }

    // Were the first pass to ignore the ratio, it would lose most of the pairs that a small ratio brings in.
    [Test]
    public void AGivenRatioDividesEveryChiSquareFromTheFirstPassOn(
        [Values(ScreenKind.Omnibus, ScreenKind.Robust)] ScreenKind screen,
        [Values] bool cases
    )
    {
        Study study = Siblings(cases, snps: 120).Build();
        var settings = new ScanSettings { Screen = screen, Kinship = KinshipSource.Auto };
        var plain = InProcessScan
            .Of(study, settings with { KeepP = 1, VarianceRatio = 1 })
            .Rows.ToDictionary(row => row.Genes);

        double ratio = cases ? 0.25 : 0.5;

        PairRow[] divided = InProcessScan.Of(study, settings with { KeepP = 1e-4, VarianceRatio = ratio }).Rows;

        GenePair[] due = [.. plain.Values.Where(row => ChiSquareOf(row) / ratio > 20).Select(row => row.Genes)];
        Assert.That(due, Has.Length.GreaterThan(1).And.SubsetOf(divided.Select(row => row.Genes)));
        Assert.That(
            divided.Select(ChiSquareOf),
            Is.EqualTo(divided.Select(row => ChiSquareOf(plain[row.Genes]) / ratio)).Within(3).Percent
        );

        static double ChiSquareOf(PairRow row) => 2 * Math.Pow(SpecialFunctions.ErfcInv(Math.Exp(row.LogPModel)), 2);
    }

    private static RandomStudy Siblings(bool cases, int snps)
    {
        RandomStudy random = Sibships.Of(4, Samples, siblings: 8, snps).WithCovariates(2);
        double[] trait = random.Polygenic(noise: 0.6);
        random.Traits.Add(cases ? Sibships.AsCases(trait, 0.4) : trait);
        return random;
    }

    private static PolygenicModel ModelOf(Study study, bool iterative) =>
        KinshipModels.Of(
            study,
            0,
            iterative ? new KinshipRoute(0, 0, KinshipSnps.Most) : KinshipModels.Matrices,
            threads: 2
        );

    private static RobustTrait Fit(Study study, PolygenicModel model) =>
        RobustTrait.Fit(new CohortAxes(new AxesCohort(study, 0)), study.Traits[0], genes: [], shares: [], model);

    // What the model expects is taken from each SNP's product with the next, and what is seen from all products.
    private static double DenseRatio(RandomStudy random, DenseMixedModel model)
    {
        Dense snps = Dense.Build.DenseOfColumnArrays(
            random.Genes.Select(gene => gene[0].Select(dosage => dosage - gene[0].Average()).ToArray())
        );
        int count = snps.ColumnCount;
        Dense products = DenseRobust.After(
            model.Fixed,
            Dense.Build.Dense(Samples, count, (i, snp) => snps[i, snp] * snps[i, (snp + 1) % count])
        );
        DenseVector expected =
            products
                .PointwiseMultiply(model.Projection * products)
                .ColumnSums()
                .PointwiseDivide(model.Assumed * products.PointwisePower(2))
            * (model.Residual * model.Residual / model.Projection.Trace());
        Dense scores = snps.TransposeThisAndMultiply(DenseRobust.Weighted(snps, model.Residual));
        Dense variances = snps.PointwisePower(2)
            .TransposeThisAndMultiply(DenseRobust.Weighted(snps.PointwisePower(2), model.Assumed));
        double seen = scores
            .PointwisePower(2)
            .PointwiseDivide(variances)
            .EnumerateIndexed()
            .Where(cell => cell.Item1 % 20 != cell.Item2 % 20)
            .Average(cell => cell.Item3);
        double inTail = -20 / Math.Log(expected.Average(one => Math.Exp(-20 / one)));
        return inTail * Math.Max(1, seen / expected.Average());
    }
}
