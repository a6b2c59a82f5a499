using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>
/// What further fixed effects leave of a gene's axes at unit length, known by its Gram matrix and a trait's scores.
/// </summary>
internal sealed class AdjustedAxes
{
    // A direction of which less than this share of the variance is left does not count.
    private const double LeastNewVariance = 1e-8;

    private readonly Matrix _gram;
    private readonly double[] _scores;

    /// <summary>After the cohort's SNPs of --condition.</summary>
    public AdjustedAxes(AxesCohort cohort, GeneAxes axes, TraitResidual trait)
    {
        _gram = new Matrix(axes.Count, axes.Count);
        _scores = new double[axes.Count];
        Cosines(axes, trait.Values, _scores);
        for (int axis = 0; axis < axes.Count; axis++)
        {
            Cosines(axes, axes.Rows.Row(axis), _gram.Row(axis));
            Vectors.Scale(1 / axes.Length(axis), _gram.Row(axis), _gram.Row(axis));
        }

        Remove(axes, cohort.Conditions, fitted: new double[cohort.Conditions.Rows]);
    }

    /// <param name="added">Orthonormal rows, which are orthogonal to all that was removed before.</param>
    /// <param name="fitted">The trait's coordinates in them.</param>
    public void Remove(GeneAxes axes, Matrix added, double[] fitted)
    {
        double[] cosines = new double[axes.Count];
        for (int row = 0; row < added.Rows; row++)
        {
            Cosines(axes, added.Row(row), cosines);
            Vectors.AddScaled(-fitted[row], cosines, _scores);
            for (int axis = 0; axis < axes.Count; axis++)
            {
                Vectors.AddScaled(-cosines[axis], cosines, _gram.Row(axis));
            }
        }
    }

    /// <summary>The share of the trait's variance after the covariates, and the dimensions that explain it.</summary>
    public (double Share, int Dimensions) Explained() => Grams.InverseForm(_gram, _scores, LeastNewVariance);

    private static void Cosines(GeneAxes axes, ReadOnlySpan<double> vector, Span<double> cosines)
    {
        for (int axis = 0; axis < axes.Count; axis++)
        {
            cosines[axis] = Vectors.Dot(axes.Rows.Row(axis), vector) / axes.Length(axis);
        }
    }
}
