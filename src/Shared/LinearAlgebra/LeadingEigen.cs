namespace Spa3G.Shared.LinearAlgebra;

public delegate void SymmetricProduct(ReadOnlySpan<double> vector, Span<double> image);

/// <summary>
/// The value below which no eigenvalue is wanted, given the largest ones so far; zero while too few are known.
/// </summary>
public delegate double EigenvalueFloor(ReadOnlySpan<double> descending);

/// <summary>
/// The largest eigenpairs of a positive semidefinite matrix, by Lanczos's method with full reorthogonalisation. One run
/// sees a repeated eigenvalue only once, so runs start afresh beside what was found until one finds nothing more.
/// </summary>
public sealed class LeadingEigen
{
    // Of the trace: the residual of a converged pair, and of one that need only be known to lie below the floor.
    private const double Converged = 1e-12;
    private const double Located = 1e-6;
    private const int FirstCheck = 20;

    private readonly int _order;
    private readonly double _trace;
    private readonly double _tolerance;
    private readonly SymmetricProduct _times;
    private readonly EigenvalueFloor _floor;
    private readonly List<double> _values = [];
    private readonly Random _starts = new(1);

    // The eigenvectors found, then the current run's Lanczos vectors.
    private Matrix _basis;

    private LeadingEigen(int order, double trace, SymmetricProduct times, EigenvalueFloor floor, double tolerance)
    {
        _order = order;
        _tolerance = tolerance;
        _trace = trace;
        _times = times;
        _floor = floor;
        _basis = new Matrix(Math.Min(order + 1, 96), order);
    }

    /// <summary>
    /// Every eigenvalue down to the floor and perhaps more, largest first, with unit eigenvectors as rows.
    /// </summary>
    /// <param name="tolerance">The residual of a converged pair, as a share of the trace.</param>
    public static Matrix Find(
        int order,
        double trace,
        SymmetricProduct times,
        EigenvalueFloor floor,
        out double[] values,
        double tolerance = Converged
    )
    {
        var search = new LeadingEigen(order, trace, times, floor, tolerance);
        bool mayBeMore = true;
        while (mayBeMore && search._values.Count < order)
        {
            mayBeMore = search.Run();
        }

        int[] places = [.. Enumerable.Range(0, search._values.Count).OrderByDescending(place => search._values[place])];
        var vectors = new Matrix(places.Length, order);
        values = new double[places.Length];
        for (int rank = 0; rank < places.Length; rank++)
        {
            values[rank] = search._values[places[rank]];
            search._basis.Row(places[rank]).CopyTo(vectors.Row(rank));
        }

        return vectors;
    }

    // Returns whether the run found a wanted eigenvalue.
    private bool Run()
    {
        int found = _values.Count;
        var lanczos = new Lanczos(_order);
        Span<double> start = Row(found);
        foreach (ref double entry in start)
        {
            entry = _starts.NextDouble() - 0.5;
        }

        GramSchmidt.Append(_basis, found, start, leastLength: 0);
        int nextCheck = FirstCheck;
        while (true)
        {
            int known = found + lanczos.Steps + 1;
            Span<double> image = Row(known);
            _times(_basis.Row(known - 1), image);
            double leastLink = known == _order ? double.PositiveInfinity : Converged * _trace;
            lanczos.Advance(_basis.Row(known - 1), image, _basis.SliceRows(0, known), leastLink);
            if (lanczos.IsExhausted || lanczos.Steps == nextCheck)
            {
                if (TryFinish(lanczos.Decompose()) is int wanted)
                {
                    return wanted > 0;
                }

                nextCheck += Math.Max(8, nextCheck / 4);
            }
        }
    }

    // Keeps the wanted Ritz pairs and returns their number, or null if the run must go on.
    private int? TryFinish(RitzPairs pairs)
    {
        double[] ritz = pairs.Values;
        int wanted = 0;
        for (; wanted < ritz.Length; wanted++)
        {
            double residual = pairs.Residual(wanted);
            if (
                residual <= Math.Max(Located, _tolerance) * _trace
                && !(ritz[wanted] + residual >= Floor(ritz.AsSpan(0, wanted)))
            )
            {
                break;
            }

            if (residual > _tolerance * _trace)
            {
                return null;
            }
        }

        Keep(pairs.Vectors.SliceRows(0, wanted), ritz);
        return wanted;
    }

    private double Floor(ReadOnlySpan<double> fresh)
    {
        double[] all = [.. _values, .. fresh];
        Array.Sort(all);
        Array.Reverse(all);
        return Math.Max(_floor(all), Converged * _trace);
    }

    private void Keep(Matrix combinations, double[] ritz)
    {
        int found = _values.Count;
        var vectors = new Matrix(combinations.Rows, _order);
        BuiltinLinearAlgebra.Best.MultiplyAdd(
            1,
            combinations,
            transposeA: false,
            _basis.SliceRows(found, combinations.Columns),
            vectors
        );
        vectors.CopyTo(_basis.SliceRows(found, vectors.Rows));
        _values.AddRange(ritz.AsSpan(0, vectors.Rows));
    }

    private Span<double> Row(int row)
    {
        if (row == _basis.Rows)
        {
            var larger = new Matrix(Math.Min(_order + 1, 2 * row), _order);
            _basis.CopyTo(larger.SliceRows(0, row));
            _basis = larger;
        }

        return _basis.Row(row);
    }
}
