using Spa3G.Coordinator.Partners.Testing;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Partners;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Tests.Shared.Statistics.Partners;

[Parallelizable(ParallelScope.All)]
internal sealed class QuickPartnerTestTests
{
    private const int Samples = 5000;
    private const double Threshold = 1e-5;

    [TestCase(GenotypeKind.Diploid, false)]
    [TestCase(GenotypeKind.Gaps, true)]
    [TestCase(GenotypeKind.Dosages, false)]
    public void ItStandsForTheExactTestAndDismissesNoSmallPValue(GenotypeKind kind, bool isDisease)
    {
        RandomStudy random = new RandomStudy(seed: 1, Samples).WithGenes(80, kind, 4, 12).WithCovariates(2);
        double[] exposure = [.. random.Noise().Select(value => 20 + 5 * Math.Exp(0.4 * value))];
        double[] values =
        [
            .. random
                .Noise()
                .Select((noise, i) => noise + 0.1 * (exposure[i] - 25) * double.MaxNumber(random.Genes[0][0][i], 0)),
        ];
        random.Traits.Add(isDisease ? Sibships.AsCases(values, 0.2) : values);
        Study study = random.Build();
        Trait trait = study.Traits[0];
        var axes = new CohortAxes(new AxesCohort(study, 0)) { WithTags = true };
        var test = new PartnerTest(
            axes,
            trait,
            RobustTrait.Fit(axes, trait, [], [], kinship: null),
            axes.BackgroundOf([]),
            new Partner(new Matrix(exposure, 1, Samples)),
            () => []
        );
        QuickPartnerTest quick = QuickPartnerTest.Of(axes, trait, test, relatives: null, Threshold)!;
        var exact = new GroupTester(new TraitModel(0, axes, test.Fit), test, relatives: null, threshold: 0.01);

        int dismissed = 0;
        Assert.That(quick.Dismiss(0), Is.Null);
        for (int gene = 1; gene < study.Genes.Count; gene++)
        {
            if (quick.Dismiss(gene) is not var (scores, effect))
            {
                continue;
            }

            PartnerRow row = exact.RowOf(gene);
            dismissed++;
            Assert.That(row.IsApproximate, Is.False);
            Assert.That(row.Scores.Model, Is.GreaterThan(Math.Log(0.01)));
            Assert.That(scores.Components, Is.EqualTo(row.Scores.Components).Within(0.3));
            if (scores.Variant == row.Scores.Variant)
            {
                // For a disease, the quick effect is the first step of the fit, and its error is that under the null.
                Assert.That(
                    effect.Value,
                    Is.EqualTo(row.Effect.Value).Within((isDisease ? 0.2 : 0.1) * row.Effect.Error)
                );
                Assert.That(effect.Error, Is.EqualTo(row.Effect.Error).Within(isDisease ? 5 : 2).Percent);
            }
        }

        Assert.That(dismissed, Is.GreaterThan(60));
    }
}
