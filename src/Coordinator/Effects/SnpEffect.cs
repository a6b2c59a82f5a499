using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Effects;

/// <summary>The regression of a trait on two SNPs and their product, under its <see cref="WorkingModel"/>.</summary>
/// <param name="Effect">
/// The product's coefficient: in the trait's unit, or for cases a log odds ratio. NaN if it is unbounded.
/// </param>
internal sealed record SnpEffect(
    int FirstVariant,
    int SecondVariant,
    double Effect,
    double StandardError,
    bool IsLogOdds
)
{
    // Past this standard error of a log odds ratio, the fit has separated the cases.
    private const double LargestLogOddsError = 100;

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
        row.Tag1 < 0
            ? null
            : Of(
                model,
                SnpSet.Of(model.Cohort, [row.Tag1], Scratch.OfThread),
                SnpSet.Of(model.Cohort, [row.Tag2], Scratch.OfThread)
            );

    /// <summary>For one SNP of each gene. Missing calls stand at the SNP's mean.</summary>
    public static SnpEffect Of(WorkingModel model, SnpSet first, SnpSet second)
    {
        Scratch work = Scratch.OfThread;
        using Scratch.Frame frame = work.Enter();
        Matrix known = model.Basis;
        Matrix terms = work.Take(3, known.Columns);
        first.Decode(model.Cohort, KernelKind.AlleleMatching, 0, 0, terms.SliceRows(0, 1), work);
        second.Decode(model.Cohort, KernelKind.AlleleMatching, 0, 0, terms.SliceRows(1, 1), work);
        Vectors.Multiply(terms.Row(0), terms.Row(1), terms.Row(2));

        Matrix basis = work.Take(known.Rows + 3, known.Columns);
        known.CopyTo(basis.SliceRows(0, known.Rows));
        int rank = Append(basis, known.Rows, terms.Row(0));
        rank = Append(basis, rank, terms.Row(1));
        bool addsSomething = Append(basis, rank, terms.Row(2)) > rank;
        var effect = new SnpEffect(first.Variants[0], second.Variants[0], double.NaN, double.NaN, model.HasCases);
        if (!addsSomething)
        {
            return effect;
        }

        // The last basis vector is what the other terms leave of the product, so it alone carries its coefficient.
        basis = basis.SliceRows(0, rank + 1);
        double length = Vectors.Dot(basis.Row(rank), terms.Row(2));
        (double coefficient, double error) = model.HasCases
            ? FitCases(model, basis, work)
            : FitQuantities(model, basis, work);
        bool bounded = double.IsFinite(error) && !(model.HasCases && error / length > LargestLogOddsError);
        return bounded ? effect with { Effect = coefficient / length, StandardError = error / length } : effect;
    }

    public List<GenotypeMean> Means(WorkingModel model) =>
        GenotypeMean.Of(model.Cohort.Calls(FirstVariant), model.Cohort.Calls(SecondVariant), model.Values);

    private static int Append(Matrix basis, int rank, ReadOnlySpan<double> term) =>
        GramSchmidt.Append(basis, rank, term, 1e-7 * Math.Sqrt(Vectors.SumOfSquares(term)));

    private static (double Coefficient, double Error) FitQuantities(WorkingModel model, Matrix basis, Scratch work)
    {
        Span<double> residual = work.Take(basis.Columns);
        model.Residual.CopyTo(residual);

        // Under kinship the residual is V^-1 y, and this scale also undoes the average shrinkage of an effect in it.
        double scale = Vectors.Dot(model.Residual, model.Values);
        double coefficient = Vectors.Dot(basis.Row(basis.Rows - 1), residual);
        double error = GramSchmidt.Remove(basis, residual) / Math.Sqrt(basis.Columns - basis.Rows);
        return (scale * coefficient, scale * error);
    }

    private static (double Coefficient, double Error) FitCases(WorkingModel model, Matrix basis, Scratch work)
    {
        var fit = new LogisticFit(new DenseDesign(work.Transpose(basis)), model.Values, model.LogOdds, work);
        Matrix lastColumn = fit.InverseRoot.SliceColumns(basis.Rows - 1, 1);
        double error = fit.InverseRoot.Rows == basis.Rows ? Math.Sqrt(lastColumn.Inner(lastColumn)) : double.NaN;
        ReadOnlySpan<double> last = basis.Row(basis.Rows - 1);
        return (Vectors.Dot(last, fit.LogOdds) - Vectors.Dot(last, model.LogOdds), error);
    }
}
