using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Kinship;

/// <summary>
/// Lanczos's recurrence for one vector y and a matrix A. It is the method of conjugate gradients for every
/// V = a A + b I at once, and also gives y' f(V) y by Gauss's quadrature.
/// </summary>
internal sealed class KrylovSpace
{
    // A's eigenvalues are of the order of 1, so a shorter vector is rounding.
    private const double LeastLink = 1e-9;

    private readonly List<double> _diagonal = [];
    private readonly List<double> _links = [];
    private readonly double[] _previous;
    private readonly double _length;

    // Null unless the solution is wanted.
    private readonly List<float[]>? _basis;

    // The eigenvalues and eigenvectors of A within the space.
    private double[] _nodes = [];
    private Matrix _vectors;

    /// <param name="start">y. It is scaled to length 1, and must then go to each <see cref="Advance"/>.</param>
    public KrylovSpace(Span<double> start, bool keepsBasis)
    {
        _previous = new double[start.Length];
        _basis = keepsBasis ? [] : null;
        _length = Math.Sqrt(Vectors.SumOfSquares(start));
        Vectors.Scale(_length > 0 ? 1 / _length : 0, start, start);
    }

    private bool IsExhausted => _links is [.., 0];

    /// <param name="current">Is replaced by the next vector.</param>
    /// <param name="image">The matrix times the current vector. It is overwritten.</param>
    /// <param name="excluded">Orthonormal rows that are projected out, to make A of that matrix.</param>
    public void Advance(Span<double> current, Span<double> image, Matrix excluded)
    {
        if (IsExhausted)
        {
            return;
        }

        _basis?.Add(ToSingles(current));
        Vectors.AddScaled(-_links.LastOrDefault(), _previous, image);
        _diagonal.Add(Vectors.Dot(current, image));
        Vectors.AddScaled(-_diagonal[^1], current, image);
        double link = GramSchmidt.Remove(excluded, image);
        _links.Add(link > LeastLink ? link : 0);
        current.CopyTo(_previous);
        Vectors.Scale(IsExhausted ? 0 : 1 / link, image, current);
    }

    /// <summary>The methods below go by the steps before the last call of this.</summary>
    public void Decompose()
    {
        var tridiagonal = new Matrix(_diagonal.Count, _diagonal.Count);
        for (int step = 0; step < _diagonal.Count; step++)
        {
            tridiagonal[step, step] = _diagonal[step];
            if (step > 0)
            {
                tridiagonal[step, step - 1] = _links[step - 1];
            }
        }

        _nodes = new double[_diagonal.Count];
        _vectors = SymmetricEigen.Decompose(tridiagonal, _nodes);
    }

    /// <summary>y' f(A) y.</summary>
    public double Quadrature(Func<double, double> function)
    {
        double sum = 0;
        for (int node = 0; node < _nodes.Length; node++)
        {
            sum += _vectors[node, 0] * _vectors[node, 0] * function(_nodes[node]);
        }

        return _length * _length * sum;
    }

    /// <summary>The length of y - V x over that of y, for the solution x.</summary>
    public double Residual(double a, double b) => Math.Abs(a * _links[^1] * Coordinates(a, b)[^1]);

    /// <summary>Fills in V^-1 y.</summary>
    public void Solve(double a, double b, Span<double> solution)
    {
        solution.Clear();
        foreach ((double coordinate, float[] vector) in Coordinates(a, b).Zip(_basis!))
        {
            double factor = _length * coordinate;
            for (int i = 0; i < vector.Length; i++)
            {
                solution[i] += factor * vector[i];
            }
        }
    }

    private static float[] ToSingles(ReadOnlySpan<double> values)
    {
        float[] singles = new float[values.Length];
        for (int i = 0; i < singles.Length; i++)
        {
            singles[i] = (float)values[i];
        }

        return singles;
    }

    private double[] Coordinates(double a, double b)
    {
        double[] coordinates = new double[_nodes.Length];
        for (int node = 0; node < _nodes.Length; node++)
        {
            Vectors.AddScaled(_vectors[node, 0] / (a * _nodes[node] + b), _vectors.Row(node), coordinates);
        }

        return coordinates;
    }
}
