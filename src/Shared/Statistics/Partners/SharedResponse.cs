using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Shared.Statistics.Partners;

/// <summary>
/// Relatives share their response to a partner, which the trait's own mixed model does not absorb. So the partner times
/// the residual is taken for a trait, and the genes are tested against it in a mixed model of its own.
/// </summary>
/// <param name="whitened">
/// One row for each of the partner's axes: P times that response, scaled so that a column of variance 1 has a score of
/// variance 1.
/// </param>
public sealed class SharedResponse(Matrix whitened)
{
    private const int TagsAtOnce = 16;

    internal Matrix Whitened => whitened;

    /// <summary>The axes' p, and that combined with the best tag's as the omnibus test combines them.</summary>
    public (double Axes, double Combined) LogP(GeneAxes gene, ITags tags)
    {
        Matrix scores = Grams.OfRows(gene.Rows, whitened);
        double[] spectrum = [.. Enumerable.Repeat(gene.Weights, whitened.Rows).SelectMany(weights => weights)];
        return LogP(spectrum, scores.Inner(scores), LargestSquare(tags), (long)tags.Count * whitened.Rows);
    }

    /// <summary>The same from the axes' statistic, and the largest chi-square among some choices of a tag.</summary>
    internal static (double Axes, double Combined) LogP(
        double[] spectrum,
        double statistic,
        double largestSquare,
        long choices
    )
    {
        double axes = MixtureTail.LogP(spectrum, statistic);
        return (axes, OmnibusScores.Combined(axes, ChiSquare.LogTail(largestSquare, 1) + Math.Log(choices), choices));
    }

    private double LargestSquare(ITags tags)
    {
        Scratch work = Scratch.OfThread;
        double largest = 0;
        for (int first = 0; first < tags.Count; first += TagsAtOnce)
        {
            using Scratch.Frame frame = work.Enter();
            Matrix columns = work.Take(Math.Min(TagsAtOnce, tags.Count - first), whitened.Columns);
            tags.Decode(first, firstSample: 0, columns, work);
            foreach (double score in Grams.OfRows(columns, whitened).Storage)
            {
                largest = Math.Max(largest, score * score);
            }
        }

        return largest;
    }
}
