namespace Spa3G.Shared.LinearAlgebra;

public static class GramSchmidt
{
    /// <summary>Takes the orthonormal rows out of a vector, and returns the length that is left.</summary>
    public static double Remove(Matrix orthonormal, Span<double> vector)
    {
        double length = Math.Sqrt(Vectors.SumOfSquares(vector));
        for (int pass = 0; pass < 2; pass++)
        {
            for (int row = 0; row < orthonormal.Rows; row++)
            {
                Vectors.AddScaled(-Vectors.Dot(orthonormal.Row(row), vector), orthonormal.Row(row), vector);
            }

            // Orthogonality is lost only where most of the vector went, and a second pass restores it.
            double before = length;
            length = Math.Sqrt(Vectors.SumOfSquares(vector));
            if (length > before / 2)
            {
                break;
            }
        }

        return length;
    }

    /// <summary>
    /// The same for each of many rows, by matrix products, which read the orthonormal ones far less often.
    /// </summary>
    public static void RemoveFromEach(Matrix orthonormal, Matrix rows)
    {
        for (int pass = 0; pass < 2; pass++)
        {
            Matrix coordinates = Grams.OfRows(rows, orthonormal);
            BuiltinLinearAlgebra.Best.MultiplyAdd(-1, coordinates, transposeA: false, orthonormal, rows);
        }
    }

    /// <summary>
    /// Makes the vector the basis's next row after the first <paramref name="rank"/>, unless no more than
    /// <paramref name="leastLength"/> is left of it. It may be a later row of the basis. Returns the new rank.
    /// </summary>
    public static int Append(Matrix basis, int rank, ReadOnlySpan<double> vector, double leastLength)
    {
        Span<double> row = basis.Row(rank);
        vector.CopyTo(row);
        double length = Remove(basis.SliceRows(0, rank), row);
        if (!(length > leastLength))
        {
            return rank;
        }

        Vectors.Scale(1 / length, row, row);
        return rank + 1;
    }
}
