namespace Spa3G.Coordinator.Tallies;

/// <summary>
/// Cuts the genes, in genome order, into the cells of a map's side. No cell spans a chromosome's end.
/// </summary>
internal sealed class GenomeBins
{
    /// <param name="chromosomes">Each gene's, by its rank.</param>
    /// <param name="wanted">About how many cells.</param>
    public GenomeBins(IReadOnlyList<string?> chromosomes, int wanted)
    {
        double genesInBin = (double)chromosomes.Count / wanted;
        int[] edges =
        [
            .. Enumerable
                .Range(0, chromosomes.Count + 1)
                .Where(rank => rank == 0 || rank == chromosomes.Count || chromosomes[rank] != chromosomes[rank - 1]),
        ];

        // Hundreds of scaffolds cannot each have a cell, so the short ones share.
        bool crowded = edges.Length > wanted;
        List<int> starts = [];
        bool lastWasShort = false;
        foreach ((int start, int end) in edges.Zip(edges.Skip(1)))
        {
            bool isShort = crowded && end - start < genesInBin;
            if (!(isShort && lastWasShort && start - starts[^1] < genesInBin))
            {
                int bins = Math.Max(1, (int)Math.Round((end - start) / genesInBin));
                starts.AddRange(
                    Enumerable.Range(0, bins).Select(bin => start + (int)((long)bin * (end - start) / bins))
                );
            }

            lastWasShort = isShort;
        }

        Starts = [.. starts];
        OfRank = new int[chromosomes.Count];
        foreach ((int bin, int start) in Starts.Index())
        {
            OfRank.AsSpan(start).Fill(bin);
        }
    }

    /// <summary>The rank of each cell's first gene.</summary>
    public int[] Starts { get; }

    /// <summary>Each gene's cell.</summary>
    public int[] OfRank { get; }
}
