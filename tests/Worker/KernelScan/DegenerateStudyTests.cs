using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Tests.Support;
using Spa3G.Worker.Deciding;

namespace Spa3G.Tests.Worker.KernelScan;

/// <summary>No pair, however degenerate, may stop a scan or give a number that cannot be.</summary>
internal sealed class DegenerateStudyTests
{
    [Test]
    [Category("Slow")]
    public void TinyCohortsAndPerfectFitsGiveValidRows([Values] ScreenKind screen)
    {
        for (int seed = 0; seed < 150; seed++)
        {
            int samples = 3 + seed % 13;
            RandomStudy random = new RandomStudy(seed, samples)
                .WithGenes(5, (GenotypeKind)(seed % 6), 1, 1 + seed % 11)
                .WithCovariates(samples > 3 ? seed % 2 : 0);
            random.Genes.Add(random.Genes[0]);
            double[] snp = [.. random.Genes[1][0].Select(dosage => double.IsNaN(dosage) ? 1 : dosage)];
            random.Traits.AddRange(
                random.Noise(),
                random.Trait(0, 2, 1e5, 1e4),
                [.. random.Noise(1e-9).Select((noise, i) => i == 0 ? 1 : noise)]
            );
            if (seed % 7 == 0 && samples > 5)
            {
                random.Covariates.Add(new("snp", snp));
            }
            else
            {
                random.Traits.Add(snp);
            }

            PairRow[] all = InProcessScan.Of(random.Build(), new ScanSettings { Screen = screen, FollowUpP = 1 }).Rows;
            PairRow[] kept = InProcessScan
                .Of(
                    random.Build(),
                    new ScanSettings
                    {
                        Screen = screen,
                        KeepP = 0.02,
                        FollowUpP = 0,
                    }
                )
                .Rows;

            Assert.That(all, Has.Length.EqualTo(15 * random.Traits.Count), $"seed {seed}");
            Assert.That(all.Where(row => !IsValid(row)), Is.Empty, $"seed {seed}");
            Assert.That(kept, Has.Length.EqualTo(all.Count(row => Keeping(row) <= Math.Log(0.02))), $"seed {seed}");
        }

        double Keeping(PairRow row) =>
            screen == ScreenKind.Robust ? row.LogPScreen : DecidingTests.Of(screen).Deciding.Read(row);
    }

    [Test]
    public void TheTailConvergesOnExtremeSpectra()
    {
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 100_000; trial++)
        {
            double spread = Math.Pow(10, 1.5 - 12 * Math.Pow(random.NextDouble(), 3));
            double[] values =
            [
                .. Enumerable
                    .Range(0, 2 + (int)Math.Exp(5 * Math.Pow(random.NextDouble(), 3) - 1))
                    .Select(_ => Math.Exp(-spread * random.NextDouble())),
            ];
            int zeros = trial % 3 == 0 ? 0 : (int)Math.Exp(13 * Math.Pow(random.NextDouble(), 2));
            double smallest = zeros > 0 ? 0 : values.Min();
            double share = Math.Exp(-40 * Math.Pow(random.NextDouble(), 2));
            double statistic = smallest + (values.Max() - smallest) * (trial % 2 == 0 ? share : 1 - share);
            double logP = RatioTail.LogP(new Spectrum(values, values.Length + zeros), statistic);
            if (!IsLogP(logP) || double.IsNaN(logP))
            {
                Assert.Fail($"trial {trial} gave {logP}");
            }
        }
    }

    private static bool IsLogP(double value) => double.IsNaN(value) || (double.IsFinite(value) && value <= 0);

    private static bool IsValid(PairRow row) =>
        new[] { row.LogPOverall, row.LogPOverallPaper, row.LogPInteraction, row.LogPInteractionPaper }.All(IsLogP)
        && new[] { row.Sigma2, row.Tau1, row.Tau2, row.Tau3 }.All(variance =>
            double.IsNaN(variance) || (double.IsFinite(variance) && variance >= 0)
        )
        && row.MaxR2 is >= 0 and <= 1
        && row.FollowedUp
        && !row.HasFailed;
}
