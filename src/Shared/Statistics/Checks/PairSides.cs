using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Shared.Statistics.Checks;

/// <summary>
/// What carries a pair's interaction in each gene: its best tag, and its side of the scores' leading singular pair.
/// </summary>
/// <param name="Rows">Those two of the first gene and then of the second, at the variance 1.</param>
/// <param name="Variants">The two tags' places in the study.</param>
internal sealed record PairSides(Matrix Rows, int[] Variants)
{
    /// <summary>The rows of one gene.</summary>
    public const int Each = 2;

    /// <summary>The product of the tags, and that of the singular pair.</summary>
    public Matrix Products
    {
        get
        {
            var products = new Matrix(Each, Rows.Columns);
            for (int row = 0; row < Each; row++)
            {
                Vectors.Multiply(Rows.Row(row), Rows.Row(Each + row), products.Row(row));
            }

            return products;
        }
    }

    /// <param name="residual">After the background and both genes.</param>
    public static PairSides Of(CohortAxes axes, int gene1, int gene2, double[] residual)
    {
        var first = new TagSnps(axes.Cohort, axes.TagsOf(gene1));
        var second = new TagSnps(axes.Cohort, axes.TagsOf(gene2));
        (int tag1, int tag2) = BestTags.Find(first, second, residual, Scratch.OfThread);
        Matrix rows = RowsOf((axes[gene1].Rows, first, tag1), (axes[gene2].Rows, second, tag2), residual);
        return new PairSides(rows, [first.VariantOf(tag1), second.VariantOf(tag2)]);
    }

    /// <summary><see cref="Rows"/>, for any two sides whose best tags are known.</summary>
    public static Matrix RowsOf(
        (Matrix Axes, ITags Tags, int Best) first,
        (Matrix Axes, ITags Tags, int Best) second,
        ReadOnlySpan<double> residual
    )
    {
        Scratch work = Scratch.OfThread;
        using Scratch.Frame frame = work.Enter();
        var rows = new Matrix(2 * Each, residual.Length);
        first.Tags.Decode(first.Best, firstSample: 0, rows.SliceRows(0, 1), work);
        second.Tags.Decode(second.Best, firstSample: 0, rows.SliceRows(Each, 1), work);
        Matrix scores = ScreenTest.Scores(first.Axes, second.Axes, residual, work);
        OtherScale.AddSingularSides(scores, first.Axes, second.Axes, rows.Row(1), rows.Row(Each + 1), work);
        for (int row = 0; row < rows.Rows; row++)
        {
            Vectors.Standardize(rows.Row(row));
        }

        return rows;
    }
}
