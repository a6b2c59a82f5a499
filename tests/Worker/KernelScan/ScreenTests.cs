using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Worker.KernelScan;

/// <summary>
/// A screened scan has exactly the rows that the double-precision scan of every pair has below the cut.
/// </summary>
internal sealed class ScreenTests
{
    private static readonly ScreenKind[] ExactScreens = [ScreenKind.Overall, ScreenKind.Interaction];

    [Test]
    [Category("Slow")]
    public void NothingIsLost(
        [ValueSource(nameof(ExactScreens))] ScreenKind screen,
        [Values] GenotypeKind kind,
        [Values(90, 1100)] int samples
    )
    {
        RandomStudy random = new RandomStudy((int)kind, samples)
            .WithGenes(26, kind, 1, 8)
            .WithCovariates((int)kind % 3);
        random.Genes.Insert(3, random.Genes[2]);
        random.Genes.Add([.. random.Genes[0], .. random.Genes[1]]);
        double effect = 8 / Math.Sqrt(samples);
        random.Traits.AddRange(
            random.Trait(0, 5, effect, 2 * effect),
            random.Trait(2, 9, 10, 0),
            [.. random.Noise().Select(x => x * x * x)]
        );
        random.Traits.Add([.. random.Noise().Select((x, i) => i == 11 ? 1e6 : x)]);
        Study study = random.Build(
            samples == 90 ? SnpWeighting.Equal
            : kind == GenotypeKind.Unlinked ? SnpWeighting.Beta
            : SnpWeighting.InverseMaf
        );
        AssertNothingIsLost(study, new ScanSettings { Screen = screen, FollowUpP = 0 });
    }

    // Wide genes reach the tiers that narrow ones skip.
    [Test]
    [Category("Slow")]
    public void NothingIsLostAmongWideGenes(
        [ValueSource(nameof(ExactScreens))] ScreenKind screen,
        [Values(GenotypeKind.Gaps, GenotypeKind.Unlinked)] GenotypeKind kind
    )
    {
        RandomStudy random = new RandomStudy(4, 1200).WithGenes(14, kind, 9, 13).WithCovariates(2);
        random.Traits.AddRange(Enumerable.Range(0, 4).Select(gene => random.Trait(gene, gene + 5, 0.15, 0.35)));

        // Among unlinked SNPs no few products lead, so the interaction's bounds prove nothing.
        bool discards = screen == ScreenKind.Overall || kind != GenotypeKind.Unlinked;
        AssertNothingIsLost(random.Build(), new ScanSettings { Screen = screen, FollowUpP = 0 }, discards);
    }

    [Test]
    public void NothingIsLostUnderKinship([ValueSource(nameof(ExactScreens))] ScreenKind screen)
    {
        RandomStudy random = new RandomStudy(1, 100).WithGenes(30, GenotypeKind.Diploid, 2, 7).WithCovariates(1);
        random.Traits.Add([
            .. Enumerable
                .Range(0, 15)
                .Select(gene => random.Trait(2 * gene, 2 * gene + 1, 3, 1))
                .Aggregate((x, y) => [.. x.Zip(y, (a, b) => a + b)]),
        ]);
        var settings = new ScanSettings
        {
            Screen = screen,
            FollowUpP = 0,
            Kinship = KinshipSource.Auto,
        };
        Assert.That(InProcessScan.Of(random.Build(), settings).Plan.Traits[0].Heritability, Is.GreaterThan(0.3));
        AssertNothingIsLost(random.Build(), settings, discards: screen == ScreenKind.Overall);
    }

    [Test]
    public void MostPairsNeedNoExactTest(
        [ValueSource(nameof(ExactScreens))] ScreenKind screen,
        [ValueSource(typeof(BackEnds), nameof(BackEnds.Widths))] SimdWidth width,
        [Values(3, 12)] int snps
    )
    {
        RandomStudy random = new RandomStudy(5, 1500)
            .WithGenes(30, GenotypeKind.Diploid, snps, snps + 2)
            .WithCovariates(1);
        random.Traits.AddRange(random.Noise(), random.Noise(), random.Noise());
        var settings = new ScanSettings
        {
            Screen = screen,
            FollowUpP = 0,
            KeepP = 1e-4,
        };

        var scan = InProcessScan.Of(random.Build(), settings, screenWidth: width);

        Assert.That(scan.ExactTests, Is.LessThan(0.02 * 3 * 435));
    }

