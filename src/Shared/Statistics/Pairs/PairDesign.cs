using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Pairs;

/// <summary>
/// A pair's features W = [Z1, Z2, products], one row a cell. The products have the Gram kernel G1 o G2; a design of
/// the main effects alone has none.
/// </summary>
internal abstract class PairDesign
{
    public int Width { get; protected set; }

    /// <summary>gram = W' diag(weights) W.</summary>
    public abstract void Gram(ReadOnlySpan<double> weights, Matrix gram);

    /// <summary>result = W' values.</summary>
    public abstract void Project(ReadOnlySpan<double> values, Span<double> result);

    /// <summary>values = W coefficients.</summary>
    public abstract void Apply(ReadOnlySpan<double> coefficients, Span<double> values);

    /// <summary>values = the diagonal of W S W'.</summary>
    public abstract void QuadraticForms(Matrix symmetric, Span<double> values);
}
