namespace Spa3G.Coordinator.Effects;

/// <summary>
/// What the p-value of one SNP pair must reach, given that it was chosen as the best of its two genes'.
/// </summary>
internal static class SnpThreshold
{
    /// <summary>0.05 over all pairs of 1.6 million SNPs, for a discovery whose own threshold is not known.</summary>
    public const double OfAGenome = 3.9e-14;

    /// <param name="tagPairs">
    /// Those of the omnibus test, which shares the threshold with its other test; else below 1.
    /// </param>
    /// <param name="snpPairs">All of the two genes'.</param>
    public static double Of(double genePairThreshold, double tagPairs, double snpPairs) =>
        genePairThreshold
        / (
            tagPairs > 1 ? 2 * tagPairs
            : tagPairs == 1 ? 1
            : snpPairs
        );
}
