using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Omnibus;

namespace Spa3G.Shared.Statistics.Partners;

/// <summary>An exposure or a polygenic score, which stands where the omnibus test has a second gene.</summary>
public sealed class Partner : ITags
{
    private readonly Matrix _tags;

    /// <param name="values">One row that varies, or the indicators of a category's levels but one.</param>
    public Partner(Matrix values)
    {
        Values = values;
        _tags = values.Clone();
        var basis = new Matrix(values.Rows, values.Columns);
        for (int row = 0; row < values.Rows; row++)
        {
            Vectors.Standardize(_tags.Row(row));
            GramSchmidt.Append(basis, row, _tags.Row(row), leastLength: 0);
        }

        Vectors.Scale(Math.Sqrt(values.Columns), basis.Storage, basis.Storage);
        Axes = new GeneAxes(basis, [.. Enumerable.Repeat(1.0, Count)], new SnpSet([], [], []));
    }

    /// <summary>In the unit that its effects have.</summary>
    public Matrix Values { get; }

    public GeneAxes Axes { get; }

    public int Count => Values.Rows;

    /// <summary>
    /// The fixed effects that it brings: its square, and its products with the covariates, without which a confounder's
    /// interaction would pose as a gene's.
    /// </summary>
    /// <param name="covariates">With the intercept, one row each.</param>
    public Matrix Terms(Matrix covariates)
    {
        int each = covariates.Rows + 1;
        var terms = new Matrix(Count * each, Values.Columns);
        for (int tag = 0; tag < Count; tag++)
        {
            RowProducts.Weigh(covariates, _tags.Row(tag), terms.SliceRows(tag * each, covariates.Rows));
            Vectors.Multiply(_tags.Row(tag), _tags.Row(tag), terms.Row(tag * each + covariates.Rows));
        }

        return terms;
    }

    public void Decode(int firstTag, int firstSample, Matrix target, Scratch work) =>
        _tags.Slice(firstTag, firstSample, target.Rows, target.Columns).CopyTo(target);

    public void DecodeVariable(int tag, Matrix target, Scratch work) => Decode(tag, firstSample: 0, target, work);
}
