using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Worker.ComponentScan;

/// <summary>Floors, grades and recessive genes bend additive effects into interactions that survive ranks.</summary>
internal sealed class TiedTraitVerdictTests
{
    private const int Samples = 50_000;
    private const int Traits = 5;

    public enum Bend
    {
        Floor,
        Grades,
        Recessive,
    }

    [Test]
    public void AdditiveGenesDependOnTheScale(
        [Values] Bend bend,
        [Values(ScreenKind.Robust, ScreenKind.Interaction)] ScreenKind screen
    ) => Assert.That(Verdicts(bend, screen, interaction: 0), Is.All.EqualTo(Verdict.Scale));

    [Test]
    public void ATrueInteractionStaysSupported(
        [Values] Bend bend,
        [Values(ScreenKind.Robust, ScreenKind.Interaction)] ScreenKind screen
    ) => Assert.That(Verdicts(bend, screen, interaction: 0.5), Is.All.EqualTo(Verdict.Supported));

    [TestCase(19, false)]
    [TestCase(20, true)]
    public void AFifthOfTheSamplesOnOneValueMakeATraitTied(int zeros, bool tied)
    {
        double[] values = [.. Enumerable.Range(0, 100).Select(i => i < zeros ? 0.0 : i)];

        Assert.That(new Trait("t", 0, values).IsTied, Is.EqualTo(tied));
    }

    private static Verdict[] Verdicts(Bend bend, ScreenKind screen, double interaction)
    {
        var random = new RandomStudy(1, Samples) { Place = i => new Variant($"v{i}", $"{i + 1}", 1, "A", "G") };
        double[] first = random.Snp(0.3);
        double[] second = random.Snp(0.4);
        random.Genes.AddRange([first], [second]);
        for (int trait = 0; trait < Traits; trait++)
        {
            random.Traits.Add([.. first.Zip(second, Value)]);
        }

        var settings = new ScanSettings { Screen = screen, Alpha = 3e-10 };
        PairRow[] rows = InProcessScan.Of(random.Build(), settings with { FollowUpP = 1 }).Rows;
        Assert.That(rows, Has.Length.EqualTo(Traits));
        return [.. rows.Select(row => row.Verdict)];

        double Value(double a, double b)
        {
            double product = interaction * (a - 0.6) * (b - 0.8);
            if (bend == Bend.Recessive)
            {
                double logOdds = -5 + (a == 2 ? 4.5 : 0) + 1.4 * b + 3 * product;
                return random.Random.NextDouble() * (1 + Math.Exp(-logOdds)) < 1 ? 1 : 0;
            }

            double liability = 0.4 * (a + b) + product + random.Random.NextNormal() - 1;
            return Math.Max(0, bend == Bend.Floor ? liability : Math.Min(3, Math.Ceiling(liability)));
        }
    }
}
