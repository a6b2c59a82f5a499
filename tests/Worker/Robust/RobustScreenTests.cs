using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;
using Spa3G.Worker.Deciding;

namespace Spa3G.Tests.Worker.Robust;

/// <summary>
/// A screened robust scan has exactly the rows that --keep-p 1 has under the cut, however it is split.
/// </summary>
internal sealed class RobustScreenTests
{
    private static readonly ScanSettings Robust = new() { Screen = ScreenKind.Robust, FollowUpP = 0 };

    // The larger cohort takes the tighter bound on the rounding.
    [Test]
    public void NothingIsLostAndMostIsDiscarded([Values] GenotypeKind kind, [Values(90, 2100)] int samples)
    {
        RandomStudy random = new RandomStudy((int)kind, samples)
            .WithGenes(18, kind, 1, 6)
            .WithCovariates((int)kind % 3);
        random.Genes.Insert(3, random.Genes[2]);
        double effect = 8 / Math.Sqrt(samples);
        random.Traits.AddRange(
            random.Trait(0, 5, effect, 2 * effect),
            [.. random.Noise().Select(x => x * x * x)],
            [.. random.Noise().Select((x, i) => i == 11 ? 1e6 : x)]
        );
        Study study = random.Build(samples == 90 ? SnpWeighting.Equal : SnpWeighting.InverseMaf);
        PairRow[] all = InProcessScan.Of(study, Robust with { KeepP = 1 }).Rows;
        double[] low = [.. all.Select(row => row.LogPScreen).Where(logP => logP is > -600 and < -1.3).Order()];

        for (int trial = 0; trial < 6; trial++)
        {
            // Each cut lies a hair above some pair's own p-value.
            double cut = Math.Exp(low[(low.Length - 1) * trial / 5]) * (1 + 1e-12);
            SimdWidth width = BackEnds.Widths[trial % BackEnds.Widths.Length];

            var scan = InProcessScan.Of(
                study,
                Robust with
                {
                    KeepP = cut,
                    BlockGenes = 7 + 4 * trial,
                },
                screenWidth: width,
                mostColumnBytes: trial % 2 == 0 ? 1e9 : 20 * samples
            );

            Assert.That(
                scan.Rows,
                Is.EqualTo(all.Where(row => row.LogPScreen <= Math.Log(cut))),
                $"{cut} with {width}"
            );
            Assert.That(scan.ExactTests - scan.Rows.Length, Is.LessThan(0.1 * all.Length), $"{cut} with {width}");
        }
    }

    [Test]
    public void BlocksListsAndCompanionTraitsChangeNoRow()
    {
        RandomStudy random = new RandomStudy(2, 80).WithGenes(50, GenotypeKind.Diploid, 1, 12);
        random.Traits.AddRange(Enumerable.Range(0, 5).Select(trait => random.Trait(trait, 9, trait, 2)));
        ScanSettings settings = Robust with { KeepP = 0.02, FollowUpP = 0.01, Alpha = 1e-200 };
        var whole = InProcessScan.Of(random.Build(), settings);

        Assert.That(whole.Rows.Count(row => row.FollowedUp), Is.GreaterThan(20));
        foreach (int side in new[] { 1, 11 })
        {
            var cut = InProcessScan.Of(random.Build(), settings with { BlockGenes = side });
            Assert.That(cut.Rows, Is.EqualTo(whole.Rows), $"blocks of {side}");
            Assert.That(cut.InflationLogP(3).Order(), Is.EqualTo(whole.InflationLogP(3).Order()));
        }

        GenePair[] listed =
        [
            .. from first in Enumerable.Range(0, 12)
            from second in Enumerable.Range(first + 1, 49 - first)
            where second % 3 == 0
            select new GenePair(first, second),
        ];
        Assert.That(
            InProcessScan.Of(random.Build(pairs: listed), settings).Rows,
            Is.Not.Empty.And.EqualTo(whole.Rows.Where(row => listed.Contains(new GenePair(row.Gene1, row.Gene2))))
        );
        random.Traits.RemoveRange(1, 4);
        Assert.That(
            InProcessScan.Of(random.Build(), settings).Rows,
            Is.EqualTo(whole.Rows.Where(row => row.Trait == 0))
        );
    }

