using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Spa3G.Shared.LinearAlgebra.Quantized;

/// <summary>
/// The exact dot products of two sets of integer rows. Bytes run at twice the rate of 16-bit integers. For one thread.
/// </summary>
public sealed unsafe class IntegerProducts(SimdWidth width)
{
    /// <summary>
    /// Bytes have this many values: from 0 on the left, and from minus half of it on the right. So small, they can be
    /// summed in 16 bits for a whole run.
    /// </summary>
    public const int ByteLevels = 32;

    internal const int TileRows = 5;

    private const int TileColumns = 2;
    private const int RunVectors = 32;
    private const int BandRows = 4 * TileRows;

    // A tile's left rows stay in L1 for a stretch, and a group of right rows in L2.
    private const int StretchBytes = 4096;
    private const int GroupBytes = 384 << 10;

    private int[] _sums = [];
    private int _stride;
    private int _columns;

    /// <summary>One left row's products with the right rows that were last multiplied.</summary>
    public ReadOnlySpan<int> Row(int row) => _sums.AsSpan(row * _stride, _columns);

    /// <summary>
    /// All left rows with some of the right ones. The caller sees to it that the sums fit in 32 bits.
    /// </summary>
    public void Multiply<T>(IntegerRows<T> left, IntegerRows<T> right, int firstColumn, int columns)
        where T : unmanaged => Multiply(left, .., right, firstColumn, columns);

    /// <summary>
    /// Adds the products of two sides to some sums. Of one side with itself, only the lower triangle means anything.
    /// </summary>
    public void AddTo<T>(Matrix sums, IntegerRows<T> left, IntegerRows<T> right)
        where T : unmanaged
    {
        for (int first = 0; first < sums.Rows; first += BandRows)
        {
            int end = Math.Min(sums.Rows, first + BandRows);
            Multiply(left, first..end, right, 0, left == right ? end : sums.Columns);
            for (int row = first; row < end; row++)
            {
                ReadOnlySpan<int> products = Row(row - first);
                Span<double> target = sums.Row(row);
                for (int column = 0; column < products.Length; column++)
                {
                    target[column] += products[column];
                }
            }
        }
    }

    private void Multiply<T>(IntegerRows<T> left, Range rows, IntegerRows<T> right, int firstColumn, int columns)
        where T : unmanaged
    {
        (int First, int Count) ofLeft = rows.GetOffsetAndLength(left.Count);
        _columns = columns;
        _stride = columns + TileColumns;
        int length = checked((ofLeft.Count + TileRows) * _stride);
        _sums = _sums.Length < length ? new int[length] : _sums;
        Array.Clear(_sums, 0, length);
        switch (width)
        {
            case SimdWidth.Avx512:
                Run<T, Vector512<int>, Avx512Integers>(left, ofLeft, right, firstColumn);
                break;
            case SimdWidth.Avx2:
                Run<T, Vector256<int>, Avx2Integers>(left, ofLeft, right, firstColumn);
                break;
            default:
                Run<T, Vector128<int>, PortableIntegers>(left, ofLeft, right, firstColumn);
                break;
        }
    }

    private void Run<T, TVector, TLanes>(
        IntegerRows<T> left,
        (int First, int Count) rows,
        IntegerRows<T> right,
        int firstColumn
    )
        where T : unmanaged
        where TVector : unmanaged
        where TLanes : IIntegerLanes<TVector>
    {
        int rowBytes = left.Length * sizeof(T);
        fixed (int* sums = _sums)
        {
            for (int start = 0; start < rowBytes; start += StretchBytes)
            {
                int bytes = Math.Min(StretchBytes, rowBytes - start);
                int group = GroupBytes / bytes / TileColumns * TileColumns;
                for (int column = 0; column < _columns; column += group)
                {
                    for (int row = 0; row < rows.Count; row += TileRows)
                    {
                        Sweep<T, TVector, TLanes>(
                            left.Start(rows.First + row) + start,
                            right.Start(firstColumn + column) + start,
                            left.Stride,
                            bytes,
                            Math.Min(group, _columns - column),
                            sums + row * _stride + column
                        );
                    }
                }
            }
        }

        GC.KeepAlive(left);
        GC.KeepAlive(right);
    }

    // One tile of left rows with many right rows. Ten sums and their factors fill the 16 registers of AVX2.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private void Sweep<T, TVector, TLanes>(byte* left, byte* right, nint stride, int bytes, int columns, int* sums)
        where T : unmanaged
        where TVector : unmanaged
        where TLanes : IIntegerLanes<TVector>
    {
        byte* unaligned = stackalloc byte[(TileRows * TileColumns + 1) * IntegerRows<T>.LineBytes];
        var wide = (TVector*)(((nint)unaligned + IntegerRows<T>.LineBytes - 1) & -IntegerRows<T>.LineBytes);
        nint sumsStride = _stride;
        for (int column = 0; column < columns; column += TileColumns, right += TileColumns * stride)
        {
            for (int start = 0; start < bytes; start += RunVectors * sizeof(TVector))
            {
                TVector s00 = default,
                    s01 = default,
                    s10 = default,
                    s11 = default,
                    s20 = default,
                    s21 = default,
                    s30 = default,
                    s31 = default,
                    s40 = default,
                    s41 = default;
                byte* upper = left + start;
                byte* lower = upper + 3 * stride;
                byte* partners = right + start;
                byte* end = left + Math.Min(bytes, start + RunVectors * sizeof(TVector));
                for (; upper < end; upper += sizeof(TVector), lower += sizeof(TVector), partners += sizeof(TVector))
                {
                    TVector first = *(TVector*)partners;
                    TVector second = *(TVector*)(partners + stride);
                    Add(*(TVector*)upper, first, second, ref s00, ref s01);
                    Add(*(TVector*)(upper + stride), first, second, ref s10, ref s11);
                    Add(*(TVector*)(upper + 2 * stride), first, second, ref s20, ref s21);
                    Add(*(TVector*)lower, first, second, ref s30, ref s31);
                    Add(*(TVector*)(lower + stride), first, second, ref s40, ref s41);
                }

                if (start == 0)
                {
                    (wide[0], wide[1]) = (Widen(s00), Widen(s01));
                    (wide[2], wide[3]) = (Widen(s10), Widen(s11));
                    (wide[4], wide[5]) = (Widen(s20), Widen(s21));
                    (wide[6], wide[7]) = (Widen(s30), Widen(s31));
                    (wide[8], wide[9]) = (Widen(s40), Widen(s41));
                    continue;
                }

                Keep(wide + 0, s00, s01);
                Keep(wide + 2, s10, s11);
                Keep(wide + 4, s20, s21);
                Keep(wide + 6, s30, s31);
                Keep(wide + 8, s40, s41);
            }

            for (int row = 0; row < TileRows; row++)
            {
                TLanes.AddTotals(wide[2 * row], wide[2 * row + 1], sums + row * sumsStride + column);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Add(TVector row, TVector first, TVector second, ref TVector withFirst, ref TVector withSecond)
        {
            withFirst =
                sizeof(T) == 1 ? TLanes.AddBytes(withFirst, row, first) : TLanes.AddShorts(withFirst, row, first);
            withSecond =
                sizeof(T) == 1 ? TLanes.AddBytes(withSecond, row, second) : TLanes.AddShorts(withSecond, row, second);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static TVector Widen(TVector run) => sizeof(T) == 1 ? TLanes.Widen(run) : run;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Keep(TVector* wide, TVector first, TVector second)
        {
            wide[0] = TLanes.Add(wide[0], Widen(first));
            wide[1] = TLanes.Add(wide[1], Widen(second));
        }
    }
}
