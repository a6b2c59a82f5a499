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
    // With these, a weighted level fits in 16 bits, and a chunk's sum in 32.
    private const int LargestWeight = 511;
    private const int LargestLevel = 2 * TagLevels.PerUnit;
    private const int ChunkSamples = 1024;
    private const int SliceTags = 192;

    private readonly IntegerRows<short> _left = new();
    private readonly IntegerRows<short> _right = new();
    private readonly IntegerProducts _products = new(width);
    private readonly Scratch _work = new();
    private AxesCohort _cohort = null!;

    // Over all of the study's samples, and zero outside the cohort.
    private short[] _weights = [];
    private short[][] _basis = [];
    private double[] _basisSteps = [];
    private double _weightSquares;

    public void Load(AxesCohort cohort, double[] scores)
    {
        if (cohort != _cohort)
        {
            _cohort = cohort;
            _basis = new short[cohort.Covariates.Rows][];
            _basisSteps = new double[_basis.Length];
            for (int row = 0; row < _basis.Length; row++)
            {
                (_basis[row], _basisSteps[row]) = Round(cohort.Covariates.Row(row), LargestLevel);
            }
        }

        _weights = Round(scores, LargestWeight).Entries;
        _weightSquares = _weights.Sum(weight => (double)weight * weight);
    }

    /// <summary>The largest squared z.</summary>
    /// <param name="firstSpreads">See <see cref="TagDirections.Spreads"/>.</param>
    public double LargestSquare(TagSet first, float[] firstSpreads, TagSet second, float[] secondSpreads)
    {
        double largest = 0;
        for (int row = 0; row < first.Count; row += SliceTags)
        {
            for (int column = 0; column < second.Count; column += SliceTags)
            {
                using Scratch.Frame frame = _work.Enter();
                Slice rows = SliceOf(first, firstSpreads, row);
                Slice columns = SliceOf(second, secondSpreads, column);
                largest = Math.Max(largest, LargestScore(rows, columns, Multiply(rows.Levels, columns.Levels)));
            }
        }

        return _weightSquares > 0 ? largest * largest / _weightSquares : 0;
    }

    // Each rounding error goes on to the next sample, so that a rare disease's controls keep their sum.
    private (short[] Entries, double Step) Round(ReadOnlySpan<double> values, int largest)
    {
        double step = double.Epsilon;
        foreach (double value in values)
        {
            step = Math.Max(step, Math.Abs(value) / largest);
        }

        short[] entries = new short[_cohort.Study.SampleIds.Count + ChunkSamples];
        double owed = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double wanted = values[i] / step + owed;
            double rounded = Math.Clamp(Math.Round(wanted), -largest, largest);
            entries[_cohort.Set.Samples[i]] = (short)rounded;
            owed = wanted - rounded;
        }

        return (entries, step);
    }

    private Slice SliceOf(TagSet tags, float[] spreads, int start)
    {
        int count = Math.Min(SliceTags, tags.Count - start);
        var slice = new Slice(new TagLevels[count], _work.Take(count, _basis.Length), new double[count]);
        for (int row = 0; row < count; row++)
        {
            int tag = start + row;
            slice.Levels[row] = new TagLevels(_cohort.Study, tags, tag);
            slice.Scales[row] = tags.Scales[tag] / (TagLevels.PerUnit * spreads[tag]);
            Span<double> absorbed = slice.Absorbed.Row(row);
            Vectors.Scale(TagLevels.PerUnit, tags.Coordinates.Row(tag), absorbed);

            // The first row of the basis is the intercept.
            absorbed[0] += slice.Levels[row].Centre / _cohort.Covariates[0, 0];
            Vectors.Multiply(absorbed, _basisSteps, absorbed);
        }

        return slice;
    }

    // [levels; basis] diag(weights) [levels; basis]'.
    private Matrix Multiply(TagLevels[] rows, TagLevels[] columns)
    {
        Matrix sums = _work.Zeros(rows.Length + _basis.Length, columns.Length + _basis.Length);
        int[] samples = _cohort.Set.Samples;
        for (int start = samples[0] & -4; start <= samples[^1]; start += ChunkSamples)
        {
            int count = Math.Min(ChunkSamples, samples[^1] + 1 - start);
            Fill(_left, rows, start, count, weighted: true);
            Fill(_right, columns, start, count, weighted: false);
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
    private void Fill(IntegerRows<short> side, TagLevels[] tags, int firstSample, int samples, bool weighted)
    {
        side.Resize(tags.Length + _basis.Length, samples);
        ReadOnlySpan<Vector256<short>> weights = MemoryMarshal.Cast<short, Vector256<short>>(
            _weights.AsSpan(firstSample, side.Length)
        );
        for (int row = 0; row < side.Count; row++)
        {
            if (row < tags.Length)
            {
                tags[row].Fill(firstSample, side.Row(row), _work);
            }
            else
            {
                _basis[row - tags.Length].AsSpan(firstSample, side.Length).CopyTo(side.Row(row));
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
