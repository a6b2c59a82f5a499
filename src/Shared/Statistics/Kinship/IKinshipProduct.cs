using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Shared.Statistics.Kinship;

/// <summary>A relationship matrix K that is never written out, but can multiply vectors.</summary>
public interface IKinshipProduct
{
    /// <summary>Of the SNPs, or the related pairs, that make it up.</summary>
    int Count { get; }

    /// <summary>Fills in diag(factors) K diag(factors) times each row. No factors stand for ones.</summary>
    void Multiply(Matrix vectors, double[]? factors, Matrix images, int threads);
}

public sealed class SparseProduct(SparseKinship kinship) : IKinshipProduct
{
    public int Count => kinship.Pairs.Length;

    public void Multiply(Matrix vectors, double[]? factors, Matrix images, int threads) =>
        Crew.For(threads, vectors.Rows, row => Multiply(vectors.Row(row), factors, images.Row(row)));

    private void Multiply(ReadOnlySpan<double> vector, double[]? factors, Span<double> image)
    {
        Vectors.Multiply(kinship.Diagonal, vector, image);
        if (factors is not null)
        {
            Vectors.Multiply(factors, image, image);
            Vectors.Multiply(factors, image, image);
        }

        foreach ((int first, int second, double relationship) in kinship.Pairs)
        {
            double entry = factors is null ? relationship : factors[first] * factors[second] * relationship;
            image[first] += entry * vector[second];
            image[second] += entry * vector[first];
        }
    }
}
