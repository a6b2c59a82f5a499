using MathNet.Numerics.LinearAlgebra;
using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Spa3G.Tests.Worker.KernelScan;

internal sealed class KinshipTests
{
    [Test]
    public void ADenseImplementationAgrees([Values(KinshipSource.Auto, KinshipSource.File)] KinshipSource source)
    {
        RandomStudy random = Families(1, families: 15, children: 6, genes: 60, traits: 2).WithCovariates(2);
        random.Genes[0][1][3] = double.NaN;
        Dense standardized = Dense.Build.DenseOfColumnVectors(
            random
                .Genes.SelectMany(gene => gene)
                .Select(snp => DenseModel.Features([snp]).Column(0))
                .Select(z => (z - z.Average()) / Math.Sqrt((1 + z.Average()) * (1 - z.Average()) / 2))
        );
        Dense grm = standardized * standardized.Transpose() / standardized.ColumnCount;
        var scan = InProcessScan.Of(
            random.Build(
                pairs: [new(0, 1), new(0, 7), new(2, 3)],
                kinship: source == KinshipSource.File ? grm.ToRowMajorArray() : null
            ),
            new ScanSettings { Kinship = source, FollowUpP = 1 }
        );

        Assert.That(scan.Rows, Has.Length.EqualTo(6));
        foreach (PairRow row in scan.Rows)
        {
            double h2 = scan.Plan.Traits[row.Trait].Heritability!.Value;
            double[] deviances =
            [
                .. new[] { h2 - 1e-4, h2, h2 + 1e-4 }.Select(h => Deviance(random, row.Trait, Whitener(grm, h))),
            ];
            var dense = new DenseModel(
                random.Traits[row.Trait],
                random.Covariates,
                DenseModel.Features(random.Genes[row.Gene1]),
                DenseModel.Features(random.Genes[row.Gene2])
            )
            {
                Whitener = Whitener(grm, h2),
            };
            Assert.That(deviances[1], Is.LessThan(deviances[0]).And.LessThan(deviances[2]));
            Assert.That(row.LogPOverall, Is.EqualTo(dense.OverallLogP()).Within(1e-8));
            Assert.That(row.LogPInteraction, Is.EqualTo(dense.InteractionLogP()).Within(1e-8));
            Assert.That(
                new[] { row.Score, row.LogPOverallPaper, row.LogPInteractionPaper, row.Sigma2, row.Tau3 },
                Is.All.NaN
            );
            Assert.That(row.Status, Is.EqualTo(PairStatus.Ok));
        }
    }

    // The tested genes have no effect; the trait comes from all the others.
    [Test]
    public void FamiliesWithAPolygenicTraitHoldTheLevel()
    {
        const int traits = 60;
        const int tested = 40;
        RandomStudy random = Families(2, families: 16, children: 12, genes: 600, traits, firstCausalGene: tested);
        var study = random.Build(
            pairs: [.. Enumerable.Range(0, tested / 2).Select(pair => new GenePair(2 * pair, 2 * pair + 1))]
        );
        double Size(KinshipSource kinship) =>
            InProcessScan
                .Of(study, new ScanSettings { Kinship = kinship, FollowUpP = 0 })
                .Rows.Average(row => row.LogPOverall < Math.Log(0.05) ? 1.0 : 0);

        Assert.That(Size(KinshipSource.None), Is.GreaterThan(0.2));
        Assert.That(
            Size(KinshipSource.Auto),
            Is.EqualTo(0.05).Within(3 * Math.Sqrt(0.05 * 0.95 / (traits * tested / 2)))
        );
    }

    [Test]
    public void MatricesSurviveTheirFile()
    {
        var relatedness = Relationships.Of(Families(3, 3, 4, 10, 1).Build(), threads: 1);
        using var stream = new MemoryStream();
        RelatednessFile.Write(stream, relatedness);
        stream.Position = 0;
        Assert.That(RelatednessFile.Read(stream).Matrices[0], Is.EqualTo(relatedness.Matrices[0]));
    }

    // Full siblings: each child takes one of each parent's two haplotypes of a gene.
    private static RandomStudy Families(
        int seed,
        int families,
        int children,
        int genes,
        int traits,
        int firstCausalGene = 0
    )
    {
        int samples = families * children;
        var study = new RandomStudy(seed, samples);
        RandomStudy founders = new RandomStudy(seed + 100, 4 * families).WithGenes(genes, GenotypeKind.Haploid, 3, 3);
        foreach (double[][] haplotypes in founders.Genes)
        {
            int[][] inherited =
            [
                .. Enumerable
                    .Range(0, samples)
                    .Select(child =>
                        new[]
                        {
                            child / children * 4 + study.Random.Next(2),
                            child / children * 4 + 2 + study.Random.Next(2),
                        }
                    ),
            ];
            study.Genes.Add([
                .. haplotypes.Select(snp => inherited.Select(two => (snp[two[0]] + snp[two[1]]) / 2).ToArray()),
            ]);
        }

        for (int trait = 0; trait < traits; trait++)
        {
            double[] values = study.Noise();
            foreach (double[][] gene in study.Genes.Skip(firstCausalGene))
            {
                Vectors.AddScaled(2 * study.Random.NextNormal() / Math.Sqrt(genes), gene[0], values);
            }

            study.Traits.Add(values);
        }

        return study;
    }

    private static Dense Whitener(Dense grm, double h2)
    {
        var eigen = grm.Evd(Symmetricity.Symmetric);
        return eigen.EigenVectors
            * Dense.Build.DiagonalOfDiagonalArray([
                .. eigen.EigenValues.Select(value => 1 / Math.Sqrt(h2 * value.Real + 1 - h2)),
            ])
            * eigen.EigenVectors.Transpose();
    }

    private static double Deviance(RandomStudy study, int trait, Dense whitener)
    {
        Dense x =
            whitener
            * Dense.Build.DenseOfColumnArrays([
                [.. study.Traits[trait].Select(_ => 1.0)],
                .. study.Covariates.Select(covariate => covariate.Values),
            ]);
        Vector<double> y = whitener * Vector<double>.Build.DenseOfArray(study.Traits[trait]);
        Vector<double> residual = y - x * x.QR().Solve(y);
        return -2 * Math.Log(whitener.Determinant())
            + Math.Log((x.Transpose() * x).Determinant())
            + (x.RowCount - x.ColumnCount) * Math.Log(residual * residual);
    }
}
