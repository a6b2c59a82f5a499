namespace Spa3G.Shared.LinearAlgebra;

/// <summary>The two operations that cost enough to be worth a library. Each runs on the calling thread alone.</summary>
public interface ILinearAlgebra
{
    string Name { get; }

    /// <summary>C += factor * A B, or factor * A' B. C overlaps neither factor.</summary>
    void MultiplyAdd(double factor, Matrix a, bool transposeA, Matrix b, Matrix c);

    /// <summary>The eigenvalues of a symmetric matrix, largest first. The matrix is overwritten.</summary>
    void Eigenvalues(Matrix symmetric, Span<double> values);
}
