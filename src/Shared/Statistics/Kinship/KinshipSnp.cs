using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Kinship;

/// <summary>A SNP of <see cref="PackedKinship"/>.</summary>
/// <param name="Mean">Of its calls in the sample set, among which it varies.</param>
/// <param name="Rounded">The nearest hard calls; null where the study's own serve.</param>
public sealed record KinshipSnp(int Variant, double Mean, byte[]? Rounded = null)
{
    /// <summary>
    /// One over the standard deviation that Hardy and Weinberg's law gives a SNP of this mean dosage.
    /// </summary>
    public static double ScaleOf(double mean) => 1 / Math.Sqrt(mean * (1 - mean / 2));

    /// <summary>
    /// Whether one sample has nearly all copies of the minor allele, which then relates it to no other.
    /// </summary>
    /// <param name="spread">The length of the centred dosages.</param>
    public static bool IsSingleton(double mean, double spread, int samples)
    {
        double minorMean = Math.Min(mean, 2 - mean);
        double copies = samples * minorMean;
        double squares = spread * spread + copies * minorMean;

        // The ratio is the number of carriers, where all have the same dosage.
        return copies * copies / squares < 1.5;
    }

    /// <summary>A missing call stands for the mean.</summary>
    internal float Standardized(int code) =>
        code == HardCall.Missing ? 0 : (float)((HardCall.DosageOf(code) - Mean) * ScaleOf(Mean));
}
