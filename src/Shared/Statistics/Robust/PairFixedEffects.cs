using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>
/// X: the background and two genes' axes, one row each. They stay where they are, and a small matrix makes them
/// orthonormal. For one thread.
/// </summary>
internal sealed class PairFixedEffects(ILinearAlgebra algebra) : ILogisticDesign
{
    // A Gram matrix squares the rounding, so it serves only while every axis keeps this share of its sum of squares.
    private const double LeastOwnShare = 1e-3;

    private readonly Scratch _kept = new();
    private readonly AlignedRows _axes = new();
    private Background _background = null!;

    // The rows of X, the background first.
    private Matrix[] _parts = [];

    /// <summary>T, such that the rows of T X are an orthonormal basis that begins with the background's.</summary>
    public Matrix Orthonormalizer { get; private set; }

    public int Count => Orthonormalizer.Columns;

    public int Rank => Orthonormalizer.Rows;

    public int Samples => _parts[0].Columns;

    /// <summary>The dimensions that the fixed effects leave.</summary>
    public int Dimensions => Samples - Rank;

    public void Load(Background background, GeneAxes first, GeneAxes second)
    {
        _kept.Reset();
        _background = background;
        _parts = [background.Rows, first.Rows, second.Rows];
        int mains = first.Count + second.Count;
        Span<double> squaredLengths = _kept.Take(mains);
        Vectors.Scale(Samples, first.Weights, squaredLengths);
        Vectors.Scale(Samples, second.Weights, squaredLengths[first.Count..]);

        Matrix moments = TimesAxes(mains);

        Matrix inBackground = _kept.Transpose(moments.SliceRows(0, background.Rank));
        Matrix gram = moments.SliceRows(background.Rank, mains);
        algebra.MultiplyAdd(-1, inBackground, transposeA: false, moments.SliceRows(0, background.Rank), gram);
        Matrix ofMains = Cholesky.Orthonormalizer(gram, squaredLengths, LeastOwnShare, _kept);
        if (ofMains.Rows < mains)
        {
            _parts = [background.Rows, WriteOutBasis(first, second, inBackground, squaredLengths)];
            Orthonormalizer = Identity(background.Rank + _parts[1].Rows);
            return;
        }

        Orthonormalizer = Identity(background.Rank + mains);
        ofMains.CopyTo(Orthonormalizer.Slice(background.Rank, background.Rank, mains, mains));
        algebra.MultiplyAdd(
            -1,
            ofMains,
            transposeA: false,
            inBackground,
            Orthonormalizer.Slice(background.Rank, 0, mains, background.Rank)
        );
    }

    /// <summary>
    /// Becomes another's fixed effects and further rows, which are orthonormal and orthogonal to them.
    /// </summary>
    public void Extend(PairFixedEffects known, Matrix rows)
    {
        _kept.Reset();
        _background = known._background;
        _parts = [.. known._parts, rows];
        Matrix before = known.Orthonormalizer;
        Orthonormalizer = _kept.Zeros(before.Rows + rows.Rows, before.Columns + rows.Rows);
        before.CopyTo(Orthonormalizer.Slice(0, 0, before.Rows, before.Columns));
        Identity(rows.Rows).CopyTo(Orthonormalizer.Slice(before.Rows, before.Columns, rows.Rows, rows.Rows));
    }

    /// <summary>Takes the fixed effects out of several rows in one pass, which leaves some rounding behind.</summary>
    public void RemoveOnce(Matrix rows, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        Matrix products = work.Zeros(Count, rows.Rows);
        Matrix coordinates = work.Zeros(Orthonormalizer.Rows, rows.Rows);
        Matrix coefficients = work.Zeros(Count, rows.Rows);
        AddProducts(0, rows, products);
        algebra.MultiplyAdd(1, Orthonormalizer, transposeA: false, products, coordinates);
        algebra.MultiplyAdd(1, Orthonormalizer, transposeA: true, coordinates, coefficients);
        int row = 0;
        foreach (Matrix part in _parts.Where(part => part.Rows > 0))
        {
            algebra.MultiplyAdd(-1, coefficients.SliceRows(row, part.Rows), transposeA: true, part, rows);
            row += part.Rows;
        }
    }

    /// <summary>Fills the target with X at as many samples as it has columns.</summary>
    public void CopyTo(int firstSample, Matrix target) => CopyTo(firstSample, target, firstPart: 0);

    /// <summary>Adds X rows' to the sums, over as many samples as the rows have entries.</summary>
    public void AddProducts(int firstSample, Matrix rows, Matrix sums)
    {
        int row = 0;
        foreach (Matrix part in _parts)
        {
            RowProducts.Best.Add(part.SliceColumns(firstSample, rows.Columns), rows, sums.SliceRows(row, part.Rows));
            row += part.Rows;
        }
    }

    /// <summary>X v, in working memory.</summary>
    public Span<double> Times(ReadOnlySpan<double> values, Scratch work) => Times(values, firstPart: 0, work);

    /// <summary>
    /// Takes the genes' axes out of a residual after the background, and returns the length that is left.
    /// </summary>
    public double Remove(Span<double> residual, Scratch work)
    {
        double before = Math.Sqrt(Vectors.SumOfSquares(residual));
        double length = Remove(residual, firstPart: 1, work);

        // Orthogonality is lost only where most of the vector went, and a second pass restores it.
        return length > before / 2 ? length : Remove(residual, firstPart: 0, work);
    }

