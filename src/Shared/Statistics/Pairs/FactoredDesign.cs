using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Pairs;

/// <summary>
/// The features as products f_a h_b of F = [1, Z1] and H = [1, Z2], never written out. An entry of the Gram matrix is
/// a sum of (f_a f_a') (h_b h_b'), so one product of the two genes' tables of distinct squares gives them all, at a
/// quarter of the plain cost and with one row a genotype class instead of one a sample.
/// </summary>
internal sealed class FactoredDesign(PairCells cells, ILinearAlgebra algebra, Scratch kept, Scratch work) : PairDesign
{
    private const int ChunkClasses = 192;
    private const int ChunkNumbers = 1 << 20;

    private int _rank1, _rank2;
    private Matrix _secondSquares;

    private int FirstSquares => Triangle(_rank1 + 1);

    private int Chunk => Math.Clamp(ChunkNumbers / FirstSquares, 1, ChunkClasses);

    private Matrix SecondSquares
    {
        get
        {
            if (_secondSquares.IsUnset)
            {
                _secondSquares = kept.Take(cells.Second.Padded.Rows, (Triangle(_rank2 + 1) + 3) & ~3);
                FillSquares(cells.Second, 0, _secondSquares);
            }

            return _secondSquares;
        }
    }

    public FactoredDesign Load()
    {
        (_rank1, _rank2, _secondSquares) = (cells.First.Rank, cells.Second.Rank, default);
        Width = _rank1 + _rank2 + _rank1 * _rank2;
        return this;
    }

    public override void Gram(ReadOnlySpan<double> weights, Matrix gram)
    {
        using Scratch.Frame frame = work.Enter();
        int classes = cells.First.Padded.Rows;
        Matrix moments = work.Zeros(FirstSquares, SecondSquares.Columns);
        Matrix squares = work.Take(Chunk, FirstSquares), sums = work.Take(Chunk, SecondSquares.Columns);
        for (int start = 0; start < classes; start += Chunk)
        {
            int count = Math.Min(Chunk, classes - start);
            FillSquares(cells.First, start, squares.SliceRows(0, count));
            cells.SumRows(start, weights, SecondSquares, sums.SliceRows(0, count));
            algebra.MultiplyAdd(1, squares.SliceRows(0, count), transposeA: true, sums.SliceRows(0, count), moments);
        }

        Exchange(moments, gram, fold: false);
    }

    public override void QuadraticForms(Matrix symmetric, Span<double> values)
    {
        using Scratch.Frame frame = work.Enter();
        int classes = cells.First.Padded.Rows;
        Matrix folded = work.Zeros(FirstSquares, SecondSquares.Columns);
        Matrix squares = work.Take(Chunk, FirstSquares), half = work.Take(Chunk, SecondSquares.Columns);
        Exchange(folded, symmetric, fold: true);
        for (int start = 0; start < classes; start += Chunk)
        {
            int count = Math.Min(Chunk, classes - start);
            FillSquares(cells.First, start, squares.SliceRows(0, count));
            half.Clear();
            algebra.MultiplyAdd(1, squares.SliceRows(0, count), transposeA: false, folded, half.SliceRows(0, count));
            cells.DotRows(start, half.SliceRows(0, count), SecondSquares, values);
        }
    }

    public override void Project(ReadOnlySpan<double> values, Span<double> result)
    {
        using Scratch.Frame frame = work.Enter();
        Matrix product = cells.CrossProduct(values);
        for (int a = 0; a <= _rank1; a++)
        {
            product.Row(a)[1..].CopyTo(result[Column(a, 1)..]);
            if (a > 0)
            {
                result[Column(a, 0)] = product[a, 0];
            }
        }
    }

    public override void Apply(ReadOnlySpan<double> coefficients, Span<double> values)
    {
        using Scratch.Frame frame = work.Enter();
        Matrix first = cells.First.Padded, second = cells.Second.Padded;
        Matrix table = work.Zeros(_rank1 + 1, second.Columns), half = work.Zeros(first.Rows, second.Columns);
        for (int a = 0; a <= _rank1; a++)
        {
            coefficients.Slice(Column(a, 1), _rank2).CopyTo(table.Row(a)[1..]);
            table[a, 0] = a > 0 ? coefficients[Column(a, 0)] : 0;
        }

        algebra.MultiplyAdd(1, first.SliceColumns(0, _rank1 + 1), transposeA: false, table, half);
        cells.DotRows(0, half, second, values);
    }

    private static int Triangle(int side) => side * (side + 1) / 2;

    private static int Square(int a, int b) => a >= b ? Triangle(a) + b : Triangle(b) + a;

    private static void FillSquares(GeneKernel gene, int firstClass, Matrix squares)
    {
        int side = gene.Rank + 1;
        for (int group = 0; group < squares.Rows; group++)
        {
            Span<double> features = gene.Padded.Row(firstClass + group), row = squares.Row(group);
            for (int a = 0, at = 0; a < side; at += ++a)
            {
                // Whole vectors where they fit: the next a overwrites what is too much.
                int whole = (a + 4) & ~3;
                Vectors.Scale(features[a], features[..(at + whole <= row.Length ? whole : a + 1)], row[at..]);
            }

            row[Triangle(side)..].Clear();
        }
    }

    // The place in W of f_a h_b, for any a and b but 0 and 0.
    private int Column(int a, int b) => b == 0 ? a - 1 : _rank1 + a * _rank2 + b - 1;

    // Copies the moments to every entry of the square matrix that they stand for, or adds those entries into them.
    private void Exchange(Matrix moments, Matrix square, bool fold)
    {
        for (int a = 0; a <= _rank1; a++)
        {
            for (int b = a == 0 ? 1 : 0; b <= _rank2; b++)
            {
                Span<double> row = square.Row(Column(a, b));
                for (int otherA = 0; otherA <= _rank1; otherA++)
                {
                    Span<double> source = moments.Row(Square(a, otherA)), entries = row.Slice(Column(otherA, 1), _rank2);
                    if (otherA > 0)
                    {
                        Move(ref source[Triangle(b)], ref row[otherA - 1], fold);
                    }

                    for (int otherB = 1, at = Square(b, 1); otherB <= entries.Length; at += otherB < b ? 1 : otherB + 1, otherB++)
                    {
                        Move(ref source[at], ref entries[otherB - 1], fold);
                    }
                }
            }
        }

        static void Move(ref double moment, ref double entry, bool fold)
        {
            if (fold)
            {
                moment += entry;
            }
            else
            {
                entry = moment;
            }
        }
    }
}
