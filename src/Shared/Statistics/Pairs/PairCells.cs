using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;

namespace Spa3G.Shared.Statistics.Pairs;

/// <summary>
/// The cells of two genes' contingency table: the samples of a cell share every feature of the pair. Cells are sorted
/// by the first gene's class.
/// </summary>
internal sealed class PairCells(Cohort cohort, Scratch work)
{
    private const int WidestNarrowTable = 32;

    private readonly int[] _cellOf = new int[cohort.SampleCount];
    private readonly int[] _firstClass = new int[cohort.SampleCount];
    private readonly int[] _secondClass = new int[cohort.SampleCount];
    private readonly int[] _classStart = new int[cohort.SampleCount + 1];
    private readonly int[] _latestCell = new int[cohort.SampleCount];
    private readonly int[] _latestGroup = new int[cohort.SampleCount];
    private readonly double[] _sizes = new double[cohort.SampleCount];

    private (GeneKernel First, GeneKernel Second)? _genes;

    public GeneKernel First => _genes!.Value.First;

    public GeneKernel Second => _genes!.Value.Second;

    public int Count { get; private set; }

    public ReadOnlySpan<int> CellOf => _cellOf;

    public ReadOnlySpan<int> FirstClass => _firstClass.AsSpan(0, Count);

    public ReadOnlySpan<int> SecondClass => _secondClass.AsSpan(0, Count);

    public ReadOnlySpan<double> Sizes => _sizes.AsSpan(0, Count);

    public void Load(GeneKernel first, GeneKernel second)
    {
        _genes = (first, second);
        int[] order = first.SamplesByClass;
        int[] firstClassOf = first.ClassOf;
        int[] secondClassOf = second.ClassOf;
        int[] latestCell = _latestCell;
        int[] latestGroup = _latestGroup;
        int[] cellOf = _cellOf;
        int[] firstClass = _firstClass;
        int[] secondClass = _secondClass;
        int[] classStart = _classStart;
        latestGroup.AsSpan(0, second.ClassSizes.Length).Fill(-1);
        int count = 0;
        foreach (int sample in order)
        {
            // Without a branch, which could not be predicted: isNew is all ones for a cell not met before.
            int group = firstClassOf[sample];
            int other = secondClassOf[sample];
            int latest = latestCell[other];
            int isNew = (latestGroup[other] - group) >> 31;
            int cell = latest + ((count - latest) & isNew);
            cellOf[sample] = cell;
            latestCell[other] = cell;
            latestGroup[other] = group;
            firstClass[count] = group;
            secondClass[count] = other;
            count -= isNew;
            classStart[group + 1] = count;
        }

        Count = count;
        Span<double> sizes = _sizes.AsSpan(0, count);
        sizes.Clear();
        foreach (int cell in cellOf)
        {
            sizes[cell]++;
        }
    }

    /// <summary>The first cell of a class of the first gene.</summary>
    public int StartOf(int firstClass) => _classStart[firstClass];

    public void Sum(ReadOnlySpan<double> bySample, Span<double> byCell) =>
        Vectors.SumByGroup(bySample, _cellOf, byCell[..Count]);

    /// <summary>The sum over the cells of weight * [1, z1]' [1, z2], in working memory.</summary>
    public Matrix CrossProduct(ReadOnlySpan<double> weights) => CrossProduct(weights, First.Rank, Second.Rank);

    /// <summary>The same for the first columns of each gene's Z.</summary>
    public Matrix CrossProduct(ReadOnlySpan<double> weights, int rank1, int rank2)
    {
        Matrix table = Second.Padded.SliceColumns(0, (rank2 + 4) & ~3);
        Matrix product = work.Zeros(rank1 + 1, table.Columns);
        using Scratch.Frame frame = work.Enter();
        Matrix sums = work.Take(First.Padded.Rows, table.Columns);
        SumRows(0, weights, table, sums);
        cohort.Algebra.MultiplyAdd(1, First.Padded.SliceColumns(0, product.Rows), transposeA: true, sums, product);
        return product.SliceColumns(0, rank2 + 1);
    }

    /// <summary>
    /// For each class of the first gene from <paramref name="firstClass"/> on, the weighted sum of the table's rows
    /// over its cells. The table has a row for each class of the second gene, of a whole number of vectors.
    /// </summary>
    public void SumRows(int firstClass, ReadOnlySpan<double> weights, Matrix table, Matrix sums)
    {
        if (table.Columns <= WidestNarrowTable)
        {
            SumNarrowRows(firstClass, weights, table, sums);
            return;
        }

        ref double rows = ref MemoryMarshal.GetReference(table.Storage);
        nuint stride = (nuint)table.Stride;
        nuint columns = (nuint)table.Columns;
        for (int group = 0; group < sums.Rows; group++)
        {
            int start = _classStart[firstClass + group];
            int length = _classStart[firstClass + group + 1] - start;
            ReadOnlySpan<int> others = _secondClass.AsSpan(start, length);
            ReadOnlySpan<double> factors = weights.Slice(start, length);
            ref double target = ref MemoryMarshal.GetReference(sums.Row(group)[..table.Columns]);
            nuint column = 0;
            for (; column + 16 <= columns; column += 16)
            {
                Vector256<double> sum0 = default,
                    sum1 = default,
                    sum2 = default,
                    sum3 = default;
                for (int i = 0; i < others.Length; i++)
                {
                    ref double row = ref Unsafe.Add(ref rows, (nuint)others[i] * stride + column);
                    Vector256<double> factor = Vector256.Create(factors[i]);
                    sum0 += factor * Vector256.LoadUnsafe(ref row);
                    sum1 += factor * Vector256.LoadUnsafe(ref row, 4);
                    sum2 += factor * Vector256.LoadUnsafe(ref row, 8);
                    sum3 += factor * Vector256.LoadUnsafe(ref row, 12);
                }

                sum0.StoreUnsafe(ref target, column);
                sum1.StoreUnsafe(ref target, column + 4);
                sum2.StoreUnsafe(ref target, column + 8);
                sum3.StoreUnsafe(ref target, column + 12);
            }

            for (; column < columns; column += 4)
            {
                Vector256<double> sum = default;
                for (int i = 0; i < others.Length; i++)
                {
                    sum +=
                        Vector256.Create(factors[i])
                        * Vector256.LoadUnsafe(ref rows, (nuint)others[i] * stride + column);
                }

                sum.StoreUnsafe(ref target, column);
            }
        }
    }

    /// <summary>
    /// For each cell of the first gene's classes from <paramref name="firstClass"/> on, its row of each table, dotted.
    /// </summary>
    public void DotRows(int firstClass, Matrix firstTable, Matrix secondTable, Span<double> byCell)
    {
        for (int cell = _classStart[firstClass]; cell < _classStart[firstClass + firstTable.Rows]; cell++)
        {
            byCell[cell] = Vectors.Dot(
                firstTable.Row(_firstClass[cell] - firstClass),
                secondTable.Row(_secondClass[cell])
            );
        }
    }

    // Adding in memory beats registers here, where a loop over each class's few cells would be mispredicted.
    private void SumNarrowRows(int firstClass, ReadOnlySpan<double> weights, Matrix table, Matrix sums)
    {
        int start = _classStart[firstClass];
        int length = _classStart[firstClass + sums.Rows] - start;
        sums.Clear();
        Vectors.AddRowsByGroup(
            weights.Slice(start, length),
            _secondClass.AsSpan(start, length),
            table,
            _firstClass.AsSpan(start, length),
            firstClass,
            sums
        );
    }
}
