using System.Text.Json;
using Spa3G.Coordinator.Tables;

namespace Spa3G.Coordinator.Results;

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

    /// <summary>A flat array of triples: the two genes' ranks, and -log10 p.</summary>
    public void Write(Utf8JsonWriter json, string name)
    {
        json.WriteStartArray(name);
        foreach (Cell cell in _cells)
        {
            if (cell.LogP < 0)
            {
                json.WriteNumberValue(cell.Low);
                json.WriteNumberValue(cell.High);
                json.WriteScoreValue(cell.LogP);
            }
        }

        json.WriteEndArray();
    }

    private int Bin(int rank) => bins.OfRank[rank];

    private readonly record struct Cell(int Low, int High, double LogP);
}
