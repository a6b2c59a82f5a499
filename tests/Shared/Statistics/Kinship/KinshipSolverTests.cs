using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Shared.Statistics.Kinship;

/// <summary>
/// The quicker routes against the tridiagonal one, which the dense formulas and the expected files hold.
/// </summary>
internal sealed class KinshipSolverTests
{
    private static readonly KinshipRoute Iterative = new(0, 0, KinshipSnps.Most);

    [Test]
    public void ThePackedProductIsThatOfTheMatrix(
        [Values(70, 1001)] int samples,
        [Values(3, 530)] int snps,
        [Values] bool weighted
    )
    {
        RandomStudy random = new RandomStudy(snps, samples).WithGenes(1, GenotypeKind.Gaps, snps, snps);
        int[] analysed = [.. Enumerable.Range(0, samples).Where(sample => sample % 7 != 2)];
        Study study = random.Build(analysed: analysed);
        int count = analysed.Length;
        var matrix = new Matrix(Relationships.Matrix(study, study.SampleSets[0], threads: 1), count, count);
        var vectors = new Matrix(
            [.. Enumerable.Range(0, 19 * count).Select(_ => random.Random.NextNormal())],
            19,
            count
        );
        double[] factors = [.. analysed.Select(_ => weighted ? random.Random.NextDouble() : 1)];
        Matrix scaled = vectors.Clone();
        var expected = new Matrix(vectors.Rows, count);
        RowProducts.Weigh(scaled, factors, scaled);
        BuiltinLinearAlgebra.Best.MultiplyAdd(1, scaled, transposeA: false, matrix, expected);
        RowProducts.Weigh(expected, factors, expected);

        var packed = new PackedKinship(study, analysed, KinshipSnps.Choose(new AxesCohort(study, 0), snps, threads: 2));
        var images = new Matrix(vectors.Rows, count);
        var onThreeThreads = new Matrix(vectors.Rows, count);
        packed.Multiply(vectors, weighted ? factors : null, images, threads: 1);
        packed.Multiply(vectors, weighted ? factors : null, onThreeThreads, threads: 3);

        Assert.That(images.Storage.ToArray(), Is.EqualTo(expected.Storage.ToArray()).Within(1e-5 * Math.Sqrt(count)));
        Assert.That(onThreeThreads.Storage.SequenceEqual(images.Storage));
    }

    [Test]
    public void AWideBandGivesTheTridiagonalFit([Values] bool cases)
    {
        Study study = Related(samples: 300, cases);
        double[] matrix = Relationships.Matrix(study, study.SampleSets[0], threads: 1);

        RobustTrait narrow = Fit(study, Banded(1));
        RobustTrait wide = Fit(study, Banded(48));

        Assert.That(
            wide.Kinship!.Heritability,
            Is.GreaterThan(0.05).And.EqualTo(narrow.Kinship!.Heritability).Within(1e-5)
        );
        Assert.That(wide.Response.Residual, Is.EqualTo(narrow.Response.Residual).Within(1e-6));

        PolygenicModel Banded(int width)
        {
            var solver = new MatrixSolver(() => matrix, 300, threads: 2) { BandWidth = width };
            return new PolygenicModel(solver, solver);
        }
    }

    [Test]
    [Category("Slow")]
    public void IterationComesNearTheExactFit([Values] bool cases)
    {
        Study study = Related(samples: 1300, cases);

        RobustTrait exact = Fit(study, KinshipModels.Of(study, 0, KinshipModels.Matrices, threads: 2));
        RobustTrait iterated = Fit(study, KinshipModels.Of(study, 0, Iterative, threads: 2));

        Assert.That(exact.Kinship, Is.EqualTo(new PolygenicFit(exact.Kinship!.Heritability)));
        Assert.That(exact.Kinship!.Heritability, Is.GreaterThan(0.1));
        Assert.That(iterated.Kinship!.Heritability, Is.EqualTo(exact.Kinship.Heritability).Within(0.01));
        Assert.That((iterated.Kinship.Settled, iterated.Kinship.IteratedCount), Is.EqualTo((true, 400)));
        Assert.That(Vectors.Dot(iterated.Response.Residual, exact.Response.Residual), Is.GreaterThan(0.9999));
        Assert.That(iterated.Response.LogOdds, Is.EqualTo(exact.Response.LogOdds).Within(0.1));
    }

    [Test]
    public void IterationEndsWhereFewSnpsExhaustTheSpace()
    {
        RandomStudy random = Sibships.Of(4, samples: 500, siblings: 1, snps: 2);
        random.Traits.Add(random.Noise(30));
        Study study = random.Build();

        RobustTrait exact = Fit(study, KinshipModels.Of(study, 0, KinshipModels.Matrices, threads: 1));
        RobustTrait iterated = Fit(study, KinshipModels.Of(study, 0, Iterative, threads: 1));

        Assert.That(iterated.Kinship!.Settled);
        Assert.That(iterated.Response.Residual, Is.EqualTo(exact.Response.Residual).Within(1e-3));
    }

    [Test]
    public void ManySnpsAreThinnedEvenlyAmongTheCommonOnes()
    {
        RandomStudy random = new RandomStudy(1, 1000)
            .WithGenes(1, GenotypeKind.Rare, 50, 50)
            .WithGenes(1, GenotypeKind.Unlinked, 100, 100);

        KinshipSnp[] snps = KinshipSnps.Choose(new AxesCohort(random.Build(), 0), most: 20, threads: 2);

        Assert.That(
            snps.Select(snp => snp.Variant),
            Is.EqualTo(Enumerable.Range(0, 20).Select(place => 52 + 5 * place))
        );
    }

