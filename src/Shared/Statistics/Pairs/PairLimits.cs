namespace Spa3G.Shared.Statistics.Pairs;

public static class PairLimits
{
    /// <summary>The most entries that a pair keeps in its table of a gene's squares.</summary>
    public const long MostHeldSquares = 1 << 25;
}
