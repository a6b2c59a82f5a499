using System.Runtime.InteropServices;
using Spa3G.Shared.Runs;

namespace Spa3G.Worker.Blocks;

/// <summary>Collects a block's rows and puts them in order.</summary>
internal sealed class RowCollector
{
    private PairRow[] _rows = new PairRow[256];
    private readonly List<int> _keys = [];
    private int _firstGene;
    private int _genes;
    private int _slots;

    public void Begin(Block block, int slots)
    {
        _firstGene = block.RowStart;
        _genes = block.RowEnd - block.RowStart;
        _slots = slots;
        _keys.Clear();
    }

    public void Add(int slot, in PairRow row)
    {
        if (_keys.Count == _rows.Length)
        {
            PairRow[] larger = GC.AllocateUninitializedArray<PairRow>(2 * _rows.Length);
            Array.Copy(_rows, larger, _rows.Length);
            _rows = larger;
        }

        _rows[_keys.Count] = row;
        _keys.Add(slot * _genes + row.Gene1 - _firstGene);
    }

    /// <summary>By trait, gene1 and gene2, through a counting sort.</summary>
    public PairRow[] Sorted()
    {
        ReadOnlySpan<int> keys = CollectionsMarshal.AsSpan(_keys);
        int[] next = new int[_slots * _genes + 1];
        foreach (int key in keys)
        {
            next[key + 1]++;
        }

        for (int key = 1; key < next.Length; key++)
        {
            next[key] += next[key - 1];
        }

        PairRow[] sorted = GC.AllocateUninitializedArray<PairRow>(keys.Length);
        for (int i = 0; i < keys.Length; i++)
        {
            sorted[next[keys[i]]++] = _rows[i];
        }

        // Rows of one trait and gene1 nearly always arrive in order of gene2.
        int start = 0;
        foreach (int end in next)
        {
            SortByGene2(sorted.AsSpan(start..end));
            start = end;
        }

        return sorted;
    }

    private static void SortByGene2(Span<PairRow> rows)
    {
        for (int i = 1; i < rows.Length; i++)
        {
            if (rows[i].Gene2 < rows[i - 1].Gene2)
            {
                rows.Sort((a, b) => a.Gene2 - b.Gene2);
                return;
            }
        }
    }
}
