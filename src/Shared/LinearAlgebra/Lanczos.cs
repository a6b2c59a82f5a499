namespace Spa3G.Shared.LinearAlgebra;

/// <summary>The eigenvalues of a matrix within a Krylov space, largest first.</summary>
/// <param name="Vectors">One row an eigenvector, in terms of the recurrence's vectors.</param>
/// <param name="LastLink">The length of what the matrix takes out of the space.</param>
public sealed record RitzPairs(double[] Values, Matrix Vectors, double LastLink)
{
    /// <summary>|A v - value v|.</summary>
    public double Residual(int pair) => Math.Abs(LastLink * Vectors[pair, Values.Length - 1]);
}

/// <summary>
/// Lanczos's recurrence, which makes a symmetric matrix tridiagonal in the space of one vector's images.
/// </summary>
public sealed class Lanczos(int order)
{
    private readonly List<double> _diagonal = [];
    private readonly List<double> _links = [];
    private readonly double[] _previous = new double[order];

    public int Steps => _diagonal.Count;

    public bool IsExhausted => _links is [.., 0];

    /// <param name="image">The matrix times the current vector. It is replaced by the next vector.</param>
    /// <param name="excluded">Orthonormal rows that the next vector is made orthogonal to.</param>
    /// <param name="leastLink">Where no more than this is left of the image, the space is exhausted.</param>
    public void Advance(ReadOnlySpan<double> current, Span<double> image, Matrix excluded, double leastLink)
    {
        Vectors.AddScaled(-_links.LastOrDefault(), _previous, image);
        _diagonal.Add(Vectors.Dot(current, image));
        Vectors.AddScaled(-_diagonal[^1], current, image);
        double link = GramSchmidt.Remove(excluded, image);
        _links.Add(link > leastLink ? link : 0);
        current.CopyTo(_previous);
        Vectors.Scale(IsExhausted ? 0 : 1 / link, image, image);
    }

    public RitzPairs Decompose()
    {
        var tridiagonal = new Matrix(Steps, Steps);
        for (int step = 0; step < Steps; step++)
        {
            tridiagonal[step, step] = _diagonal[step];
            if (step > 0)
            {
                tridiagonal[step, step - 1] = _links[step - 1];
            }
        }

        double[] values = new double[Steps];
        Matrix vectors = SymmetricEigen.Decompose(tridiagonal, values);
        return new RitzPairs(values, vectors, _links[^1]);
    }
}
