using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;

namespace Spa3G.Worker.Omnibus;

/// <summary>
/// The z scores S of one gene's axes with those of a panel of genes, and the two statistics that they give: the axes'
/// weighted sum of squares, and l1' S l2 for the directions of two tags. Nothing is fused, so every SIMD width agrees.
/// </summary>
internal sealed class AxisScores(ByteAxes left, ByteAxes right)
{
    private const int ColumnsAtOnce = 4;

    // One row for each axis of the row gene.
    private float[] _scores = [];
    private float[] _weightedSquares = [];
    private LaneArray _ofTags = new(0);
    private int _row;
    private int _firstColumn;
    private int _columns;
    private int _stride;

    /// <param name="row">The gene's place on the left.</param>
    /// <param name="firstColumn">The axis on the right with which the products begin.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(IntegerProducts products, int row, int firstColumn)
    {
        _row = row;
        int axes = left.Genes[row].AxisCount;
        _firstColumn = firstColumn;
        _columns = products.Row(0).Length;
        _stride = _columns + ColumnsAtOnce;
        Span<float> scores = SingleColumns.Reserve(ref _scores, axes * _stride);
        Span<float> squares = SingleColumns.Reserve(ref _weightedSquares, _columns);
        squares.Clear();
        for (int axis = 0; axis < axes; axis++)
        {
            int leftRow = left.Starts[row] + axis;
            Span<float> ofAxis = scores.Slice(axis * _stride, _stride);
            Standardise(products.Row(leftRow), leftRow, ofAxis, squares);
            ofAxis[_columns..].Clear();
        }
    }

    /// <param name="column">A gene's place on the right.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float AxesStatistic(int column)
    {
        float sum = 0;
        for (int axis = right.Starts[column]; axis < right.Starts[column + 1]; axis++)
        {
            sum += right.Weights[axis] * _weightedSquares[axis - _firstColumn];
        }

        return sum;
    }

    /// <summary>Marks the genes with which some pair of tags has a squared z above the gene's limit.</summary>
    /// <param name="first">The place on the right of the gene with the first limit.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MarkTagsAbove(int first, ReadOnlySpan<float> limits, Span<bool> marks)
    {
        TagDirections directions = left.Directions(_row);
        ReadOnlySpan<int> starts = right.Starts.AsSpan(first, limits.Length + 1);
        for (int group = 0; group < directions.Groups; group++)
        {
            ReadOnlySpan<Vector512<float>> ofTags = Project(directions.Group(group));
            for (int place = 0; place < limits.Length; place++)
            {
                // No tag of the other gene can give more than the length of l1' S.
                ReadOnlySpan<Vector512<float>> ofGene = ofTags.Slice(
                    starts[place] - _firstColumn,
                    starts[place + 1] - starts[place]
                );
                Vector512<float> squares = default;
                foreach (Vector512<float> projection in ofGene)
                {
                    squares += projection * projection;
                }

                Vector512<float> limit = Vector512.Create(limits[place]);
                if (Vector512.GreaterThanAny(squares, limit) && !marks[place])
                {
                    ulong lanes = Vector512.GreaterThan(squares, limit).ExtractMostSignificantBits();
                    marks[place] = AnyTagAbove(ofGene, lanes, right.Directions(first + place), limits[place]);
                }
            }
        }
    }

