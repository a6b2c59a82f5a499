using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Spa3G.Tests.Worker.Robust;

/// <summary>Seeded studies against the plain dense version, and what must not change a result.</summary>
internal sealed class RobustPropertyTests
{
    private static readonly ScanSettings Everything = new() { Screen = ScreenKind.Robust, FollowUpP = 1 };

    [Test]
    public void OneSnpIdenticalNestedAndAbsorbedGenesMatch([Values] GenotypeKind kind, [Values(0, 1)] int seed)
    {
        RandomStudy random = new RandomStudy(seed, 90)
            .WithGenes(2, kind, 2, 9)
            .WithGenes(2, kind, 1, 1)
            .WithCovariates(2 * seed);
        random.Genes.AddRange(random.Genes[0], random.Genes[1][..2]);
        random.Covariates.Add(new("snp", [.. DenseModel.Features(random.Genes[3]).Column(0)]));
        random.Traits.Add([
            .. random.Trait(0, 1, 1.5, 1).Select(value => value + Math.Exp(random.Random.NextNormal())),
        ]);

        PairRow[] rows = AssertMatches(random, seed == 1 ? SnpWeighting.InverseMaf : SnpWeighting.Equal);

        Assert.That(
            rows.Where(row => row.Gene2 == 3).Select(row => (row.Axes2, row.Status)),
            Is.All.EqualTo((0, PairStatus.Untestable))
        );
    }

    // These widths take the full solver, Lanczos on a Gram matrix, and Lanczos on the streamed codes.
    [Test]
    public void WideGenesMatch(
        [Values(GenotypeKind.Diploid, GenotypeKind.Gaps, GenotypeKind.Dosages, GenotypeKind.Unlinked)] GenotypeKind kind
    )
    {
        RandomStudy random = new RandomStudy(3, 70)
            .WithGenes(1, kind, 60, 60)
            .WithGenes(1, kind, 150, 150)
            .WithGenes(1, kind, 330, 330)
            .WithGenes(1, kind, 2, 2)
            .WithCovariates((int)kind % 2);
        random.Traits.Add(random.Trait(0, 3, 0.5, 0.5));

        Assert.That(AssertMatches(random).Max(row => row.Axes2), Is.EqualTo(16));
    }

    // n singletons have n - 1 equal variances, and a smaller one. A common SNP adds a larger one.
    [TestCase(20, false, 19)]
    [TestCase(33, false, 32)]
    [TestCase(34, false, 0)]
    [TestCase(150, false, 0)]
    [TestCase(150, true, 1)]
    public void EqualVariancesStayTogetherUpToThirtyTwoAxes(int singletons, bool withCommonSnp, int axes)
    {
        RandomStudy random = new RandomStudy(4, 200).WithGenes(1, GenotypeKind.Diploid, 2, 2);
        double[] common = [.. Enumerable.Range(0, 200).Select(i => i >= 170 ? 2.0 : 0)];
        random.Genes.Add([
            .. Enumerable
                .Range(0, singletons)
                .Select(carrier => Enumerable.Range(0, 200).Select(i => i == carrier ? 1.0 : 0).ToArray()),
            .. Enumerable.Repeat(common, withCommonSnp ? 1 : 0),
        ]);
        random.Traits.Add(random.Noise());

        Assert.That(AssertMatches(random)[0].Axes2, Is.EqualTo(axes));
    }

    [Test]
    public void ManyMainEffectsGiveTheSameBackground([Values] bool cases)
    {
        RandomStudy random = new RandomStudy(5, 260).WithGenes(6, GenotypeKind.Gaps, 1, 3).WithCovariates(1);
        random.Genes.Add([.. random.Genes[0], .. random.Genes[2]]);
        double[] trait =
        [
            .. random
                .Trait(0, 1, 1.5, 0.5)
                .Zip(random.Trait(2, 3, 1.5, 0), (a, b) => a + b + random.Random.NextNormal()),
        ];
        random.Traits.Add(cases ? [.. trait.Select(value => value > 0 ? 7.0 : 3)] : trait);

        AssertMatches(random, fewestInBackground: 1);
    }

    // More than one stretch of samples; genes that are alike or in the background take the slower, safer routes.
    [Test]
    public void AStreamedCohortMatchesWhereGenesAreAlikeOrInTheBackground([Values] bool cases)
    {
        RandomStudy random = new RandomStudy(8, 397).WithGenes(3, GenotypeKind.Gaps, 2, 5).WithCovariates(2);
        double[][] nearCopy = [.. random.Genes[2].Select(snp => snp.ToArray())];
        nearCopy[0][390] = nearCopy[0][390] == 0 ? 1 : 0;
        random.Genes.AddRange(random.Genes[1], nearCopy);
        double[] trait = random.Trait(0, 1, 1.5, 0.5);
        random.Traits.Add(cases ? [.. trait.Select(value => value > 0 ? 1.0 : 0)] : trait);

        AssertMatches(random, fewestInBackground: 1);
    }

