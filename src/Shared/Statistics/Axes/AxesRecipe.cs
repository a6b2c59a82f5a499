using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>
/// A gene's axes over a cohort's samples, one row each. They are orthogonal to each other and to the covariates.
/// </summary>
/// <param name="Weights">The axes' mean squares, falling from 1.</param>
public sealed record GeneAxes(Matrix Rows, double[] Weights, SnpSet Snps)
{
    /// <inheritdoc cref="AxesRecipe.Tags"/>
    public TagSet? Tags { get; init; }

    public int Count => Weights.Length;

    public long Bytes => 8L * Rows.Rows * Rows.Columns + 20L * Snps.Count + (Tags?.Bytes ?? 0) + 200;

    public double Length(int axis) => Math.Sqrt(Weights[axis] * Rows.Columns);
}

/// <summary>
/// A gene's axes as Loadings times its codes, less Absorbed times the covariates' basis. It is small, whatever the
/// number of samples.
/// </summary>
/// <param name="Loadings">One row an axis, one column a code.</param>
/// <param name="Absorbed">One row an axis, one column a fixed effect.</param>
public sealed record AxesRecipe(SnpSet Snps, double[] Weights, Matrix Loadings, Matrix Absorbed)
{
    /// <summary>Null for a gene without axes, and where the tags were not asked for.</summary>
    public TagSet? Tags { get; init; }

    public long Bytes => 8L * (Loadings.Storage.Length + Absorbed.Storage.Length) + 20L * Snps.Count + 300;

    /// <summary>The most that the covariates explain of any SNP. It is not stored, so it may be unknown.</summary>
    public double? AbsorbedShare { get; init; }

    /// <summary>
    /// A code's correlation with an axis is its loading times this, but for a factor that all its axes share: the axes
    /// are eigenvectors, so the covariance is the loading times the axis's variance.
    /// </summary>
    public double CorrelationPerLoading(int axis) => Math.Pow(Weights[axis], 1 / AxesSearch.WeightPower - 0.5);

    public GeneAxes Expand(AxesCohort cohort, Scratch work) =>
        Expand(cohort, new Matrix(Weights.Length, cohort.SampleCount), work);

    /// <summary>The same in working memory.</summary>
    public GeneAxes ExpandIn(AxesCohort cohort, Scratch work) =>
        Expand(cohort, work.Take(Weights.Length, cohort.SampleCount), work);

    /// <summary>The same into rows that the caller has, whatever they hold.</summary>
    public GeneAxes Expand(AxesCohort cohort, Matrix rows, Scratch work)
    {
        if (Weights.Length > 0)
        {
            int quick = QuickSamples(cohort);
            FillQuickly(cohort, cohort.Set.Samples.AsSpan(0, quick), rows, work);
            FillRest(cohort, rows.SliceColumns(quick, rows.Columns - quick), work);
            cohort.Cohort.Algebra.MultiplyAdd(-1, Absorbed, transposeA: false, cohort.Covariates, rows);
        }

        return new GeneAxes(rows, Weights, Snps) { Tags = Tags };
    }

    /// <summary>The same values at some samples alone, in working memory.</summary>
    public GeneAxes ExpandAt(ChosenSamples chosen, Scratch work)
    {
        AxesCohort cohort = chosen.Cohort;
        Matrix rows = work.Take(Weights.Length, chosen.Places.Length);
        if (Weights.Length > 0)
        {
            using Scratch.Frame frame = work.Enter();
            int quick = QuickSamples(cohort);
            FillQuickly(cohort, chosen.InStudy.AsSpan(0, chosen.CountBefore(quick)), rows, work);
            Matrix rest = work.Take(Weights.Length, cohort.SampleCount - quick);
            FillRest(cohort, rest, work);
            chosen.Pick(rest, quick, rows);
            cohort.Cohort.Algebra.MultiplyAdd(-1, Absorbed, transposeA: false, chosen.Covariates, rows);
        }

        return new GeneAxes(rows, Weights, Snps) { Tags = Tags };
    }

    // A last, short patch may take the product's route for small matrices, which rounds otherwise.
    private int QuickSamples(AxesCohort cohort) =>
        CallExpansion.Serves(SimdWidths.Best, cohort.Study, Snps)
            ? cohort.SampleCount - cohort.SampleCount % SnpSet.PatchSamples
            : 0;

    private void FillQuickly(AxesCohort cohort, ReadOnlySpan<int> samples, Matrix rows, Scratch work) =>
        CallExpansion.Fill(SimdWidths.Best, cohort.Study.Genotypes, samples, Snps, Loadings, rows, work);

    // Loadings times the decoded codes of the cohort's last samples.
    private void FillRest(AxesCohort cohort, Matrix rest, Scratch work)
    {
        int first = cohort.SampleCount - rest.Columns;
        rest.Clear();
        Snps.ForEachPatch(cohort, cohort.Study.Kernel, work, AddPatch, first);

        void AddPatch(int code, int sample, Matrix patch) =>
            cohort.Cohort.Algebra.MultiplyAdd(
                1,
                Loadings.SliceColumns(code, patch.Rows),
                transposeA: false,
                patch,
                rest.SliceColumns(sample - first, patch.Columns)
            );
    }
}
