using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;

namespace Spa3G.Worker.Omnibus;

internal readonly record struct TagScore(int First, int Second, double Square);

/// <summary>
/// The scores of pairs of two genes' tags over all samples, multiplied in 16-bit integers. The covariates' basis is
/// multiplied beside the codes, and taken out of the sums afterwards. For one thread.
/// </summary>
internal sealed class TagProducts(SimdWidth width)
{
    private const int SliceTags = 192;

    // Covariates that explain less of every tag than this are left in.
    private const double NegligibleShare = 0.01;

    private readonly IntegerRows<short> _left = new();
    private readonly IntegerRows<short> _right = new();
    private readonly IntegerProducts _products = new(width);
    private readonly Scratch _work = new();

    /// <summary>The pair of the tried tags that has the largest squared z.</summary>
    public TagScore Best(RoundedScores scores, PassingGene first, PassingGene second)
    {
        bool adjusts = IsAdjusted(scores, first) || IsAdjusted(scores, second);
        int basis = adjusts ? scores.Basis.Length : 1;
        TagScore best = default;
        foreach (int[] ofFirst in first.Tried.Chunk(SliceTags))
        {
            foreach (int[] ofSecond in second.Tried.Chunk(SliceTags))
            {
                using Scratch.Frame frame = _work.Enter();
                Slice rows = SliceOf(scores, first, ofFirst, basis);
                Slice columns = SliceOf(scores, second, ofSecond, basis);
                best = Better(best, rows, columns, Multiply(scores, rows.Levels, columns.Levels, basis));
            }
        }

        return best with
        {
            Square = scores.WeightSquares > 0 ? best.Square / scores.WeightSquares : 0,
        };
    }

    private static bool IsAdjusted(RoundedScores scores, PassingGene gene) =>
        gene.Tried.Any(tag =>
            Vectors.SumOfSquares(gene.Tags.Coordinates.Row(tag)[1..]) * Math.Pow(gene.Tags.Scales[tag], 2)
            > NegligibleShare * scores.Cohort.SampleCount
        );

    private Slice SliceOf(RoundedScores scores, PassingGene gene, int[] tags, int basis)
    {
        var slice = new Slice(
            tags,
            new TagLevels[tags.Length],
            _work.Take(tags.Length, basis),
            new double[tags.Length]
        );
        foreach ((int row, int tag) in tags.Index())
        {
            slice.Levels[row] = new TagLevels(scores.Cohort.Study, gene.Tags, tag);
            slice.Scales[row] = gene.Tags.Scales[tag] / (TagLevels.PerUnit * gene.Directions.Spreads[tag]);
            Span<double> absorbed = slice.Absorbed.Row(row);
            Vectors.Scale(TagLevels.PerUnit, gene.Tags.Coordinates.Row(tag)[..basis], absorbed);

            // The first row of the basis is the intercept.
            absorbed[0] += slice.Levels[row].Centre / scores.Cohort.Covariates[0, 0];
            Vectors.Multiply(absorbed, scores.BasisSteps, absorbed);
        }

        return slice;
    }

    // [levels; basis] diag(weights) [levels; basis]'.
    private Matrix Multiply(RoundedScores scores, TagLevels[] rows, TagLevels[] columns, int basis)
    {
        Matrix sums = _work.Zeros(rows.Length + basis, columns.Length + basis);
        int[] samples = scores.Cohort.Set.Samples;
        for (int start = samples[0] & -4; start <= samples[^1]; start += RoundedScores.ChunkSamples)
        {
            int count = Math.Min(RoundedScores.ChunkSamples, samples[^1] + 1 - start);
            _left.Resize(sums.Rows, count);
            _right.Resize(sums.Columns, count);
            Fill(scores, _left, rows, start, weighted: true);
            Fill(scores, _right, columns, start, weighted: false);
            _products.AddTo(sums, _left, _right);
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(RoundedScores scores, IntegerRows<short> side, TagLevels[] tags, int firstSample, bool weighted)
    {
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
    private static TagScore Better(TagScore best, Slice rows, Slice columns, Matrix sums)
    {
        int tags = columns.Levels.Length;
        Matrix ofBasis = sums.SliceRows(rows.Levels.Length, rows.Absorbed.Columns);
        for (int row = 0; row < rows.Levels.Length; row++)
        {
            Span<double> adjusted = sums.Row(row);
            ofBasis.AddTransposedTimes(-1, rows.Absorbed.Row(row), adjusted);
            for (int column = 0; column < tags; column++)
            {
                double score = adjusted[column] - Vectors.Dot(columns.Absorbed.Row(column), adjusted[tags..]);
                double z = score * rows.Scales[row] * columns.Scales[column];
                best = z * z > best.Square ? new TagScore(rows.Tags[row], columns.Tags[column], z * z) : best;
            }
        }

        return best;
    }

    /// <summary>A tag is (its levels - Absorbed times the rounded basis) * Scale.</summary>
    private sealed record Slice(int[] Tags, TagLevels[] Levels, Matrix Absorbed, double[] Scales);
}