    [Test]
    public void TheIbsKernelAndWeightsFromAFileMatch()
    {
        RandomStudy random = new RandomStudy(6, 80).WithGenes(3, GenotypeKind.Gaps, 3, 6).WithCovariates(1);
        random.Genes[0][1] = new double[80];
        random.Traits.Add(random.Trait(0, 1, 1, 1));
        Study study = random.Build(SnpWeighting.File, KernelKind.Ibs, weightOfPlace: place => 1.0 + place);

        PairRow[] rows = InProcessScan.Of(study, Everything).Rows;

        AssertMatches(rows, new DenseRobust(random.Traits[0], random.Covariates, random.Genes.Select(Signs)));

        static Dense Signs(double[][] gene) =>
            Dense.Build.DenseOfColumnVectors(
                from place in Enumerable.Range(0, gene.Length)
                where gene[place].Any(dosage => dosage > 0)
                from copy in Enumerable.Range(0, 2)
                select DenseModel
                    .Features([gene[place]])
                    .Column(0)
                    .Map(
                        z => Math.Sqrt(1.0 + place) * Math.Clamp(z + 1 - copy, 0, 1),
                        MathNet.Numerics.LinearAlgebra.Zeros.Include
                    )
            );
    }

    [Test]
    public void AllelesSampleOrderUnusedSamplesAndTheTraitsScaleChangeNothing(
        [Values] GenotypeKind kind,
        [Values(1, -1e-100, 1e120)] double scale
    )
    {
        RandomStudy random = new RandomStudy(7, 1100)
            .WithGenes(4, kind, 1, 7)
            .WithGenes(1, kind, 80, 80)
            .WithCovariates(2);
        random.Traits.Add(random.Trait(0, 1, 0.7, 0.4));
        PairRow[] expected = InProcessScan.Of(random.Build(), Everything).Rows;
        int[] order = [.. Enumerable.Range(0, 1100)];
        random.Random.Shuffle<int>(order);

        // Every third sample of the changed study belongs to no trait.
        var changed = new RandomStudy(0, 1650);
        changed.Genes.AddRange(
            random.Genes.Select(gene =>
                gene.Select((snp, place) => Spread([.. order.Select(i => place % 2 == 0 ? 2 - snp[i] : snp[i])]))
                    .ToArray()
            )
        );
        changed.Covariates.AddRange(
            random.Covariates.Select(column =>
                column with
                {
                    Values = [.. order.Select(i => column.Values[i] / scale)],
                }
            )
        );
        changed.Traits.Add([.. order.Select(i => scale * (1000 + random.Traits[0][i]))]);
        PairRow[] rows = InProcessScan
            .Of(changed.Build(analysed: [.. Enumerable.Range(0, 1650).Where(i => i % 3 != 0)]), Everything)
            .Rows;

        Assert.That(rows.SelectMany(Numbers), Is.EqualTo(expected.SelectMany(Numbers)).Within(1e-7));
        Assert.That(rows.Select(row => row.MaxR2), Is.EqualTo(expected.Select(row => row.MaxR2)).Within(1e-10));
        Assert.That(rows.Select(row => row.Verdict), Is.EqualTo(expected.Select(row => row.Verdict)));

        static double[] Spread(double[] values) => [.. values.Chunk(2).SelectMany(two => two.Prepend(2))];
    }

    [Test]
    public void TinyCohortsPerfectFitsAndSeparatedCasesGiveValidRows()
    {
        for (int seed = 0; seed < 120; seed++)
        {
            RandomStudy random = RandomStudy.Tiny(seed);

            PairRow[] all = InProcessScan.Of(random.Build(), Everything).Rows;
            PairRow[] kept = InProcessScan.Of(random.Build(), Everything with { KeepP = 0.02, FollowUpP = 0 }).Rows;

            Assert.That(all, Has.Length.EqualTo(10 * 5), $"seed {seed}");
            Assert.That(
                all.Where(row => row.HasFailed || Numbers(row)[..4].Any(logP => logP > 0 || double.IsInfinity(logP))),
                Is.Empty,
                $"seed {seed}"
            );
            Assert.That(all.Where(row => row.Trait >= 3 && row.Verdict == Verdict.Supported), Is.Empty, $"seed {seed}");
            Assert.That(kept, Has.Length.EqualTo(all.Count(row => row.LogPScreen <= Math.Log(0.02))), $"seed {seed}");
        }
    }

    private static double[] Numbers(PairRow row) =>
        [row.LogPScreen, row.LogPModel, row.LogPRobust, row.LogPRank, row.InteractionR2];

    private static PairRow[] AssertMatches(
        RandomStudy random,
        SnpWeighting weighting = SnpWeighting.Equal,
        int fewestInBackground = 0
    )
    {
        Func<double, double>? weights = weighting == SnpWeighting.InverseMaf ? maf => 1 / maf : null;
        Dense[] features = [.. random.Genes.Select(gene => DenseModel.Features(gene, weights))];
        var dense = new DenseRobust(random.Traits[0], random.Covariates, features);
        PairRow[] rows = InProcessScan.Of(random.Build(weighting), Everything).Rows;

        Assert.That(rows, Has.Length.EqualTo(features.Length * (features.Length - 1) / 2));
        Assert.That(dense.Background, Has.Count.AtLeast(fewestInBackground));
        AssertMatches(rows, dense);
        foreach (PairRow row in rows)
        {
            double maxR2 = new DenseModel(random.Traits[0], [], features[row.Gene1], features[row.Gene2]).MaxR2();
            Assert.That(row.MaxR2, Is.EqualTo(maxR2).Within(1e-10));
        }

        return rows;
    }

    private static void AssertMatches(PairRow[] rows, DenseRobust dense)
    {
        foreach (PairRow row in rows)
        {
            string label = $"genes {row.Gene1} and {row.Gene2}";
            Assert.That(
                (row.Axes1, row.Axes2),
                Is.EqualTo((dense.AxisCount(row.Gene1), dense.AxisCount(row.Gene2))),
                label
            );
            Assert.That(Numbers(row), Is.EqualTo(dense.Test(row.Gene1, row.Gene2)).Within(1e-5), label);
        }
    }
}
