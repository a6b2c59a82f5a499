using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Statistics.Axes;

namespace Spa3G.Worker.Omnibus;

/// <summary>
/// The scores of all pairs of two genes' tags over all samples, multiplied in 16-bit integers. The covariates' basis is
/// multiplied beside the codes, and taken out of the sums afterwards. For one thread.
/// </summary>
internal sealed class TagProducts(SimdWidth width)
{
    private const int SliceTags = 192;

    private readonly IntegerRows<short> _left = new();
    private readonly IntegerRows<short> _right = new();
    private readonly IntegerProducts _products = new(width);
    private readonly Scratch _work = new();

    /// <summary>The largest squared z.</summary>
    /// <param name="firstSpreads">See <see cref="TagDirections.Spreads"/>.</param>
    public double LargestSquare(
        RoundedScores scores,
        TagSet first,
        float[] firstSpreads,
        TagSet second,
        float[] secondSpreads
    )
    {
        double largest = 0;
        for (int row = 0; row < first.Count; row += SliceTags)
        {
            for (int column = 0; column < second.Count; column += SliceTags)
            {
                using Scratch.Frame frame = _work.Enter();
                Slice rows = SliceOf(scores, first, firstSpreads, row);
                Slice columns = SliceOf(scores, second, secondSpreads, column);
                largest = Math.Max(largest, LargestScore(rows, columns, Multiply(scores, rows.Levels, columns.Levels)));
            }
        }

        return scores.WeightSquares > 0 ? largest * largest / scores.WeightSquares : 0;
    }

    private Slice SliceOf(RoundedScores scores, TagSet tags, float[] spreads, int start)
    {
        int count = Math.Min(SliceTags, tags.Count - start);
        var slice = new Slice(new TagLevels[count], _work.Take(count, scores.Basis.Length), new double[count]);
        for (int row = 0; row < count; row++)
        {
            int tag = start + row;
            slice.Levels[row] = new TagLevels(scores.Cohort.Study, tags, tag);
            slice.Scales[row] = tags.Scales[tag] / (TagLevels.PerUnit * spreads[tag]);
            Span<double> absorbed = slice.Absorbed.Row(row);
            Vectors.Scale(TagLevels.PerUnit, tags.Coordinates.Row(tag), absorbed);

            // The first row of the basis is the intercept.
            absorbed[0] += slice.Levels[row].Centre / scores.Cohort.Covariates[0, 0];
            Vectors.Multiply(absorbed, scores.BasisSteps, absorbed);
        }

        return slice;
    }

    // [levels; basis] diag(weights) [levels; basis]'.
    private Matrix Multiply(RoundedScores scores, TagLevels[] rows, TagLevels[] columns)
    {
        Matrix sums = _work.Zeros(rows.Length + scores.Basis.Length, columns.Length + scores.Basis.Length);
        int[] samples = scores.Cohort.Set.Samples;
        for (int start = samples[0] & -4; start <= samples[^1]; start += RoundedScores.ChunkSamples)
        {
            int count = Math.Min(RoundedScores.ChunkSamples, samples[^1] + 1 - start);
            Fill(scores, _left, rows, start, count, weighted: true);
            Fill(scores, _right, columns, start, count, weighted: false);
            _products.Multiply(_left, _right, 0, _right.Count);
            for (int row = 0; row < sums.Rows; row++)
            {
                ReadOnlySpan<int> products = _products.Row(row);
                Span<double> target = sums.Row(row);
                for (int column = 0; column < target.Length; column++)
                {
                    target[column] += products[column];
                }
            }
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(
        RoundedScores scores,
        IntegerRows<short> side,
        TagLevels[] tags,
        int firstSample,
        int samples,
        bool weighted
    )
    {
        side.Resize(tags.Length + scores.Basis.Length, samples);
        ReadOnlySpan<Vector256<short>> weights = MemoryMarshal.Cast<short, Vector256<short>>(
            scores.Weights.AsSpan(firstSample, side.Length)
        );
        for (int row = 0; row < side.Count; row++)
        {
            if (row < tags.Length)
            {
                tags[row].Fill(firstSample, side.Row(row), _work);
            }
            else
            {
                scores.Basis[row - tags.Length].AsSpan(firstSample, side.Length).CopyTo(side.Row(row));
            }

            Span<Vector256<short>> entries = weighted ? MemoryMarshal.Cast<short, Vector256<short>>(side.Row(row)) : [];
            for (int i = 0; i < entries.Length; i++)
            {
                entries[i] *= weights[i];
            }
        }
    }

    // [I, -A1] sums [I, -A2]', each tag at the variance 1.
    private static double LargestScore(Slice rows, Slice columns, Matrix sums)
    {
        int tags = columns.Levels.Length;
        Matrix ofBasis = sums.SliceRows(rows.Levels.Length, rows.Absorbed.Columns);
        double largest = 0;
        for (int row = 0; row < rows.Levels.Length; row++)
        {
            Span<double> adjusted = sums.Row(row);
            ofBasis.AddTransposedTimes(-1, rows.Absorbed.Row(row), adjusted);
            for (int column = 0; column < tags; column++)
            {
                double score = adjusted[column] - Vectors.Dot(columns.Absorbed.Row(column), adjusted[tags..]);
                largest = double.MaxNative(largest, Math.Abs(score) * rows.Scales[row] * columns.Scales[column]);
            }
        }

        return largest;
    }

    /// <summary>A tag is (its levels - Absorbed times the rounded basis) * Scale.</summary>
    private sealed record Slice(TagLevels[] Levels, Matrix Absorbed, double[] Scales);
}
