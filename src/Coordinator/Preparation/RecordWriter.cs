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
    // Records are made on all threads, about this many bytes at a time, and then written in order.
    private const long WindowBytes = 128 << 20;

    // A checkpoint can come only between windows.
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

    /// <param name="mostForThread">Items between two checkpoints.</param>
    /// <param name="make">Null for an item without a record.</param>
    public void Write(
        IEnumerable<int> items,
        long typicalBytes,
        int mostForThread,
        Func<int, byte[]?> make,
        Func<int, int> placeOf
    )
    {
        int size = (int)Math.Clamp(WindowBytes / typicalBytes, 2 * threads, mostForThread * threads);
        foreach (int[] window in items.Chunk(size))
        {
            byte[]?[] made = new byte[window.Length][];
            Crew.For(threads, window.Length, index => made[index] = make(window[index]));
            for (int index = 0; index < window.Length; index++)
            {
                Append(placeOf(window[index]), made[index]);
            }

            if (_sinceCheckpoint.Elapsed.TotalSeconds >= CheckpointSeconds)
            {
                file.Checkpoint();
                _sinceCheckpoint.Restart();
            }
        }
    }

    public void Append(int place, byte[]? record)
    {
        _offsets[place] = record is null ? AxesFile.Absent : file.Position;
        file.Append(record);
    }

    public void End() => file.Append(MemoryMarshal.AsBytes(_offsets.AsSpan()));
}
