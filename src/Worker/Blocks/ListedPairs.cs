using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Worker.Blocks;

public static class ListedPairs
{
    /// <summary>A listed pair's own robust test costs about as much as the first pass of this many pairs.</summary>
    public const int ScreenedPerTest = 300;

    /// <summary>The listed pairs' first genes times their second genes, which a first pass multiplies.</summary>
    public static double Spanned(IReadOnlyList<GenePair> pairs) =>
        (double)pairs.DistinctBy(pair => pair.Gene1).Count() * pairs.DistinctBy(pair => pair.Gene2).Count();

    /// <summary>The pairs of a sorted list that lie in a block.</summary>
    public static List<GenePair> Within(Block block, IReadOnlyList<GenePair> sorted)
    {
        int place = 0;
        for (int end = sorted.Count; place < end; )
        {
            int middle = place + (end - place) / 2;
            (place, end) = sorted[middle].Gene1 < block.RowStart ? (middle + 1, end) : (place, middle);
        }

        List<GenePair> within = [];
        for (; place < sorted.Count && sorted[place].Gene1 < block.RowEnd; place++)
        {
            if (sorted[place].Gene2 >= block.ColumnStart && sorted[place].Gene2 < block.ColumnEnd)
            {
                within.Add(sorted[place]);
            }
        }

        return within;
    }
}
