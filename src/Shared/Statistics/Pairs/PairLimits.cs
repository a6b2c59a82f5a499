namespace Spa3G.Shared.Statistics.Pairs;

public static class PairLimits
{
    /// <summary>The largest order of a square matrix whose entries an array can index.</summary>
    public const int MostFeatures = 46_340;

    /// <summary>The most entries that a pair keeps in its table of a gene's squares.</summary>
    public const long MostHeldSquares = 1 << 25;
}
