using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Spa3G.Tests.Worker.Omnibus;

/// <summary>Seeded studies against the plain dense version, and what must not change a result.</summary>
internal sealed class OmnibusPropertyTests
{
    private static readonly ScanSettings Everything = new() { Screen = ScreenKind.Omnibus, FollowUpP = 1 };

    public enum TraitKind
    {
        Skewed,
        Floored,
        Disease,
    }

    [Test]
    public void GenesOfOneSnpNestedGenesAndTheBackgroundMatch(
        [Values(GenotypeKind.Diploid, GenotypeKind.Haploid, GenotypeKind.Gaps, GenotypeKind.Dosages)] GenotypeKind kind,
        [Values] TraitKind trait
    )
    {
        RandomStudy random = new RandomStudy((int)kind, 190)
            .WithGenes(2, kind, 4, 8)
            .WithGenes(2, kind, 1, 1)
            .WithCovariates((int)trait);
        random.Genes.Add(random.Genes[1][2..]);
        random.Traits.Add(Trait(random, trait));
        Func<double, double>? weights = trait == TraitKind.Floored ? maf => 1 / maf : null;

        Study study = random.Build(weights is null ? SnpWeighting.Equal : SnpWeighting.InverseMaf);

        AssertMatches(
            study,
            new(
                random.Traits[0],
                random.Covariates,
                [.. random.Genes.Select(gene => (DenseModel.Features(gene, weights), Dosages(gene)))]
            )
        );
    }

    // The tags of the last come from streamed codes, in more than one slice, and its rare SNPs are no tags.
    [Test]
    public void WideGenesMatch([Values(GenotypeKind.Gaps, GenotypeKind.Dosages)] GenotypeKind kind)
    {
        RandomStudy random = new RandomStudy(3, 130)
            .WithGenes(1, kind, 70, 70)
            .WithGenes(1, kind, 2, 2)
            .WithGenes(1, kind, 600, 600)
            .WithCovariates(1);
        random.Genes.Reverse();
        random.Genes[0][5] = [.. Enumerable.Range(0, 130).Select(sample => sample == 7 ? 1.0 : 0)];
        random.Traits.Add(Trait(random, TraitKind.Skewed));

        AssertMatches(random.Build(pairs: [new(0, 1), new(1, 2)]), DenseOf(random));
    }

    [Test]
    public void TheIbsKernelMatches()
    {
        RandomStudy random = new RandomStudy(6, 120).WithGenes(3, GenotypeKind.Gaps, 3, 6).WithCovariates(1);
        random.Traits.Add(Trait(random, TraitKind.Skewed));

        AssertMatches(
            random.Build(kernel: KernelKind.Ibs),
            new(random.Traits[0], random.Covariates, [.. random.Genes.Select(Copies)])
        );

        static (Dense, Dense) Copies(double[][] gene)
        {
            Dense once = Dosages(gene);
            Dense twice = Dense.Build.Dense(once.RowCount, 2 * once.ColumnCount, (i, code) => once[i, code / 2]);
            return (
                Dense.Build.Dense(twice.RowCount, twice.ColumnCount, (i, code) =>
                    Math.Clamp(twice[i, code] + 1 - code % 2, 0, 1)
                ),
                twice
            );
        }
    }

    [Test]
    public void AllelesSampleOrderAndUnusedSamplesChangeNothing(
        [Values] GenotypeKind kind,
        [Values(TraitKind.Skewed, TraitKind.Disease)] TraitKind trait
    )
    {
        RandomStudy random = new RandomStudy(7, 1100)
            .WithGenes(4, kind, 1, 7)
            .WithGenes(1, kind, 80, 80)
            .WithCovariates(2);
        random.Traits.Add(Trait(random, trait));
        PairRow[] expected = InProcessScan.Of(random.Build(), Everything).Rows;
        int[] order = [.. Enumerable.Range(0, 1100)];
        random.Random.Shuffle<int>(order);

        // Every third sample of the changed study belongs to no trait.
        var changed = new RandomStudy(0, 1650);
        changed.Genes.AddRange(random.Genes.Select(gene => gene.Select(Changed).ToArray()));
        changed.Covariates.AddRange(
            random.Covariates.Select(column => column with { Values = Reordered(column.Values) })
        );
        changed.Traits.Add(Reordered(random.Traits[0]));
        PairRow[] rows = InProcessScan
            .Of(changed.Build(analysed: [.. Enumerable.Range(0, 1650).Where(i => i % 3 != 0)]), Everything)
            .Rows;

        Assert.That(rows.SelectMany(Numbers), Is.EqualTo(expected.SelectMany(Numbers)).Within(1e-5));
        Assert.That(rows.Select(Words), Is.EqualTo(expected.Select(Words)));

        double[] Reordered(double[] values) => [.. order.Select(i => values[i])];

        double[] Changed(double[] snp, int place) =>
            [
                .. Reordered(snp)
                    .Select(dosage => place % 2 == 0 ? 2 - dosage : dosage)
                    .Chunk(2)
                    .SelectMany(two => two.Prepend(2)),
            ];

        static (int, int, double, Verdict) Words(PairRow row) => (row.Tag1, row.Tag2, row.Threshold, row.Verdict);
    }

