using System.Runtime.CompilerServices;
using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>One SNP of <see cref="CallPlanes"/>.</summary>
/// <param name="absent">Empty if no call is missing.</param>
/// <param name="mean">That of x over the calls.</param>
internal readonly ref struct SnpPlanes(
    ReadOnlySpan<ulong> nonZero,
    ReadOnlySpan<ulong> negative,
    ReadOnlySpan<ulong> absent,
    double mean
)
{
    private readonly ReadOnlySpan<ulong> _nonZero = nonZero;
    private readonly ReadOnlySpan<ulong> _negative = negative;
    private readonly ReadOnlySpan<ulong> _absent = absent;
    private readonly double _mean = mean;

    /// <summary>The product of two SNPs' centred dosages, with missing calls at the mean.</summary>
    /// <param name="product">That of their x, which <see cref="CallPlanes.AddProducts"/> counts.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double CentredProduct(in SnpPlanes other, double product, int samples)
    {
        if (!other._absent.IsEmpty)
        {
            product += other._mean * SumWhere(other._absent);
        }

        if (!_absent.IsEmpty)
        {
            product += _mean * other.SumWhere(_absent);
            product += _mean * other._mean * BitCounts.Both(other._absent, _absent);
        }

        return product - samples * _mean * other._mean;
    }

    private long SumWhere(ReadOnlySpan<ulong> samples) =>
        BitCounts.Both(_nonZero, samples) - 2 * BitCounts.Both(_negative, samples);
}
