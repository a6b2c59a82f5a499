using Spa3G.Coordinator.Signals;

namespace Spa3G.Coordinator.Tallies;

/// <summary>A genome-by-genome map of bounded size: each cell holds the best pair that falls in it.</summary>
internal sealed class PairMap(GenomeLayout layout, GenomeBins bins)
{
    private Cell[] _cells = [];

    public void Add(int gene1, int gene2, double logP)
    {
        if (!(logP < 0))
        {
            return;
        }

        if (_cells.Length == 0)
        {
            _cells = new Cell[bins.Starts.Length * (bins.Starts.Length + 1) / 2];
        }

        int low = Math.Min(layout.Rank[gene1], layout.Rank[gene2]);
        int high = Math.Max(layout.Rank[gene1], layout.Rank[gene2]);
        int row = Bin(high);
        ref Cell cell = ref _cells[(row * (row + 1) / 2) + Bin(low)];
        if (logP < cell.LogP || (logP == cell.LogP && (low != cell.Low ? low < cell.Low : high < cell.High)))
        {
            cell = new Cell(low, high, logP);
        }
    }

    /// <summary>Those that hold a pair.</summary>
    public IEnumerable<Cell> Cells() => _cells.Where(cell => cell.LogP < 0);

    private int Bin(int rank) => bins.OfRank[rank];

    /// <param name="Low">The rank of the earlier gene along the genome.</param>
    internal readonly record struct Cell(int Low, int High, double LogP);
}
