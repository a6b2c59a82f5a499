using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Effects;

/// <summary>The regression of a trait on two SNPs and their product, under its <see cref="WorkingModel"/>.</summary>
/// <param name="Product">The product's coefficient.</param>
internal sealed record SnpEffect(int FirstVariant, int SecondVariant, Coefficient Product, bool IsLogOdds)
{
    public double Effect => Product.Value;

    public double StandardError => Product.Error;

    public double OddsRatio => IsLogOdds ? Math.Exp(Effect) : double.NaN;

    /// <summary>For the SNP pair of two genes whose product tests best; null if none can be tested.</summary>
    public static SnpEffect? OfBestPair(WorkingModel model, Gene gene1, Gene gene2)
    {
        SnpSet first = SnpSet.Of(model.Cohort, gene1.Variants, Scratch.OfThread);
        SnpSet second = SnpSet.Of(model.Cohort, gene2.Variants, Scratch.OfThread);
        ProductTest? best = null;
        SnpPairScan.Run(model, first, second, threads: 1, test => best = test.Beats(best) ? test : best);
        return best is { } found ? Of(model, first.Slice(found.First, 1), second.Slice(found.Second, 1)) : null;
    }

    /// <summary>For the SNP pair that the omnibus test chose; null for a row without one.</summary>
    public static SnpEffect? OfTags(WorkingModel model, in PairRow row) =>
        row.Tag1 < 0 ? null : Of(model, row.Tag1, row.Tag2);

    /// <summary>For two variants that vary among the trait's samples.</summary>
    public static SnpEffect Of(WorkingModel model, int first, int second) =>
        Of(model, SetOf(model.Cohort, first), SetOf(model.Cohort, second));

    /// <summary>For one SNP of each gene. Missing calls stand at the SNP's mean.</summary>
    public static SnpEffect Of(WorkingModel model, SnpSet first, SnpSet second)
    {
        using Scratch.Frame frame = Scratch.OfThread.Enter();
        Coefficient product = model.Regression.OfLast(Terms(model.Cohort, first, second, Scratch.OfThread));
        return new SnpEffect(first.Variants[0], second.Variants[0], product, model.HasCases);
    }

    /// <summary>Empty if the variant does not vary.</summary>
    public static SnpSet SetOf(AxesCohort cohort, int variant) => SnpSet.Of(cohort, [variant], Scratch.OfThread);

    /// <summary>Both SNPs' centred dosages and their product, one row each, in working memory.</summary>
    public Matrix Terms(AxesCohort cohort, Scratch work) =>
        Terms(cohort, SetOf(cohort, FirstVariant), SetOf(cohort, SecondVariant), work);

    public List<GenotypeMean> Means(WorkingModel model) =>
        GenotypeMean.Of(model.Cohort.Calls(FirstVariant), model.Cohort.Calls(SecondVariant), model.Values);

    private static Matrix Terms(AxesCohort cohort, SnpSet first, SnpSet second, Scratch work)
    {
        Matrix terms = work.Take(3, cohort.SampleCount);
        first.Decode(cohort, KernelKind.AlleleMatching, 0, 0, terms.SliceRows(0, 1), work);
        second.Decode(cohort, KernelKind.AlleleMatching, 0, 0, terms.SliceRows(1, 1), work);
        Vectors.Multiply(terms.Row(0), terms.Row(1), terms.Row(2));
        return terms;
    }
}
