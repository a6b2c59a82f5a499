using System.Buffers.Binary;
using System.Globalization;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Shared.Runs;

public enum ShardState
{
    Missing,
    Damaged,
    Whole,
}

/// <summary>What is on disk for one block. Rows and seconds are zero unless the shard is whole.</summary>
/// <param name="Seconds">The time that the block took on one core.</param>
public sealed record ShardInfo(
    int Block,
    ShardState State,
    int Rows = 0,
    double Seconds = 0,
    long Bytes = 0,
    DateTime Written = default
);

/// <summary>A run's shards: one Parquet file a block. Any number of threads and processes may use it at once.</summary>
public sealed class ShardStore
{
    private readonly string _folder;
    private readonly string _fingerprint;
    private readonly ScanPlan _plan;
    private readonly PairColumn[] _columns;

    internal ShardStore(string folder, string fingerprint, ScanPlan plan, int formatVersion)
    {
        _columns = PairColumns.Where(column => column.Since <= formatVersion);
        _folder = folder;
        _fingerprint = fingerprint;
        _plan = plan;
    }

    public bool IsBegun => Directory.Exists(_folder) && Directory.EnumerateFiles(_folder, "*.parquet").Any();

    public string PathOf(int block) =>
        Path.Combine(_folder, string.Create(CultureInfo.InvariantCulture, $"block-{block:D6}.parquet"));

    /// <summary>Whether a folder holds a whole shard of a run with another fingerprint.</summary>
    public static bool HoldsAnotherRun(string folder, string fingerprint) =>
        Directory.Exists(folder)
        && Directory
            .EnumerateFiles(folder, "*.parquet")
            .Any(path =>
            {
                using FileStream stream = Checksum.OpenForReading(path);
                return ShardStamp.Read(stream, checkContent: true) is { } stamp && stamp.Fingerprint != fingerprint;
            });

    public void Write(int block, BlockResult result, double seconds, Study study)
    {
        Directory.CreateDirectory(_folder);
        AtomicFile.Write(PathOf(block), stream =>
        {
            new ShardWriter(result.Rows, study, _columns).Write(
                stream,
                result.Samples,
                new ShardStamp(_fingerprint, block, result.Rows.Length, seconds)
            );
            ShardStamp.Seal(stream);
        });
    }

    /// <param name="checkContent">
    /// False reads only the file's end: that finds a cut or foreign shard, but not an altered byte.
    /// </param>
    public ShardInfo Inspect(int block, bool checkContent = true)
    {
        if (!File.Exists(PathOf(block)))
        {
            return new ShardInfo(block, ShardState.Missing);
        }

        try
        {
            using FileStream stream = Checksum.OpenForReading(PathOf(block));
            return
                ShardStamp.Read(stream, checkContent) is { } stamp
                && stamp.Fingerprint == _fingerprint
                && stamp.Block == block
                ? new ShardInfo(
                    block,
                    ShardState.Whole,
                    stamp.Rows,
                    stamp.Seconds,
                    stream.Length,
                    File.GetLastWriteTimeUtc(stream.SafeFileHandle)
                )
                : new ShardInfo(block, ShardState.Damaged);
        }
        catch (IOException)
        {
            return new ShardInfo(block, ShardState.Damaged);
        }
    }

    /// <summary>Every block, in order.</summary>
    public ShardInfo[] InspectAll(int threads, bool checkContent = true) =>
        InspectAll(_plan.Blocks, threads, checkContent);

    public ShardInfo[] InspectAll(IReadOnlyList<Block> blocks, int threads, bool checkContent = true)
    {
        // Listing the folder also makes an NFS client forget that it once found a shard missing.
        HashSet<string> present = Directory.Exists(_folder) ? [.. Directory.GetFiles(_folder)] : [];
        var shards = new ShardInfo[blocks.Count];
        Crew.For(Math.Min(threads, present.Count), shards.Length, place =>
        {
            int block = blocks[place].Index;
            shards[place] = present.Contains(PathOf(block))
                ? Inspect(block, checkContent)
                : new ShardInfo(block, ShardState.Missing);
        });
        return shards;
    }

    /// <summary>Whether a whole shard was made by this release's rules for verdicts and permutations.</summary>
    public bool HasCurrentRules(int block)
    {
        using FileStream file = Checksum.OpenForReading(PathOf(block));
        return ShardRules.AreCurrent(Footer(file));
    }

    /// <summary>A whole shard's samples, without its rows.</summary>
    public IReadOnlyList<TraitSample> ReadSamples(int block)
    {
        using FileStream file = Checksum.OpenForReading(PathOf(block));
        return ShardSamples.Read(Footer(file));
    }

    /// <summary>Hands over the rows of a shard that <see cref="Inspect"/> found whole, some at a time.</summary>
    /// <returns>The shard's samples.</returns>
    public IReadOnlyList<TraitSample> Read(int block, ShardReader reader, Action<Span<PairRow>> consume)
    {
        using FileStream file = Checksum.OpenForReading(PathOf(block));
        if (ShardStamp.Read(file, checkContent: false)!.Rows > 0)
        {
            // Page headers are read a byte at a time.
            reader.Read(new BufferedStream(file), consume);
        }

        return ShardSamples.Read(Footer(file));
    }

    // A Parquet file ends with its footer, the footer's length and four magic bytes.
    private static byte[] Footer(FileStream shard)
    {
        byte[] ending = new byte[8];
        shard.Seek(-ending.Length, SeekOrigin.End);
        shard.ReadExactly(ending);
        byte[] footer = new byte[BinaryPrimitives.ReadInt32LittleEndian(ending)];
        shard.Seek(-ending.Length - footer.Length, SeekOrigin.End);
        shard.ReadExactly(footer);
        return footer;
    }
}