    [Test]
    public void TinyCohortsPerfectFitsAndSeparatedCasesGiveValidRows()
    {
        for (int seed = 0; seed < 120; seed++)
        {
            RandomStudy random = RandomStudy.Tiny(seed);

            PairRow[] rows = InProcessScan.Of(random.Build(), Everything).Rows;

            Assert.That(rows, Has.Length.EqualTo(10 * 5), $"seed {seed}");
            Assert.That(
                rows.Where(row => row.HasFailed || Numbers(row)[..5].Any(logP => logP > 0 || double.IsInfinity(logP))),
                Is.Empty,
                $"seed {seed}"
            );
            Assert.That(
                rows.Where(row => row.Trait >= 3 && row.Verdict == Verdict.Supported),
                Is.Empty,
                $"seed {seed}"
            );
        }
    }

    [Test]
    public void OnlyTheBestGeneOfEachSignalIsALead()
    {
        RandomStudy random = new RandomStudy(2, 1000).WithGenes(6, GenotypeKind.Diploid, 1, 1);
        random.Genes[0] =
        [
            [.. random.Genes[4][0].Select((dosage, i) => i % 5 == 0 ? random.Genes[0][0][i] : dosage)],
        ];
        random.Traits.Add(random.Trait(4, 2, main: 1, interaction: 0));

        OmnibusPlan plan = InProcessScan.PlanOnly(random.Build(), Everything).Plan.Traits[0].Omnibus!;

        Assert.That(plan.Leads, Is.EqualTo((int[])[2, 4]));
        Assert.That(
            6 * plan.Thresholds[0] + 8 * plan.Thresholds[1] + plan.Thresholds[2],
            Is.EqualTo(0.05).Within(1e-15)
        );
        Assert.That(plan.Thresholds[0], Is.EqualTo(0.025 / 15).Within(1e-15));
    }

    private static double[] Trait(RandomStudy random, TraitKind kind) =>
        [
            .. random
                .Trait(0, 1, 0.7, 0.9)
                .Select(value =>
                    kind switch
                    {
                        TraitKind.Skewed => value + Math.Exp(random.Random.NextNormal()) / 2,
                        TraitKind.Floored => Math.Max(0, value),
                        _ => value + random.Random.NextNormal() > 0.5 ? 1 : 0,
                    }
                ),
        ];

    // Less one, with missing calls at the mean.
    private static Dense Dosages(double[][] gene) =>
        Dense.Build.DenseOfColumnVectors(gene.Select(snp => DenseModel.Features([snp]).Column(0)));

    private static DenseOmnibus DenseOf(RandomStudy random) =>
        new(
            random.Traits[0],
            random.Covariates,
            [.. random.Genes.Select(gene => (DenseModel.Features(gene), Dosages(gene)))]
        );

    private static double[] Numbers(PairRow row) =>
        [row.LogPModel, row.LogPRobust, row.LogPRank, row.LogPAxes, row.LogPSnps, row.SnpPairs];

    private static void AssertMatches(Study study, DenseOmnibus dense)
    {
        PairRow[] rows = InProcessScan.Of(study, Everything).Rows;

        Assert.That(rows, Has.Length.EqualTo(study.PairCount(study.SampleSets[0])));
        foreach (PairRow row in rows)
        {
            Assert.That(Numbers(row), Is.EqualTo(dense.Test(row.Gene1, row.Gene2)).Within(1e-5), $"{row.Genes}");
        }
    }
}
