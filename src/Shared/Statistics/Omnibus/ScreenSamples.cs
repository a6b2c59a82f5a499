using System.IO.Hashing;
using System.Runtime.InteropServices;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Omnibus;

/// <summary>
/// The samples that the first pass multiplies: those with the highest and the lowest residuals, as few as hold most of
/// the information. That is a third for a continuous trait, and for a rare disease the cases and four controls each.
/// </summary>
/// <param name="Scores">What stands for the residual, for every sample.</param>
/// <param name="Chosen">Ascending places in the sample set.</param>
/// <param name="Weights">
/// Their scores, centred among them. Weights that sum to zero cancel the correlation that linkage or ancestry gives
/// two genes, which cases alone would not.
/// </param>
public sealed record ScreenSamples(double[] Scores, int[] Chosen, double[] Weights)
{
    /// <summary>Of the scores' sum of squares.</summary>
    public const double Information = 0.8;

    /// <summary>Fewer would save no time.</summary>
    public const int Fewest = 1536;

    // In steps to a standard deviation. Residuals that differ by rounding alone must tie.
    private const double Resolution = 1 << 16;

    public static ScreenSamples Of(Study study, Trait trait, RobustResponse response)
    {
        int[] samples = study.SampleSets[trait.SampleSet].Samples;
        double steps = Resolution * Math.Sqrt(samples.Length);
        double[] rounded = Array.ConvertAll(response.Residual, value => Math.Round(value * steps));

        // Normal scores keep skew from doing harm, but would spread a tied trait's equal values into noise.
        double[] scores = Centred(trait.IsTied ? rounded : Ranks.InverseNormal(rounded));
        int[] order = [.. Enumerable.Range(0, scores.Length)];
        Array.Sort(Array.ConvertAll(order, sample => (scores[sample], Lot(sample))), order);

        (int lowest, int highest) = Extremes(Array.ConvertAll(order, sample => scores[sample]));
        int[] chosen = [.. order[..lowest], .. order[^highest..]];
        Array.Sort(chosen);
        return new ScreenSamples(scores, chosen, Centred(Array.ConvertAll(chosen, sample => scores[sample])));

        // Ties go by name, because files are often ordered by ancestry or batch.
        ulong Lot(int sample) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(study.SampleIds[samples[sample]].AsSpan()));
    }

    private static double[] Centred(double[] values)
    {
        double mean = Vectors.Sum(values) / values.Length;
        return Array.ConvertAll(values, value => value - mean);
    }

    // Takes from whichever end adds more to the sum of squares about the mean of those taken.
    private static (int Lowest, int Highest) Extremes(double[] sorted)
    {
        double wanted = Information * Vectors.SumOfSquares(sorted);
        int lowest = 0;
        int highest = 0;
        double mean = 0;
        double squares = 0;
        for (int taken = 1; taken <= sorted.Length && (taken <= Fewest || squares < wanted); taken++)
        {
            bool fromBelow = Math.Abs(sorted[lowest] - mean) > Math.Abs(sorted[^(highest + 1)] - mean);
            double value = fromBelow ? sorted[lowest++] : sorted[^++highest];
            double change = value - mean;
            mean += change / taken;
            squares += change * (value - mean);
        }

        return (lowest, highest);
    }
}
