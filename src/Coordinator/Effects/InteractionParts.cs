using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Effects;

/// <param name="Name">The first SNP's term and then the second's, as in "additive x dominance".</param>
internal sealed record InteractionPart(string Name, Coefficient Effect);

/// <summary>
/// Splits two SNPs' interaction into the products of their additive terms (the allele counts) and dominance terms
/// (1 for a heterozygote). Each term is centred, and all are fitted together.
/// </summary>
internal static class InteractionParts
{
    private static readonly string[] Names =
    [
        "additive x additive",
        "additive x dominance",
        "dominance x additive",
        "dominance x dominance",
    ];

    /// <summary>
    /// A part that the genotypes cannot show has no coefficient, as dominance has none in inbred lines. Where rare
    /// genotypes separate the cases, one SNP's dominance terms are left out, and then both's.
    /// </summary>
    public static InteractionPart[] Of(WorkingModel model, SnpEffect snps)
    {
        double[]?[] first = TermsOf(model.Cohort, snps.FirstVariant);
        double[]?[] second = TermsOf(model.Cohort, snps.SecondVariant);
        return Fit(model, first, second)
            ?? Fit(model, first, [second[0], null])
            ?? Fit(model, [first[0], null], second)
            ?? Fit(model, [first[0], null], [second[0], null])
            ?? [.. Names.Select(name => new InteractionPart(name, Coefficient.None))];
    }

    // Null unless every product that adds to the others has a coefficient.
    private static InteractionPart[]? Fit(WorkingModel model, double[]?[] first, double[]?[] second)
    {
        double[][] mains = [.. first.Concat(second).OfType<double[]>()];
        List<double[]?> products = [];
        foreach ((double[]? x, double[]? y) in first.SelectMany(_ => second, (x, y) => (x, y)))
        {
            double[]? product = x is null || y is null ? null : [.. x.Zip(y, (one, other) => one * other)];
            bool isNew = product is not null && AddsTo([.. mains, .. products.OfType<double[]>()], product);
            products.Add(isNew ? product : null);
        }

        InteractionPart[] parts = [.. Names.Zip(products, (name, product) => new InteractionPart(name, Of(product)))];
        return parts.Count(part => part.Effect.Exists) == products.Count(product => product is not null) ? parts : null;

        Coefficient Of(double[]? product)
        {
            IEnumerable<double[]> others = products.OfType<double[]>().Where(other => other != product);
            return product is null ? Coefficient.None : model.Regression.OfLast(Rows([.. mains, .. others, product]));
        }
    }

    // The additive term, and the dominance term unless the SNP has just two genotypes.
    private static double[]?[] TermsOf(AxesCohort cohort, int variant)
    {
        double[] calls = cohort.Calls(variant);
        double[] additive = Centred(calls);
        double[] dominance = Centred(Array.ConvertAll(calls, dosage => 1 - Math.Abs(dosage - 1)));
        return [additive, AddsTo([additive], dominance) ? dominance : null];
    }

    private static double[] Centred(double[] values)
    {
        double mean = values.Where(double.IsFinite).Average();
        return Array.ConvertAll(values, value => double.IsNaN(value) ? 0 : value - mean);
    }

    // Beside them and an intercept.
    private static bool AddsTo(double[][] terms, double[] term)
    {
        Matrix basis = Rows([Array.ConvertAll(term, _ => 1.0), .. terms, term]);
        int rank = 0;
        for (int row = 0; row < basis.Rows - 1; row++)
        {
            rank = Regression.Append(basis, rank, basis.Row(row));
        }

        return Regression.Append(basis, rank, term) > rank;
    }

    private static Matrix Rows(double[][] terms) =>
        new([.. terms.SelectMany(term => term)], terms.Length, terms[0].Length);
}