    /// <summary>
    /// For each tag of the row's gene and of another, its largest squared z with a tag of the partner.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (float[] OfRow, float[] OfColumn) TagSquares(int column)
    {
        TagDirections directions = left.Directions(_row);
        TagDirections partner = right.Directions(column);
        float[] ofRow = new float[directions.Groups * TagDirections.Lanes];
        float[] ofColumn = new float[partner.Groups * TagDirections.Lanes];
        Span<Vector512<float>> largestOfColumn = MemoryMarshal.Cast<float, Vector512<float>>(ofColumn.AsSpan());
        Span<Vector512<float>> projections = stackalloc Vector512<float>[right.Genes[column].AxisCount];
        for (int group = 0; group < directions.Groups; group++)
        {
            projections.Clear();
            ReadOnlySpan<Vector512<float>> ofGroup = directions.Group(group);
            for (int axis = 0; axis < ofGroup.Length; axis++)
            {
                ReadOnlySpan<float> scores = _scores.AsSpan(axis * _stride + right.Starts[column] - _firstColumn);
                for (int other = 0; other < projections.Length; other++)
                {
                    projections[other] += ofGroup[axis] * scores[other];
                }
            }

            for (int lane = 0; lane < TagDirections.Lanes; lane++)
            {
                Vector512<float> largest = default;
                for (int other = 0; other < partner.Groups; other++)
                {
                    Vector512<float> squares = Squares(projections, lane, partner.Group(other));
                    largest = Vector512.MaxNative(largest, squares);
                    largestOfColumn[other] = Vector512.MaxNative(largestOfColumn[other], squares);
                }

                ofRow[group * TagDirections.Lanes + lane] = Largest(largest);
            }
        }

        return (ofRow[..directions.Spreads.Length], ofColumn[..partner.Spreads.Length]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Largest(Vector512<float> lanes)
    {
        Vector256<float> eight = Vector256.MaxNative(lanes.GetLower(), lanes.GetUpper());
        Vector128<float> four = Vector128.MaxNative(eight.GetLower(), eight.GetUpper());
        return Math.Max(Math.Max(four[0], four[1]), Math.Max(four[2], four[3]));
    }

    // Of the z scores of one tag with sixteen of the partner's.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Squares(
        ReadOnlySpan<Vector512<float>> projections,
        int lane,
        ReadOnlySpan<Vector512<float>> directions
    )
    {
        ReadOnlySpan<float> entries = MemoryMarshal.Cast<Vector512<float>, float>(projections);
        Vector512<float> z = default;
        for (int axis = 0; axis < directions.Length; axis++)
        {
            z += directions[axis] * entries[axis * TagDirections.Lanes + lane];
        }

        return z * z;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool AnyTagAbove(
        ReadOnlySpan<Vector512<float>> projections,
        ulong lanes,
        TagDirections partner,
        float limit
    )
    {
        for (; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            for (int group = 0; group < partner.Groups; group++)
            {
                if (Vector512.GreaterThanAny(Squares(projections, lane, partner.Group(group)), Vector512.Create(limit)))
                {
                    return true;
                }
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Standardise(ReadOnlySpan<int> products, int leftRow, Span<float> scores, Span<float> squares)
    {
        float offset = left.Offsets[leftRow];
        float scale = left.Scales[leftRow];
        float weight = left.Weights[leftRow];
        ReadOnlySpan<float> offsets = right.Offsets.AsSpan(_firstColumn, _columns);
        ReadOnlySpan<float> scales = right.Scales.AsSpan(_firstColumn, _columns);
        int column = 0;
        for (; column + Vector256<float>.Count <= products.Length; column += Vector256<float>.Count)
        {
            Vector256<float> product = Vector256.ConvertToSingle(Vector256.Create(products[column..]));
            Vector256<float> z =
                (product - Vector256.Create(offsets[column..]) * offset) * Vector256.Create(scales[column..]) * scale;
            z.CopyTo(scores[column..]);
            (Vector256.Create<float>(squares[column..]) + z * z * weight).CopyTo(squares[column..]);
        }

        for (; column < products.Length; column++)
        {
            float z = (products[column] - offsets[column] * offset) * scales[column] * scale;
            scores[column] = z;
            squares[column] += z * z * weight;
        }
    }

    // l1' S, for sixteen tags at once.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<Vector512<float>> Project(ReadOnlySpan<Vector512<float>> directions)
    {
        _ofTags = _ofTags.All.Length < _stride ? new LaneArray(_stride) : _ofTags;
        Span<Vector512<float>> ofTags = _ofTags.All;
        ref float scores = ref MemoryMarshal.GetArrayDataReference(_scores);
        nint stride = _stride;
        for (int column = 0; column < _columns; column += ColumnsAtOnce)
        {
            Vector512<float> first = default,
                second = default,
                third = default,
                fourth = default;
            nint place = column;
            foreach (Vector512<float> direction in directions)
            {
                first += direction * Unsafe.Add(ref scores, place);
                second += direction * Unsafe.Add(ref scores, place + 1);
                third += direction * Unsafe.Add(ref scores, place + 2);
                fourth += direction * Unsafe.Add(ref scores, place + 3);
                place += stride;
            }

            Span<Vector512<float>> target = ofTags.Slice(column, ColumnsAtOnce);
            (target[0], target[1], target[2], target[3]) = (first, second, third, fourth);
        }

        return ofTags;
    }
}
