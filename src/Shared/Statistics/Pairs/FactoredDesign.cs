using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;

namespace Spa3G.Shared.Statistics.Pairs;

/// <summary>
/// The features as products f_a h_b of F = [1, Z1] and H = [1, Z2], never written out. An entry of the Gram matrix is
/// a sum of (f_a f_a') (h_b h_b'), so one product of the two genes' tables of distinct squares gives them all, at a
/// quarter of the plain cost and with one row a genotype class instead of one a sample.
/// </summary>
/// <param name="mostHeldSquares">A larger table of the second gene's squares is made a row at a time instead.</param>
internal sealed class FactoredDesign(
    PairCells cells,
    ILinearAlgebra algebra,
    Scratch kept,
    Scratch work,
    long mostHeldSquares = PairLimits.MostHeldSquares
) : PairDesign
{
    private const int ChunkClasses = 192;
    private const int ChunkNumbers = 1 << 20;

    private int _rank1;
    private int _rank2;
    private Matrix _secondSquares;
    private int[] _places = [];

    private int FirstSquares => Triangle(_rank1 + 1);

    private int SecondWidth => (Triangle(_rank2 + 1) + 3) & ~3;

    private bool HoldsSecondSquares => (long)cells.Second.Padded.Rows * SecondWidth <= mostHeldSquares;

    private int Chunk => Math.Clamp(ChunkNumbers / FirstSquares, 1, ChunkClasses);

    private Matrix SecondSquares
    {
        get
        {
            if (_secondSquares.IsUnset)
            {
                _secondSquares = kept.Take(cells.Second.Padded.Rows, SecondWidth);
                FillSquares(cells.Second, _rank2, 0, _secondSquares);
            }

            return _secondSquares;
        }
    }

    /// <summary>On the first columns of each gene's Z.</summary>
    public FactoredDesign Load(int rank1, int rank2)
    {
        _rank1 = rank1;
        _rank2 = rank2;
        _secondSquares = default;
        Width = _rank1 + _rank2 + _rank1 * _rank2;
        return this;
    }

    public override void Gram(ReadOnlySpan<double> weights, Matrix gram)
    {
        using Scratch.Frame frame = work.Enter();
        int classes = cells.First.Padded.Rows;
        Matrix moments = work.Zeros(FirstSquares, SecondWidth);
        Matrix squares = work.Take(Chunk, FirstSquares);
        Matrix sums = work.Take(Chunk, SecondWidth);
        for (int start = 0; start < classes; start += Chunk)
        {
            int count = Math.Min(Chunk, classes - start);
            FillSquares(cells.First, _rank1, start, squares.SliceRows(0, count));
            SumSecondSquares(start, weights, sums.SliceRows(0, count));
            algebra.MultiplyAdd(1, squares.SliceRows(0, count), transposeA: true, sums.SliceRows(0, count), moments);
        }

        Unfold(moments, gram);
    }

    public override void QuadraticForms(Matrix symmetric, Span<double> values)
    {
        using Scratch.Frame frame = work.Enter();
        int classes = cells.First.Padded.Rows;
        Matrix folded = work.Zeros(FirstSquares, SecondWidth);
        Matrix squares = work.Take(Chunk, FirstSquares);
        Matrix half = work.Take(Chunk, SecondWidth);
        Fold(symmetric, folded);
        for (int start = 0; start < classes; start += Chunk)
        {
            int count = Math.Min(Chunk, classes - start);
            FillSquares(cells.First, _rank1, start, squares.SliceRows(0, count));
            half.Clear();
            algebra.MultiplyAdd(1, squares.SliceRows(0, count), transposeA: false, folded, half.SliceRows(0, count));
            DotSecondSquares(start, half.SliceRows(0, count), values);
        }
    }

    public override void Project(ReadOnlySpan<double> values, Span<double> result)
    {
        using Scratch.Frame frame = work.Enter();
        Matrix product = cells.CrossProduct(values, _rank1, _rank2);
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
        Matrix first = cells.First.Padded;
        Matrix second = cells.Second.Padded;
        Matrix table = work.Zeros(_rank1 + 1, second.Columns);
        Matrix half = work.Zeros(first.Rows, second.Columns);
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

    private static void FillSquares(GeneKernel gene, int rank, int firstClass, Matrix squares)
    {
        int side = rank + 1;
        for (int group = 0; group < squares.Rows; group++)
        {
            Span<double> features = gene.Padded.Row(firstClass + group);
            Span<double> row = squares.Row(group);
            for (int a = 0, at = 0; a < side; a++, at += a)
            {
                // Whole vectors where they fit: the next a overwrites what is too much.
                int whole = (a + 4) & ~3;
                Vectors.Scale(features[a], features[..(at + whole <= row.Length ? whole : a + 1)], row[at..]);
            }

            row[Triangle(side)..].Clear();
        }
    }

    private void SumSecondSquares(int firstClass, ReadOnlySpan<double> weights, Matrix sums)
    {
        if (HoldsSecondSquares)
        {
            cells.SumRows(firstClass, weights, SecondSquares, sums);
            return;
        }

        using Scratch.Frame frame = work.Enter();
        Matrix squares = work.Take(1, SecondWidth);
        sums.Clear();
        for (int cell = cells.StartOf(firstClass); cell < cells.StartOf(firstClass + sums.Rows); cell++)
        {
            FillSquares(cells.Second, _rank2, cells.SecondClass[cell], squares);
            Vectors.AddScaled(weights[cell], squares.Row(0), sums.Row(cells.FirstClass[cell] - firstClass));
        }
    }

    private void DotSecondSquares(int firstClass, Matrix table, Span<double> byCell)
    {
        if (HoldsSecondSquares)
        {
            cells.DotRows(firstClass, table, SecondSquares, byCell);
            return;
        }

        using Scratch.Frame frame = work.Enter();
        Matrix squares = work.Take(1, SecondWidth);
        for (int cell = cells.StartOf(firstClass); cell < cells.StartOf(firstClass + table.Rows); cell++)
        {
            FillSquares(cells.Second, _rank2, cells.SecondClass[cell], squares);
            byCell[cell] = Vectors.Dot(table.Row(cells.FirstClass[cell] - firstClass), squares.Row(0));
        }
    }

    // The place in W of f_a h_b, for any a and b but 0 and 0.
    private int Column(int a, int b) => b == 0 ? a - 1 : _rank1 + a * _rank2 + b - 1;

    private void Unfold(Matrix moments, Matrix gram)
    {
        for (int a = 0; a <= _rank1; a++)
        {
            for (int b = a == 0 ? 1 : 0; b <= _rank2; b++)
            {
                Span<double> row = gram.Row(Column(a, b));
                ReadOnlySpan<int> places = Places(b);
                for (int otherA = 0; otherA <= _rank1; otherA++)
                {
                    Span<double> source = moments.Row(Square(a, otherA));
                    Span<double> entries = row.Slice(Column(otherA, 1), places.Length);
                    if (otherA > 0)
                    {
                        row[otherA - 1] = source[Triangle(b)];
                    }

                    for (int i = 0; i < places.Length; i++)
                    {
                        entries[i] = source[places[i]];
                    }
                }
            }
        }
    }

    // The transpose of Unfold: each entry of the symmetric matrix is added to the moment that stands for it. The blocks
    // above the diagonal in a and a' repeat those below, so the latter count twice.
    private void Fold(Matrix symmetric, Matrix moments)
    {
        for (int a = 0; a <= _rank1; a++)
        {
            for (int b = a == 0 ? 1 : 0; b <= _rank2; b++)
            {
                Span<double> row = symmetric.Row(Column(a, b));
                ReadOnlySpan<int> places = Places(b);
                for (int otherA = 0; otherA <= a; otherA++)
                {
                    Span<double> target = moments.Row(Square(a, otherA));
                    Span<double> entries = row.Slice(Column(otherA, 1), places.Length);
                    double copies = otherA < a ? 2 : 1;
                    if (otherA > 0)
                    {
                        target[Triangle(b)] += copies * row[otherA - 1];
                    }

                    for (int i = 0; i < places.Length; i++)
                    {
                        target[places[i]] += copies * entries[i];
                    }
                }
            }
        }
    }

    // Where h_b h_b' lies among the second gene's squares, for b' from 1.
    private ReadOnlySpan<int> Places(int b)
    {
        _places = _places.Length < _rank2 ? new int[_rank2] : _places;
        for (int other = 1; other <= _rank2; other++)
        {
            _places[other - 1] = Square(b, other);
        }

        return _places.AsSpan(0, _rank2);
    }
}
