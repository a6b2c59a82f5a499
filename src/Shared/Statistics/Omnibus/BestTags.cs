using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Omnibus;

/// <summary>Finds the pair of tags whose product has the largest score against a residual.</summary>
internal static class BestTags
{
    // Scores this close count as equal, and the first pair stands.
    private const double Tie = 1e-6;
    private const int SliceTags = 256;

    public static (int First, int Second) Find(ITags first, ITags second, ReadOnlySpan<double> residual, Scratch work)
    {
        if (first.Count == 1 && second.Count == 1)
        {
            return (0, 0);
        }

        // The first pair near the largest score is one that beat all before it.
        List<(int First, int Second, double Score)> records = [];
        for (int start = 0; start < first.Count; start += SliceTags)
        {
            using Scratch.Frame frame = work.Enter();
            Matrix scores = work.Zeros(Math.Min(SliceTags, first.Count - start), second.Count);
            AddScores(first, start, second, residual, scores, work);
            for (int row = 0; row < scores.Rows; row++)
            {
                for (int column = 0; column < scores.Columns; column++)
                {
                    double score = Math.Abs(scores[row, column]);
                    if (records.Count == 0 || score > records[^1].Score)
                    {
                        records.Add((start + row, column, score));
                    }
                }
            }
        }

        var best = records.Find(record => record.Score >= records[^1].Score * (1 - Tie));
        return (best.First, best.Second);
    }

    private static void AddScores(
        ITags first,
        int firstTag,
        ITags second,
        ReadOnlySpan<double> residual,
        Matrix scores,
        Scratch work
    )
    {
        for (int sample = 0; sample < residual.Length; sample += RowProducts.Stretch)
        {
            using Scratch.Frame frame = work.Enter();
            int samples = Math.Min(RowProducts.Stretch, residual.Length - sample);
            Matrix left = work.Take(scores.Rows, samples);
            Matrix right = work.Take(scores.Columns, samples);
            first.Decode(firstTag, sample, left, work);
            second.Decode(0, sample, right, work);
            RowProducts.Weigh(left, residual[sample..], left);
            RowProducts.Best.Add(left, right, scores);
        }
    }
}