    [Test]
    public void WithoutACutEveryPairHasItsExactTest([ValueSource(nameof(ExactScreens))] ScreenKind screen)
    {
        RandomStudy random = new RandomStudy(5, 200).WithGenes(30, GenotypeKind.Diploid, 2, 3);
        random.Traits.Add(random.Noise());

        Assert.That(InProcessScan.Of(random.Build(), new ScanSettings { Screen = screen }).ExactTests, Is.EqualTo(435));
    }

    [Test]
    public void BlocksListsAndCompanionTraitsChangeNoRow()
    {
        RandomStudy random = new RandomStudy(2, 80).WithGenes(15, GenotypeKind.Haploid, 1, 4);
        random.Genes.InsertRange(5, [random.Genes[4], random.Genes[4]]);
        random.Traits.AddRange(Enumerable.Range(0, 140).Select(trait => random.Trait(trait % 17, 4, 0.4, 0.3)));
        var settings = new ScanSettings { KeepP = 0.01 };
        PairRow[] whole = InProcessScan.Of(random.Build(), settings).Rows;
        Assert.That(whole.Count(row => row.FollowedUp), Is.GreaterThan(100));

        foreach (int side in new[] { 1, 3, 6 })
        {
            var cut = InProcessScan.Of(random.Build(), settings with { BlockGenes = side });
            Assert.That(cut.Rows.SequenceEqual(whole), $"blocks of {side}");
            Assert.That(cut.Plan.Blocks.Sum(block => block.Tests), Is.EqualTo(140 * 17 * 16 / 2));
        }

        GenePair[] listed = [new(0, 5), new(0, 16), new(4, 5), new(4, 9), new(6, 9)];
        Assert.That(
            InProcessScan.Of(random.Build(pairs: listed), settings with { Alpha = 0.05 * listed.Length / 136 }).Rows,
            Is.EqualTo(whole.Where(row => listed.Contains(new GenePair(row.Gene1, row.Gene2))))
        );

        random.Traits.RemoveRange(1, 139);
        Assert.That(InProcessScan.Of(random.Build(), settings).Rows, Is.EqualTo(whole.Where(row => row.Trait == 0)));
    }

    [Test]
    public void ApproximatePValuesGiveTheExactInflation([ValueSource(nameof(ExactScreens))] ScreenKind screen)
    {
        RandomStudy random = new RandomStudy(3, 1500).WithGenes(24, GenotypeKind.Diploid, 12, 14).WithCovariates(2);
        random.Traits.Add(random.Noise());
        var scan = InProcessScan.Of(random.Build(), new ScanSettings { Screen = screen, FollowUpP = 0 });
        float[] exact = [.. scan.Rows.Select(row => (float)Deciding(row, screen))];
        Assert.That(scan.InflationLogP(0), Has.Length.EqualTo(exact.Length).And.Not.EquivalentTo(exact));
        Assert.That(
            ChiSquare.Inflation(scan.InflationLogP(0)),
            Is.EqualTo(ChiSquare.Inflation(exact)).Within(5).Percent
        );
    }

    private static double Deciding(PairRow row, ScreenKind screen) =>
        screen == ScreenKind.Overall ? row.LogPOverall : row.LogPInteraction;

    // Each cut lies a hair above some pair's own p-value.
    private static void AssertNothingIsLost(Study study, ScanSettings settings, bool discards = true)
    {
        var unscreened = InProcessScan.Of(study, settings with { KeepP = 1 });
        PairRow[] all = unscreened.Rows;

        double[] low =
        [
            .. all.Select(row => Deciding(row, settings.Screen)).Where(logP => logP is > -600 and < -2.4).Order(),
        ];
        for (int trial = 0; trial < 6; trial++)
        {
            double cut = Math.Exp(low[(low.Length - 1) * trial / 5]) * (1 + 1e-12);
            SimdWidth width = BackEnds.Widths[trial % BackEnds.Widths.Length];
            var scan = InProcessScan.Of(
                study,
                settings with
                {
                    KeepP = cut,
                    BlockGenes = 10 + 5 * trial,
                },
                screenWidth: width
            );
            PairRow[] kept = scan.Rows;
            PairRow[] expected = [.. all.Where(row => Deciding(row, settings.Screen) <= Math.Log(cut))];
            Assert.That(expected.Except(kept), Is.Empty, $"lost at {cut} with {width}");
            Assert.That(kept, Has.Length.EqualTo(expected.Length));
            if (trial == 0 && discards)
            {
                Assert.That(scan.ExactTests, Is.LessThan(unscreened.ExactTests), $"nothing was discarded at {cut}");
            }
        }
    }
}