    [TestCase(1000, 1)]
    [TestCase(1001, 5 / 1001.0)]
    [TestCase(1_000_000, 1e-4)]
    public void TheDefaultCutFollowsTheNumberOfPairs(long pairs, double keepP) =>
        Assert.That(
            DecidingTests.Of(ScreenKind.Robust).DefaultKeepP(pairs, alpha: 0.05),
            Is.EqualTo(keepP).Within(1e-15)
        );

    [Test]
    public void APairThatBreaksDownIsKeptAsFailed()
    {
        RandomStudy random = new RandomStudy(1, 400)
            .WithGenes(2, GenotypeKind.Unlinked, 1, 1)
            .WithGenes(2, GenotypeKind.Unlinked, 2, 2);
        random.Traits.Add(random.Noise());
        PairRow[] whole = InProcessScan.Of(random.Build(), Robust).Rows;

        PairRow[] rows = InProcessScan.Of(random.Build(), Robust, new FailingAlgebra(order => order == 4)).Rows;

        Assert.That(rows[..^1], Is.EqualTo(whole[..^1]));
        Assert.That(
            (rows[^1].Status, rows[^1].LogPScreen),
            Is.EqualTo((PairStatus.ScreenedFailed, whole[^1].LogPScreen))
        );
    }

    [Test]
    public void TheStoredAxesBoundHoldsAndIsClose([Values] GenotypeKind kind, [Values(9, 1003)] int samples)
    {
        RandomStudy random = new RandomStudy(samples, samples).WithGenes(5, kind, 1, 12);
        double[] trait = [.. random.Noise(2).Select(Math.Exp)];
        random.Traits.Add(trait);
        var axes = new CohortAxes(new AxesCohort(random.Build(), 0));
        double[] residual = new TraitResidual(axes.Cohort.Cohort, trait).Values.ToArray();
        for (int gene = 0; gene < 5; gene++)
        {
            GeneAxes first = axes[gene];
            GeneAxes second = axes[gene * gene % 5];
            IEnumerable<double> scores =
                from a in Enumerable.Range(0, first.Count)
                from b in Enumerable.Range(0, second.Count)
                select Enumerable.Range(0, samples).Sum(i => first.Rows[a, i] * residual[i] * second.Rows[b, i]);
            double exact = Math.Sqrt(scores.Sum(score => score * score));

            double bound = StoredAxesBound.Of(RoundedAxes.Of(first), RoundedAxes.Of(second), residual, new Scratch());

            Assert.That(bound, Is.InRange(exact, exact + 0.05));
        }
    }

    [Test]
    public void ALargeCohortsSecondBoundLosesNothing()
    {
        RandomStudy random = new RandomStudy(1, 16_003).WithGenes(24, GenotypeKind.Gaps, 1, 5);
        random.Traits.AddRange(random.Noise(), [.. random.Noise().Select(Math.Exp)]);
        Study study = random.Build();
        var settings = new ScanSettings { Screen = ScreenKind.Robust, FollowUpP = 0 };
        PairRow[] all = InProcessScan.Of(study, settings with { KeepP = 1 }).Rows;

        // A cut just above a pair's own p-value leaves a bound no room for error.
        double cut = 1.0001 * Math.Exp(all.Select(row => row.LogPScreen).Order().ElementAt(100));
        InProcessScan screened = InProcessScan.Of(study, settings with { KeepP = cut });

        Assert.That(screened.Rows, Is.EqualTo(all.Where(row => row.LogPScreen <= Math.Log(cut))));
        Assert.That(screened.ExactTests, Is.InRange(101, 110));
    }
}
