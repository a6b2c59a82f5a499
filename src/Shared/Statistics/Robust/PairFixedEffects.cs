using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>
/// X: the background and both sides' columns, one row each. They stay where they are, and a small matrix makes them
/// orthonormal. For one thread.
/// </summary>
public sealed class PairFixedEffects : ILogisticDesign
{
    // A Gram matrix squares the rounding, so it serves only while every column keeps this share of its sum of squares.
    private const double LeastOwnShare = 1e-3;

    private readonly PairWorkspace _workspace;

    // The rows of X, the background first.
    private readonly Matrix[] _parts;

    private PairFixedEffects(PairWorkspace workspace, Matrix[] parts, Matrix orthonormalizer)
    {
        _workspace = workspace;
        _parts = parts;
        Orthonormalizer = orthonormalizer;
    }

    /// <summary>T, such that the rows of T X are an orthonormal basis that begins with the background's.</summary>
    public Matrix Orthonormalizer { get; }

    public int Count => Orthonormalizer.Columns;

    public int Rank => Orthonormalizer.Rows;

    public int Samples => _parts[0].Columns;

    /// <summary>The dimensions that the fixed effects leave.</summary>
    public int Dimensions => Samples - Rank;

    /// <summary>The background alone, in <see cref="PairWorkspace.OfFit"/>.</summary>
    public static PairFixedEffects Of(Background background, PairWorkspace workspace) =>
        new(workspace, [background.Rows], Identity(background.Rank, workspace.OfFit));

    /// <summary>In <see cref="PairWorkspace.OfPair"/>.</summary>
    public static PairFixedEffects Of(Background background, Matrix first, Matrix second, PairWorkspace workspace)
    {
        (Scratch memory, ILinearAlgebra algebra) = (workspace.OfPair, workspace.Algebra);
        int known = background.Rank;
        int mains = first.Rows + second.Rows;
        var all = new PairFixedEffects(workspace, [background.Rows, first, second], Identity(known + mains, memory));
        Matrix moments = all.TimesSides(mains);
        Matrix inBackground = memory.Transpose(moments.SliceRows(0, known));
        Matrix gram = moments.SliceRows(known, mains);
        Span<double> squaredLengths = memory.Take(mains);
        for (int row = 0; row < mains; row++)
        {
            squaredLengths[row] = gram[row, row];
        }

        algebra.MultiplyAdd(-1, inBackground, transposeA: false, moments.SliceRows(0, known), gram);
        Matrix ofMains = Cholesky.Orthonormalizer(gram, squaredLengths, LeastOwnShare, memory);
        if (ofMains.Rows < mains)
        {
            Matrix basis = all.WriteOutBasis(inBackground, squaredLengths);
            return new PairFixedEffects(workspace, [background.Rows, basis], Identity(known + basis.Rows, memory));
        }

        ofMains.CopyTo(all.Orthonormalizer.Slice(known, known, mains, mains));
        algebra.MultiplyAdd(
            -1,
            ofMains,
            transposeA: false,
            inBackground,
            all.Orthonormalizer.Slice(known, 0, mains, known)
        );
        return all;
    }

    /// <summary>
    /// These and further rows, which are orthonormal and orthogonal to them, in <see cref="PairWorkspace.OfFit"/>.
    /// </summary>
    public PairFixedEffects With(Matrix rows)
    {
        Matrix orthonormalizer = _workspace.OfFit.Zeros(Rank + rows.Rows, Count + rows.Rows);
        Orthonormalizer.CopyTo(orthonormalizer.Slice(0, 0, Rank, Count));
        Identity(rows.Rows, _workspace.OfFit).CopyTo(orthonormalizer.Slice(Rank, Count, rows.Rows, rows.Rows));
        return new PairFixedEffects(_workspace, [.. _parts, rows], orthonormalizer);
    }

    /// <summary>Takes the fixed effects out of several rows in one pass, which leaves some rounding behind.</summary>
    public void RemoveOnce(Matrix rows, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        Matrix products = work.Zeros(Count, rows.Rows);
        Matrix coordinates = work.Zeros(Orthonormalizer.Rows, rows.Rows);
        Matrix coefficients = work.Zeros(Count, rows.Rows);
        AddProducts(0, rows, products);
        _workspace.Algebra.MultiplyAdd(1, Orthonormalizer, transposeA: false, products, coordinates);
        _workspace.Algebra.MultiplyAdd(1, Orthonormalizer, transposeA: true, coordinates, coefficients);
        int row = 0;
        foreach (Matrix part in _parts.Where(part => part.Rows > 0))
        {
            _workspace.Algebra.MultiplyAdd(-1, coefficients.SliceRows(row, part.Rows), transposeA: true, part, rows);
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
    /// Takes all but the background out of a residual after the background, and returns the length that is left.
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
        int known = _parts[0].Rows;
        Matrix gram = work.Zeros(Rank, Rank);
        using Scratch.Frame frame = work.Enter();
        Matrix buffer = work.Take(Count, RowProducts.Stretch);
        for (int start = 0; start < Samples; start += buffer.Columns)
        {
            Matrix rows = buffer.SliceColumns(0, Math.Min(buffer.Columns, Samples - start));
            Matrix basis = _workspace.Basis.Take(Rank, rows.Columns);
            Matrix mains = basis.SliceRows(known, Rank - known);
            Weigh(start, factors, rows);
            rows.SliceRows(0, known).CopyTo(basis.SliceRows(0, known));
            mains.Clear();
            _workspace.Algebra.MultiplyAdd(
                1,
                Orthonormalizer.SliceRows(known, mains.Rows),
                transposeA: false,
                rows,
                mains
            );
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

    // X times both sides.
    private Matrix TimesSides(int mains)
    {
        Matrix moments = _workspace.OfPair.Zeros(_parts[0].Rows + mains, mains);
        for (int start = 0; start < Samples; start += RowProducts.Stretch)
        {
            Matrix axes = _workspace.Basis.Take(mains, Math.Min(RowProducts.Stretch, Samples - start));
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

    // An orthonormal basis of what the background leaves of the sides, for genes that are in it or alike.
    private Matrix WriteOutBasis(Matrix inBackground, ReadOnlySpan<double> squaredLengths)
    {
        Matrix basis = _workspace.OfPair.Take(squaredLengths.Length, Samples);
        CopyTo(firstSample: 0, basis, firstPart: 1);
        _workspace.Algebra.MultiplyAdd(-1, inBackground, transposeA: false, _parts[0], basis);
        int rank = 0;
        for (int row = 0; row < basis.Rows; row++)
        {
            double leastLength = Background.RankTolerance * Math.Sqrt(squaredLengths[row]);
            rank = GramSchmidt.Append(basis, rank, basis.Row(row), leastLength);
        }

        return basis.SliceRows(0, rank);
    }

    private static Matrix Identity(int order, Scratch memory)
    {
        Matrix identity = memory.Zeros(order, order);
        for (int i = 0; i < order; i++)
        {
            identity[i, i] = 1;
        }

        return identity;
    }
}
