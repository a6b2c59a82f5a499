using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>An orthonormal basis X of the fixed effects of a <see cref="LogisticFit"/>, one column a vector.</summary>
public interface ILogisticDesign
{
    int Rank { get; }

    /// <summary>coordinates = X' values.</summary>
    void Project(ReadOnlySpan<double> values, Span<double> coordinates, Scratch work);

    /// <summary>values = X coordinates.</summary>
    void Combine(ReadOnlySpan<double> coordinates, Span<double> values, Scratch work);

    /// <summary>The lower triangle of X' diag(factors)^2 X, in working memory.</summary>
    Matrix Gram(ReadOnlySpan<double> factors, Scratch work);
}

/// <summary>A basis that is written out, one row a sample.</summary>
public sealed class DenseDesign(Matrix bySample) : ILogisticDesign
{
    public int Rank => bySample.Columns;

    public void Project(ReadOnlySpan<double> values, Span<double> coordinates, Scratch work)
    {
        coordinates.Clear();
        bySample.AddTransposedTimes(1, values, coordinates);
    }

    public void Combine(ReadOnlySpan<double> coordinates, Span<double> values, Scratch work) =>
        bySample.Times(coordinates, values);

    public Matrix Gram(ReadOnlySpan<double> factors, Scratch work) =>
        Grams.Lower(bySample, factors, BuiltinLinearAlgebra.Best, work);
}
