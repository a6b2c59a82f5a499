using Spa3G.Shared.Threading;

namespace Spa3G.Shared.LinearAlgebra;

/// <summary>
/// Householder's reduction for <see cref="BandForm"/>, a panel of rows at a time from the last. It uses the built-in
/// product in fixed blocks, so the result does not depend on threads or back ends.
/// </summary>
internal sealed class BandReduction(Matrix a, Matrix band, double[] scales, int threads)
{
    // A block of rows is held up to the end of its diagonal block, and visited in tiles that stay in the cache.
    private const int BlockRows = 96;
    private const int TileColumns = 576;

    // Blocks add into this many separate sums, whichever threads make them.
    private const int Lanes = 8;

    private readonly Scratch _work = new();

    private int Width => band.Columns - 1;

    private static BuiltinLinearAlgebra Algebra => BuiltinLinearAlgebra.Best;

    public void Run()
    {
        int end = a.Rows;
        for (; end > Width; end -= Width)
        {
            using Scratch.Frame frame = _work.Enter();
            Matrix reflectors = ClearPanel(end - Width);
            Transform(reflectors, scales.AsSpan(end - Width, Width));
        }

        for (int row = 0; row < end; row++)
        {
            KeepBand(row);
        }
    }

    private void KeepBand(int row)
    {
        int count = Math.Min(row, Width) + 1;
        a.Row(row).Slice(row + 1 - count, count).CopyTo(band.Row(row)[^count..]);
    }

    // Returns the reflectors of the rows from the first on, each padded with zeros to that length.
    private Matrix ClearPanel(int first)
    {
        Matrix reflectors = _work.Zeros(Width, first);
        for (int row = first + Width - 1; row >= first; row--)
        {
            KeepBand(row);
            Span<double> v = a.Row(row)[..Math.Max(0, row - Width + 1)];
            if (v.Length > 1)
            {
                (scales[row], band[row, 0]) = SymmetricEigen.MakeReflector(v);
                SymmetricEigen.Reflect(v, scales[row], a.SliceRows(first, row - first));
                v.CopyTo(reflectors.Row(row - first));
            }
        }

        return reflectors;
    }

    // With the panel's Q = I - U T U', the leading block becomes Q'AQ = A - W U' - U W', where Y = A U T and
    // W = Y - U T'U'Y / 2.
    private void Transform(Matrix reflectors, ReadOnlySpan<double> ofPanel)
    {
        int order = reflectors.Columns;
        Matrix factors = _work.Zeros(order, 2 * Width);
        Matrix w = factors.SliceColumns(0, Width);
        Matrix u = factors.SliceColumns(Width, Width);
        reflectors.TransposeTo(u);
        Matrix t = Joining(reflectors, u, ofPanel);
        Matrix inner = _work.Zeros(Width, Width);
        Matrix turned = _work.Zeros(Width, Width);
        Algebra.MultiplyAdd(1, Times(u), transposeA: false, t, w);
        Algebra.MultiplyAdd(1, reflectors, transposeA: false, w, inner);
        Algebra.MultiplyAdd(1, t, transposeA: true, inner, turned);
        Algebra.MultiplyAdd(-0.5, u, transposeA: false, turned, w);

        Matrix partners = _work.Take(2 * Width, order);
        reflectors.CopyTo(partners.SliceRows(0, Width));
        w.TransposeTo(partners.SliceRows(Width, Width));
        int blocks = (order + BlockRows - 1) / BlockRows;
        Crew.For(threads, blocks, block =>
        {
            int start = (blocks - 1 - block) * BlockRows;
            int end = Math.Min(order, start + BlockRows);
            Matrix target = a.Slice(start, 0, end - start, end);
            Algebra.MultiplyAdd(
                -1,
                factors.SliceRows(start, end - start),
                transposeA: false,
                partners.SliceColumns(0, end),
                target
            );
        });
    }

    // T, for reflectors that are applied from the last to the first.
    private Matrix Joining(Matrix reflectors, Matrix u, ReadOnlySpan<double> ofPanel)
    {
        Matrix overlaps = _work.Zeros(Width, Width);
        Matrix t = _work.Zeros(Width, Width);
        Algebra.MultiplyAdd(1, reflectors, transposeA: false, u, overlaps);
        for (int column = Width - 1; column >= 0; column--)
        {
            t[column, column] = ofPanel[column];
            for (int row = column + 1; row < Width; row++)
            {
                t[row, column] =
                    -ofPanel[column] * Vectors.Dot(t.Row(row)[(column + 1)..], overlaps.Row(column)[(column + 1)..]);
            }
        }

        return t;
    }

    // The leading block of A times U.
    private Matrix Times(Matrix u)
    {
        int order = u.Rows;
        Matrix sums = _work.Take(Lanes * order, Width);
        Crew.For(threads, Lanes, lane =>
        {
            Matrix ofLane = sums.SliceRows(lane * order, order);
            ofLane.Clear();
            for (int start = lane * BlockRows; start < order; start += Lanes * BlockRows)
            {
                AddBlock(start, u, ofLane);
            }
        });
        for (int lane = 1; lane < Lanes; lane++)
        {
            Vectors.AddScaled(1, sums.SliceRows(lane * order, order).Storage, sums.Storage);
        }

        return sums.SliceRows(0, order);
    }

    private void AddBlock(int start, Matrix u, Matrix sums)
    {
        int rows = Math.Min(BlockRows, u.Rows - start);
        Matrix ofBlock = sums.SliceRows(start, rows);
        Algebra.MultiplyAdd(1, a.Slice(start, start, rows, rows), transposeA: false, u.SliceRows(start, rows), ofBlock);
        for (int column = 0; column < start; column += TileColumns)
        {
            Matrix tile = a.Slice(start, column, rows, Math.Min(TileColumns, start - column));
            Algebra.MultiplyAdd(1, tile, transposeA: false, u.SliceRows(column, tile.Columns), ofBlock);
            Algebra.MultiplyAdd(
                1,
                tile,
                transposeA: true,
                u.SliceRows(start, rows),
                sums.SliceRows(column, tile.Columns)
            );
        }
    }
}
