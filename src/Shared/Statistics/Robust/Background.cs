using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>
/// The fixed effects of a trait's robust tests: the covariates, and the axes of its background genes.
/// </summary>
public sealed class Background
{
    /// <summary>
    /// An axis of which the fixed effects leave less than this share of the length adds no dimension.
    /// </summary>
    internal const double RankTolerance = 1e-7;

    private readonly Lazy<Matrix> _bySample;

    public Background(AxesCohort cohort, IReadOnlyList<GeneAxes> genes)
    {
        Matrix covariates = cohort.Cohort.Basis;
        var basis = new Matrix(covariates.Rows + genes.Sum(gene => gene.Count), cohort.SampleCount);
        covariates.CopyTo(basis.SliceRows(0, covariates.Rows));
        int rank = covariates.Rows;
        foreach (GeneAxes gene in genes)
        {
            rank = Append(basis, rank, gene);
        }

        Rows = basis.SliceRows(0, rank);
        _bySample = new(Transposed);
    }

    /// <summary>The intercept alone.</summary>
    public Background(int samples)
    {
        Rows = new Matrix(1, samples);
        Rows.Row(0).Fill(1 / Math.Sqrt(samples));
        _bySample = new(Transposed);
    }

    /// <summary>Another's fixed effects, and further terms, which are one row each.</summary>
    public Background(Background known, Matrix terms)
    {
        Matrix basis = Matrix.Stack(known.Rows, terms);
        Matrix added = basis.SliceRows(known.Rank, terms.Rows);
        GramSchmidt.RemoveFromEach(known.Rows, added);
        int rank = 0;
        for (int term = 0; term < terms.Rows; term++)
        {
            double length = Math.Sqrt(Vectors.SumOfSquares(terms.Row(term)));
            rank = GramSchmidt.Append(added, rank, added.Row(term), RankTolerance * length);
        }

        Rows = basis.SliceRows(0, known.Rank + rank);
        _bySample = new(Transposed);
    }

    private Background(Matrix orthonormal)
    {
        Rows = orthonormal;
        _bySample = new(Transposed);
    }

    /// <summary>An orthonormal basis B of them, one row a vector.</summary>
    public Matrix Rows { get; }

    /// <summary>The same, one row a sample. A scan of a quantitative trait never makes it.</summary>
    public Matrix BySample => _bySample.Value;

    public int Rank => Rows.Rows;

    public long Bytes => 16L * Rows.Rows * Rows.Columns;

    /// <summary>The same fixed effects among some of the samples.</summary>
    public Background Among(int[] samples)
    {
        Matrix within = Rows.PickColumns(samples);
        int rank = 0;
        for (int row = 0; row < within.Rows; row++)
        {
            rank = GramSchmidt.Append(within, rank, within.Row(row), RankTolerance);
        }

        return new Background(within.SliceRows(0, rank));
    }

    /// <summary>Replaces the values with what the fixed effects leave of them.</summary>
    public void Remove(Span<double> values)
    {
        double[] coordinates = new double[Rank];
        for (int pass = 0; pass < 2; pass++)
        {
            Array.Clear(coordinates);
            BySample.AddTransposedTimes(1, values, coordinates);
            for (int sample = 0; sample < values.Length; sample++)
            {
                values[sample] -= Vectors.Dot(BySample.Row(sample), coordinates);
            }
        }
    }

    /// <summary>Adds a gene's axes to the first rows of an orthonormal basis, and returns its new rank.</summary>
    internal static int Append(Matrix basis, int rank, GeneAxes gene)
    {
        for (int axis = 0; axis < gene.Count; axis++)
        {
            rank = GramSchmidt.Append(basis, rank, gene.Rows.Row(axis), RankTolerance * gene.Length(axis));
        }

        return rank;
    }

    private Matrix Transposed()
    {
        var bySample = new Matrix(Rows.Columns, Rank);
        Rows.TransposeTo(bySample);
        return bySample;
    }
}
