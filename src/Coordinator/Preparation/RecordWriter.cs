using System.Diagnostics;
using System.Runtime.InteropServices;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Preparation;

/// <summary>
/// Appends the records of axes.bin in order while threads make them, and notes where each starts. After an interruption
/// it first goes through the records that were kept.
/// </summary>
internal sealed class RecordWriter(ResumableFile file, int records, int threads)
{
    // About this many bytes of records may wait for an earlier one.
    private const long WaitingBytes = 64 << 20;

    private const double CheckpointSeconds = 2;

    private readonly long[] _offsets = new long[records];
    private readonly Stopwatch _sinceCheckpoint = Stopwatch.StartNew();

    public bool IsReplaying => file.Position < file.KeptBytes;

    public void Begin(ReadOnlySpan<byte> magic)
    {
        if (IsReplaying)
        {
            file.Reader.Position = magic.Length;
        }
        else
        {
            file.Append(magic);
        }
    }

    /// <summary>Returns the file at the next kept record, which the caller must read to its end.</summary>
    public Stream Replay(int place)
    {
        _offsets[place] = file.Position;
        return file.Reader;
    }

    /// <summary>
    /// Whichever thread completes the next records in order writes them, so none waits for a batch to end.
    /// </summary>
    /// <param name="make">Null for an item without a record.</param>
    public void Write(IEnumerable<int> items, long typicalBytes, Func<int, byte[]?> make, Func<int, int> placeOf)
    {
        int[] all = [.. items];
        using var room = new SemaphoreSlim((int)Math.Max(2 * threads, WaitingBytes / Math.Max(1, typicalBytes)));
        var waiting = new Dictionary<int, byte[]?>();
        int taken = -1;
        int written = 0;
        Crew.Run(Math.Min(threads, all.Length), stop =>
        {
            for (int index = Take(stop); index < all.Length; index = Take(stop))
            {
                byte[]? record = make(all[index]);
                lock (waiting)
                {
                    waiting[index] = record;
                    for (; waiting.Remove(written, out record); written++)
                    {
                        Append(placeOf(all[written]), record);
                        room.Release();
                    }

                    CheckpointIfDue();
                }
            }

            room.Release();
        });

        int Take(CancellationToken stop)
        {
            room.Wait(stop);
            return Interlocked.Increment(ref taken);
        }
    }

    public void Append(int place, byte[]? record)
    {
        _offsets[place] = record is null ? AxesFile.Absent : file.Position;
        file.Append(record);
    }

    public void End() => file.Append(MemoryMarshal.AsBytes(_offsets.AsSpan()));

    private void CheckpointIfDue()
    {
        if (_sinceCheckpoint.Elapsed.TotalSeconds >= CheckpointSeconds)
        {
            file.Checkpoint();
            _sinceCheckpoint.Restart();
        }
    }
}
