using System.Runtime.InteropServices;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Results;

/// <summary>Sorts any number of rows in bounded memory: sorted runs spill to a scratch file, and are merged as they are read.</summary>
/// <param name="scratchFolder">Where to spill. The system's temporary folder serves if this one is read-only.</param>
internal sealed class RowSorter(RowOrder order, string scratchFolder, int rowsInMemory = 1 << 19) : IDisposable
{
    private const int RowsPerRead = 256;

    private readonly List<SortedRun> runs = [];
    private PairRow[] pending = new PairRow[Math.Min(1024, rowsInMemory)];
    private RowKey[] keys = [];
    private int count;
    private int taken;
    private FileStream? scratch;
    private PriorityQueue<SortedRun, SortedRun>? merge;

    public void Add(in PairRow row)
    {
        if (count == rowsInMemory)
        {
            Spill();
        }
        else if (count == pending.Length)
        {
            Array.Resize(ref pending, Math.Min(4 * count, rowsInMemory));
        }

        pending[count++] = row;
    }

    /// <summary>Ends the adding; <see cref="TryTake"/> then gives the rows in order.</summary>
    public void Sort()
    {
        if (scratch is null)
        {
            SortPending();
            return;
        }

        Spill();
        (pending, keys) = ([], []);
        merge = new(Comparer<SortedRun>.Create((a, b) => RowKey.Compare(a.Key, b.Key)));
        runs.ForEach(Advance);
    }

    /// <summary>The next row, unless it belongs to a trait after <paramref name="lastTrait"/>.</summary>
    public bool TryTake(int lastTrait, out PairRow row)
    {
        if (taken < count && keys[taken].Trait <= lastTrait)
        {
            row = pending[keys[taken++].Source];
            return true;
        }

        if (merge is { Count: > 0 } && merge.Peek().Key.Trait <= lastTrait)
        {
            SortedRun run = merge.Dequeue();
            row = run.Rows[run.Next++];
            Advance(run);
            return true;
        }

        row = default;
        return false;
    }

    public void Dispose() => scratch?.Dispose();

    private void SortPending()
    {
        keys = keys.Length < count ? new RowKey[count] : keys;
        for (int index = 0; index < count; index++)
        {
            keys[index] = RowKey.Of(pending[index], order, index);
        }

        keys.AsSpan(0, count).Sort(RowKey.Compare);
    }

    private void Spill()
    {
        SortPending();
        scratch ??= OpenScratch();
        runs.Add(new SortedRun { Offset = scratch.Position, Unread = count });
        for (int index = 0; index < count; index++)
        {
            scratch.Write(MemoryMarshal.AsBytes(pending.AsSpan(keys[index].Source, 1)));
        }

        count = 0;
    }

    private void Advance(SortedRun run)
    {
        if (run.Next == run.Buffered)
        {
            if (run.Unread == 0)
            {
                return;
            }

            (run.Next, run.Buffered) = (0, Math.Min(RowsPerRead, run.Unread));
            Span<byte> bytes = MemoryMarshal.AsBytes(run.Rows.AsSpan(0, run.Buffered));
            scratch!.Position = run.Offset;
            scratch.ReadExactly(bytes);
            run.Offset += bytes.Length;
            run.Unread -= run.Buffered;
        }

        run.Key = RowKey.Of(run.Rows[run.Next], order);
        merge!.Enqueue(run, run);
    }

    private FileStream OpenScratch()
    {
        try
        {
            return OpenScratch(scratchFolder);
        }
        catch (Exception refusal) when (refusal is UnauthorizedAccessException or IOException)
        {
            return OpenScratch(Path.GetTempPath());
        }
    }

    private static FileStream OpenScratch(string folder)
    {
        string path = Path.Combine(folder, $".spa3g-sort-{Path.GetRandomFileName()}");
        var file = new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, 1 << 15);

        // The open file outlives its name, so even a killed process leaves nothing behind.
        File.Delete(path);
        return file;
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
