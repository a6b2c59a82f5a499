using System.Runtime.InteropServices;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Shards;

/// <summary>
/// Sorts any number of rows in bounded memory: sorted runs spill to a scratch file, and are merged as they are read.
/// </summary>
internal sealed class RowSorter(RowOrder order, string scratchFolder, int rowsInMemory) : IDisposable
{
    private const int RowsPerRead = 256;

    private readonly List<SortedRun> _runs = [];
    private PairRow[] _pending = new PairRow[Math.Min(1024, rowsInMemory)];
    private RowKey[] _keys = [];
    private int _count;
    private int _taken;
    private FileStream? _scratch;
    private PriorityQueue<SortedRun, SortedRun>? _merge;

    public void Add(in PairRow row)
    {
        if (_count == rowsInMemory)
        {
            Spill();
        }
        else if (_count == _pending.Length)
        {
            Array.Resize(ref _pending, Math.Min(4 * _count, rowsInMemory));
        }

        _pending[_count++] = row;
    }

    /// <summary>Ends the adding; <see cref="TryTake"/> then gives the rows in order.</summary>
    public void Sort()
    {
        if (_scratch is null)
        {
            SortPending();
            return;
        }

        Spill();
        _pending = [];
        _keys = [];
        _merge = new(Comparer<SortedRun>.Create((a, b) => RowKey.Compare(a.Key, b.Key)));
        _runs.ForEach(Advance);
    }

    /// <summary>The next row, unless it belongs to a trait after <paramref name="lastTrait"/>.</summary>
    public bool TryTake(int lastTrait, out PairRow row)
    {
        if (_taken < _count && _keys[_taken].Trait <= lastTrait)
        {
            row = _pending[_keys[_taken++].Source];
            return true;
        }

        if (_merge is { Count: > 0 } && _merge.Peek().Key.Trait <= lastTrait)
        {
            SortedRun run = _merge.Dequeue();
            row = run.Rows[run.Next++];
            Advance(run);
            return true;
        }

        row = default;
        return false;
    }

    public void Dispose() => _scratch?.Dispose();

    private void SortPending()
    {
        _keys = _keys.Length < _count ? new RowKey[_count] : _keys;
        for (int index = 0; index < _count; index++)
        {
            _keys[index] = RowKey.Of(_pending[index], order, index);
        }

        _keys.AsSpan(0, _count).Sort(RowKey.Compare);
    }

    private void Spill()
    {
        SortPending();
        _scratch ??= ScratchFile.Open(scratchFolder);
        _runs.Add(new SortedRun { Offset = _scratch.Position, Unread = _count });
        for (int index = 0; index < _count; index++)
        {
            _scratch.Write(MemoryMarshal.AsBytes(_pending.AsSpan(_keys[index].Source, 1)));
        }

        _count = 0;
    }

    private void Advance(SortedRun run)
    {
        if (run.Next == run.Buffered)
        {
            if (run.Unread == 0)
            {
                return;
            }

            run.Next = 0;
            run.Buffered = Math.Min(RowsPerRead, run.Unread);
            Span<byte> bytes = MemoryMarshal.AsBytes(run.Rows.AsSpan(0, run.Buffered));
            _scratch!.Position = run.Offset;
            _scratch.ReadExactly(bytes);
            run.Offset += bytes.Length;
            run.Unread -= run.Buffered;
        }

        run.Key = RowKey.Of(run.Rows[run.Next], order);
        _merge!.Enqueue(run, run);
    }

    private sealed class SortedRun
    {
        public PairRow[] Rows { get; } = new PairRow[RowsPerRead];

        public long Offset { get; set; }

        public int Unread { get; set; }

        public int Buffered { get; set; }

        public int Next { get; set; }

        public RowKey Key { get; set; }
    }
}