    [Test]
    public void DosagesCountAsTheirNearestCalls()
    {
        RandomStudy random = new RandomStudy(1, 203).WithGenes(1, GenotypeKind.Dosages, 3, 3);

        KinshipSnp[] snps = KinshipSnps.Choose(new AxesCohort(random.Build(), 0), most: 20, threads: 1);

        double[] calls = new double[203];
        HardCall.Unpack(snps[2].Rounded, calls);
        Assert.That(calls, Is.EqualTo(random.Genes[0][2].Select(dosage => Math.Round(dosage))));
        Assert.That(snps[2].Mean, Is.EqualTo(calls.Average()).Within(1e-12));
    }

    [Test]
    public void ACrossIsSummedOverItsCrossoversToTheSameMatrix()
    {
        const int samples = 150;
        var random = new RandomStudy(2, samples);
        double[] genotypes = random.Snp(0.5);
        for (int snp = 0; snp < 900; snp++)
        {
            genotypes =
            [
                .. genotypes.Select(dosage => random.Random.NextDouble() < 0.01 ? random.Random.Next(3) : dosage),
            ];
            bool flipped = random.Random.Next(2) == 0;
            random.Genes.Add([
                [
                    .. genotypes.Select(dosage =>
                        random.Random.NextDouble() < 0.004 ? double.NaN
                        : flipped ? 2 - dosage
                        : dosage
                    ),
                ],
            ]);
        }

        Study study = random.Build(analysed: [.. Enumerable.Range(3, samples - 3)]);

        var dosages = new Matrix(study.SnpCount, samples - 3);
        double[] means = new double[study.SnpCount];
        var standardized = new Matrix(dosages.Rows, dosages.Columns);
        foreach ((int snp, double[][] gene) in random.Genes.Index())
        {
            means[snp] = gene[0][3..].Where(double.IsFinite).Average();
            Array
                .ConvertAll(gene[0][3..], dosage => double.IsNaN(dosage) ? means[snp] : dosage)
                .CopyTo(dosages.Row(snp));
            for (int sample = 0; sample < dosages.Columns; sample++)
            {
                standardized[snp, sample] =
                    (dosages[snp, sample] - means[snp]) / Math.Sqrt(means[snp] * (1 - means[snp] / 2));
            }
        }

        var expected = new Matrix(dosages.Columns, dosages.Columns);
        BuiltinLinearAlgebra.Best.MultiplyAdd(
            1.0 / dosages.Rows,
            standardized,
            transposeA: true,
            standardized,
            expected
        );

        double[] matrix = Relationships.Matrix(study, study.SampleSets[0], threads: 2);
        bool hasFewChanges = new CallChanges(dosages.Columns).TryAdd(dosages, means, expected.Clone(), threads: 1);

        Assert.That(hasFewChanges);
        Assert.That(matrix, Is.EqualTo(expected.Storage.ToArray()).Within(1e-12));
    }

    [TestCase(false, 20_000, 7000, true)]
    [TestCase(false, 20_000, 6000, false)]
    [TestCase(false, 20_001, 7000, false)]
    [TestCase(true, 5000, 7000, true)]
    [TestCase(true, 5001, 7000, false)]
    public void AMatrixServesWhereItFits(bool cases, int samples, int megabytes, bool hasMatrix)
    {
        RandomStudy random = new RandomStudy(1, samples).WithGenes(1, GenotypeKind.Diploid, 1, 1);
        random.Traits.Add(cases ? Sibships.AsCases(random.Noise(), 0.5) : random.Noise());
        Study study = random.Build();

        KinshipRoute route = KinshipModels.Choose(study, KinshipFit.Auto, megabytes * 1_000_000L);

        Assert.That(route.HasMatrix(samples, cases), Is.EqualTo(hasMatrix));
        Assert.That(KinshipModels.Memory(study, route).Bytes, Is.LessThan(megabytes * 1e6));
    }

    [Test]
    public void AFitThatDoesNotSettleIsReported()
    {
        Study study = Related(samples: 100, cases: true);
        var solver = new RestlessSolver();

        RobustTrait fit = Fit(study, new PolygenicModel(solver, solver));
        RobustTrait stored = AxesRecords.ReadTrait(
            new MemoryStream(AxesRecords.Encode(fit, omnibus: false)),
            omnibus: false
        );

        Assert.That(
            KinshipModels.Warnings([(study.Traits[0], stored)]).Single(),
            Does.Contain("did not converge for t0")
        );
    }

    private static Study Related(int samples, bool cases)
    {
        RandomStudy random = Sibships.Of(7, samples, siblings: 5, snps: 400).WithCovariates(2);
        random.Traits.Add(cases ? Sibships.AsCases(random.Polygenic(), 0.3) : random.Polygenic());
        return random.Build();
    }

    private static RobustTrait Fit(Study study, PolygenicModel model) =>
        RobustTrait.Fit(new CohortAxes(new AxesCohort(study, 0)), study.Traits[0], genes: [], shares: [], model);

    // Moves the log odds between 0 and 1 for ever.
    private sealed class RestlessSolver : IKinshipSolver
    {
        private int _calls;

        public int IteratedCount => 0;

        public double Resolution => 1e-5;

        public VarianceEstimate[] Fit(MixedDesign design, double[][] responses)
        {
            Vectors.AddScaled(-(_calls++ % 2), design.Factors, responses[0]);
            return [new VarianceEstimate(1, Settled: true)];
        }

        public void Project(MixedDesign design, double variance, Matrix rows) => throw new NotSupportedException();

        public Matrix Moments(MixedDesign design, double variance, Matrix rows) => throw new NotSupportedException();
    }
}
