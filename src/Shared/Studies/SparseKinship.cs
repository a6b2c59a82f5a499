namespace Spa3G.Shared.Studies;

/// <summary>Two samples, by their places, and their entry of a relationship matrix.</summary>
public readonly record struct RelatedPair(int First, int Second, double Relationship);

/// <summary>
/// A relationship matrix that is 0 but for its diagonal and some pairs. It need not be positive definite.
/// </summary>
/// <param name="Pairs">Each once, in either order.</param>
public sealed record SparseKinship(double[] Diagonal, RelatedPair[] Pairs)
{
    public long Bytes => 8L * Diagonal.Length + 16L * Pairs.Length;

    /// <summary>
    /// The part of these samples, in their order. Its pairs are sorted, so a file's order changes no sum.
    /// </summary>
    public SparseKinship Among(int[] samples)
    {
        int[] placeOf = new int[Diagonal.Length];
        Array.Fill(placeOf, -1);
        foreach ((int place, int sample) in samples.Index())
        {
            placeOf[sample] = place;
        }

        IEnumerable<RelatedPair> moved = Pairs.Select(pair =>
            pair with
            {
                First = Math.Min(placeOf[pair.First], placeOf[pair.Second]),
                Second = Math.Max(placeOf[pair.First], placeOf[pair.Second]),
            }
        );
        return new SparseKinship(
            Array.ConvertAll(samples, sample => Diagonal[sample]),
            [.. moved.Where(pair => pair.First >= 0).OrderBy(pair => (pair.First, pair.Second))]
        );
    }

    /// <summary>Samples by samples.</summary>
    public double[] WriteOut()
    {
        int samples = Diagonal.Length;
        double[] matrix = new double[samples * samples];
        foreach ((int sample, double entry) in Diagonal.Index())
        {
            matrix[sample * samples + sample] = entry;
        }

        foreach ((int first, int second, double entry) in Pairs)
        {
            matrix[first * samples + second] = entry;
            matrix[second * samples + first] = entry;
        }

        return matrix;
    }
}
