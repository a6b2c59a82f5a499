using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Kinship;

/// <summary>
/// The <see cref="Lanczos"/> recurrence of one vector y and a matrix A. It is the method of conjugate gradients for
/// every V = a A + b I at once, and also gives y' f(V) y by Gauss's quadrature.
/// </summary>
internal sealed class KrylovSpace
{
    // A's eigenvalues are of the order of 1, so a shorter vector is rounding.
    private const double LeastLink = 1e-9;

    private readonly Lanczos _lanczos;
    private readonly double _length;

    // Null unless the solution is wanted.
    private readonly List<float[]>? _basis;

    /// <param name="start">y. It is scaled to length 1, and must then go to each <see cref="Advance"/>.</param>
    public KrylovSpace(Span<double> start, bool keepsBasis)
    {
        _lanczos = new Lanczos(start.Length);
        _basis = keepsBasis ? [] : null;
        _length = Math.Sqrt(Vectors.SumOfSquares(start));
        Vectors.Scale(_length > 0 ? 1 / _length : 0, start, start);
    }

    /// <param name="current">Is replaced by the next vector.</param>
    /// <param name="image">The matrix times the current vector. It is overwritten.</param>
    /// <param name="excluded">Orthonormal rows that are projected out, to make A of that matrix.</param>
    public void Advance(Span<double> current, Span<double> image, Matrix excluded)
    {
        if (!_lanczos.IsExhausted)
        {
            _basis?.Add(ToSingles(current));
            _lanczos.Advance(current, image, excluded, LeastLink);
            image.CopyTo(current);
        }
    }

    /// <summary>What the steps so far give.</summary>
    public KrylovSolution Solution() => new(_lanczos.Decompose(), _length, [.. _basis ?? []]);

    private static float[] ToSingles(ReadOnlySpan<double> values)
    {
        float[] singles = new float[values.Length];
        for (int i = 0; i < singles.Length; i++)
        {
            singles[i] = (float)values[i];
        }

        return singles;
    }
}

/// <summary>In the notation of <see cref="KrylovSpace"/>.</summary>
/// <param name="length">Of y.</param>
internal sealed class KrylovSolution(RitzPairs ritz, double length, float[][] basis)
{
    /// <summary>Of those that the steps so far have seen.</summary>
    public double LeastEigenvalue => ritz.Values[^1];

    /// <summary>y' f(A) y.</summary>
    public double Quadrature(Func<double, double> function)
    {
        double sum = 0;
        for (int node = 0; node < ritz.Values.Length; node++)
        {
            sum += ritz.Vectors[node, 0] * ritz.Vectors[node, 0] * function(ritz.Values[node]);
        }

        return length * length * sum;
    }

    /// <summary>The length of y - V x over that of y, for the solution x.</summary>
    public double Residual(double a, double b) => Math.Abs(a * ritz.LastLink * Coordinates(a, b)[^1]);

    /// <summary>Fills in V^-1 y.</summary>
    public void Solve(double a, double b, Span<double> solution)
    {
        solution.Clear();
        foreach ((double coordinate, float[] vector) in Coordinates(a, b).Zip(basis))
        {
            double factor = length * coordinate;
            for (int i = 0; i < vector.Length; i++)
            {
                solution[i] += factor * vector[i];
            }
        }
    }

    private double[] Coordinates(double a, double b)
    {
        double[] coordinates = new double[ritz.Values.Length];
        for (int node = 0; node < coordinates.Length; node++)
        {
            Vectors.AddScaled(ritz.Vectors[node, 0] / (a * ritz.Values[node] + b), ritz.Vectors.Row(node), coordinates);
        }

        return coordinates;
    }
}
