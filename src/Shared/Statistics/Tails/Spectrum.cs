namespace Spa3G.Shared.Statistics.Tails;

/// <summary>
/// The eigenvalues of a kernel on a residual space: those listed, then FlatCount times FlatValue, then zeros up to
/// the number of dimensions.
/// </summary>
public readonly ref struct Spectrum(ReadOnlySpan<double> values, int dimensions, double flatValue = 0, int flatCount = 0)
{
    public ReadOnlySpan<double> Values { get; } = values[..Math.Min(values.Length, dimensions)];

    public int Dimensions { get; } = dimensions;

    public double FlatValue { get; } = flatValue;

    public int FlatCount { get; } = flatCount;

    public int Zeros => Dimensions - Values.Length - FlatCount;
}
