using Spa3G.Coordinator.Effects;
using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Partners;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Coordinator.Partners.Testing;

/// <summary>Makes the rows of one group of genes. Many threads may use it at once.</summary>
/// <param name="relatives">Null for unrelated samples.</param>
internal sealed class GroupTester(TraitModel trait, PartnerTest test, SharedResponse? relatives, double threshold)
{
    private readonly WorkingModel _model = new(new TraitModel(trait.Index, trait.Axes, test.Fit), test.FixedEffects);

    private readonly QuickPartnerTest? _quick = QuickPartnerTest.Of(
        trait.Axes,
        trait.Trait,
        test,
        relatives,
        threshold
    );

    public PartnerRow RowOf(int gene) =>
        NumericFailure.Or(null, () => _quick?.Dismiss(gene)) is var (scores, effect)
            ? new PartnerRow(gene, scores, SnpOf(scores).Means[0] / 2, effect) { IsApproximate = true }
            : ExactRowOf(gene);

    private PartnerRow ExactRowOf(int gene)
    {
        PartnerScores scores = NumericFailure.Or(PartnerScores.None, () =>
            test.Test(gene, threshold, relatives, PairWorkspace.OfThread)
        );
        if (scores.Variant < 0)
        {
            return PartnerRow.Untested(gene);
        }

        SnpSet snp = SnpOf(scores);
        return new PartnerRow(
            gene,
            scores,
            snp.Means[0] / 2,
            NumericFailure.Or(Coefficient.None, () => Effect(snp, scores.Level))
        );
    }

    private SnpSet SnpOf(PartnerScores scores) => SnpEffect.SetOf(trait.Cohort, scores.Variant);

    // The products with a category's other levels are in the model, so the effect is a difference from its first level.
    private Coefficient Effect(SnpSet snp, int level)
    {
        Scratch work = Scratch.OfThread;
        using Scratch.Frame frame = work.Enter();
        Matrix values = test.Partner.Values;
        Matrix terms = work.Take(1 + values.Rows, values.Columns);
        snp.Decode(trait.Cohort, KernelKind.AlleleMatching, 0, 0, terms.SliceRows(0, 1), work);
        for (int row = 1; row <= values.Rows; row++)
        {
            Vectors.Multiply(terms.Row(0), values.Row((level + row) % values.Rows), terms.Row(row));
        }

        return _model.Regression.OfLast(terms);
    }
}
