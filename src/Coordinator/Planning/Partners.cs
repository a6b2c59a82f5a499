namespace Spa3G.Coordinator.Planning;

/// <summary>A few genes that stand for all, as the partners against which a gene's pairs are costed.</summary>
internal static class Partners
{
    /// <summary>The middle gene of each of at most so many runs of the genes in order of size.</summary>
    public static int[] Choose(double[] sizes, int most)
    {
        int[] bySize = [.. Enumerable.Range(0, sizes.Length)];
        Array.Sort(bySize, (a, b) => sizes[a] == sizes[b] ? a - b : sizes[a].CompareTo(sizes[b]));
        int runLength = (sizes.Length + most - 1) / most;
        List<int> partners = [];
        for (int start = 0; start < sizes.Length; start += runLength)
        {
            int length = Math.Min(runLength, sizes.Length - start);
            partners.Add(bySize[start + length / 2]);
        }

        return [.. partners];
    }
}
