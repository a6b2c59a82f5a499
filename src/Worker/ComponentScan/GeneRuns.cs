namespace Spa3G.Worker.ComponentScan;

internal static class GeneRuns
{
    /// <summary>Cuts the genes into runs of at most so many axes. Each has at least one gene.</summary>
    public static IEnumerable<Range> Of(int[] genes, Func<int, int> axisCount, double mostAxes)
    {
        int start = 0;
        int axes = 0;
        for (int place = 0; place < genes.Length; place++)
        {
            if (place > start && axes + axisCount(genes[place]) > mostAxes)
            {
                yield return start..place;
                start = place;
                axes = 0;
            }

            axes += axisCount(genes[place]);
        }

        if (start < genes.Length)
        {
            yield return start..genes.Length;
        }
    }

    /// <summary>The place of the first of some ascending genes that comes after this one.</summary>
    public static int FirstAfter(int[] genes, int gene)
    {
        int place = Array.BinarySearch(genes, gene);
        return place < 0 ? ~place : place + 1;
    }
}