    /// <summary>Takes all the fixed effects out of any values.</summary>
    public void RemoveAll(Span<double> values, Scratch work)
    {
        Remove(values, firstPart: 0, work);
        Remove(values, firstPart: 0, work);
    }

    public void Project(ReadOnlySpan<double> values, Span<double> coordinates, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        Orthonormalizer.Times(Times(values, work), coordinates);
    }

    public void Combine(ReadOnlySpan<double> coordinates, Span<double> values, Scratch work)
    {
        values.Clear();
        AddCombination(1, coordinates, values, work);
    }

    // The basis is written out a stretch at a time: T (X W X') T' would round too much to show separated samples.
    public Matrix Gram(ReadOnlySpan<double> factors, Scratch work)
    {
        int known = _background.Rank;
        Matrix gram = work.Zeros(Rank, Rank);
        using Scratch.Frame frame = work.Enter();
        Matrix buffer = work.Take(Count, RowProducts.Stretch);
        for (int start = 0; start < Samples; start += buffer.Columns)
        {
            Matrix rows = buffer.SliceColumns(0, Math.Min(buffer.Columns, Samples - start));
            Matrix basis = _axes.Take(Rank, rows.Columns);
            Matrix mains = basis.SliceRows(known, Rank - known);
            Weigh(start, factors, rows);
            rows.SliceRows(0, known).CopyTo(basis.SliceRows(0, known));
            mains.Clear();
            algebra.MultiplyAdd(1, Orthonormalizer.SliceRows(known, mains.Rows), transposeA: false, rows, mains);
            RowProducts.Best.AddLower(basis, gram);
        }

        return gram;
    }

    /// <summary>Fills the target with X diag(factors) at as many samples as it has columns.</summary>
    public void Weigh(int firstSample, ReadOnlySpan<double> factors, Matrix target)
    {
        int row = 0;
        foreach (Matrix part in _parts)
        {
            RowProducts.Weigh(
                part.SliceColumns(firstSample, target.Columns),
                factors[firstSample..],
                target.SliceRows(row, part.Rows)
            );
            row += part.Rows;
        }
    }

    // X times both genes' axes.
    private Matrix TimesAxes(int mains)
    {
        Matrix moments = _kept.Zeros(_background.Rank + mains, mains);
        for (int start = 0; start < Samples; start += RowProducts.Stretch)
        {
            Matrix axes = _axes.Take(mains, Math.Min(RowProducts.Stretch, Samples - start));
            CopyTo(start, axes, firstPart: 1);
            AddProducts(start, axes, moments);
        }

        return moments;
    }

    private void CopyTo(int firstSample, Matrix target, int firstPart)
    {
        int row = 0;
        foreach (Matrix part in _parts.AsSpan(firstPart))
        {
            part.SliceColumns(firstSample, target.Columns).CopyTo(target.SliceRows(row, part.Rows));
            row += part.Rows;
        }
    }

    // The parts before the first are known to be orthogonal to the values.
    private Span<double> Times(ReadOnlySpan<double> values, int firstPart, Scratch work)
    {
        Span<double> products = work.Zeros(Count);
        int row = 0;
        for (int part = 0; part < _parts.Length; part++)
        {
            if (part >= firstPart)
            {
                _parts[part].Times(values, products[row..]);
            }

            row += _parts[part].Rows;
        }

        return products;
    }

    private double Remove(Span<double> values, int firstPart, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        Span<double> coordinates = work.Take(Rank);
        Orthonormalizer.Times(Times(values, firstPart, work), coordinates);
        AddCombination(-1, coordinates, values, work);
        return Math.Sqrt(Vectors.SumOfSquares(values));
    }

    // values += factor (T X)' coordinates.
    private void AddCombination(double factor, ReadOnlySpan<double> coordinates, Span<double> values, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        Span<double> coefficients = work.Zeros(Count);
        Orthonormalizer.AddTransposedTimes(1, coordinates, coefficients);
        foreach (Matrix part in _parts)
        {
            part.AddTransposedTimes(factor, coefficients, values);
            coefficients = coefficients[part.Rows..];
        }
    }

    // An orthonormal basis of what the background leaves of the axes, for genes that are in it or alike.
    private Matrix WriteOutBasis(
        GeneAxes first,
        GeneAxes second,
        Matrix inBackground,
        ReadOnlySpan<double> squaredLengths
    )
    {
        Matrix basis = _kept.Take(squaredLengths.Length, Samples);
        first.Rows.CopyTo(basis.SliceRows(0, first.Count));
        second.Rows.CopyTo(basis.SliceRows(first.Count, second.Count));
        algebra.MultiplyAdd(-1, inBackground, transposeA: false, _background.Rows, basis);
        int rank = 0;
        for (int axis = 0; axis < basis.Rows; axis++)
        {
            double leastLength = Background.RankTolerance * Math.Sqrt(squaredLengths[axis]);
            rank = GramSchmidt.Append(basis, rank, basis.Row(axis), leastLength);
        }

        return basis.SliceRows(0, rank);
    }

    private Matrix Identity(int order)
    {
        Matrix identity = _kept.Zeros(order, order);
        for (int i = 0; i < order; i++)
        {
            identity[i, i] = 1;
        }

        return identity;
    }
}
