using System.Globalization;
using System.IO.Hashing;
using System.Text;

namespace Spa3G.Shared.Runs;

/// <summary>
/// The last entry of a shard's key-value metadata: text of a fixed width, found without parsing Parquet.
/// <code>spa3g-shard 1 run=HEX16 block=D10 rows=D10 microseconds=D14 xxh3=HEX16</code>
/// The checksum covers every byte of the file but its own digits.
/// </summary>
internal sealed record ShardStamp(string Fingerprint, int Block, int Rows, double Seconds)
{
    public const string Key = "spa3g.stamp";

    private const string Opening = "spa3g-shard 1 ";
    private const int Width = 14 + 21 + 17 + 16 + 28 + 21;

    // Only the writer's name and the column orders follow the stamp.
    private const int TailBytes = 1024;

    /// <summary>The stamp before <see cref="Seal"/> fills in the checksum.</summary>
    public string UnsealedText =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{Opening}run={Fingerprint} block={Block:D10} rows={Rows:D10} "
                + $"microseconds={(long)(Seconds * 1e6):D14} xxh3={new string('0', Checksum.Digits)}"
        );

    public static void Seal(Stream shard)
    {
        Find(shard, out long checksumOffset);
        string checksum = Hash(shard, checksumOffset);
        shard.Position = checksumOffset;
        shard.Write(Encoding.ASCII.GetBytes(checksum));
    }

    /// <summary>Null if the stamp is absent, or if <paramref name="checkContent"/> and any byte has changed.</summary>
    public static ShardStamp? Read(Stream shard, bool checkContent)
    {
        string[]? fields = Find(shard, out long checksumOffset)?.Split(' ', '=');
        return
            fields
                is [
                    _,
                    _,
                    "run",
                    string run,
                    "block",
                    string block,
                    "rows",
                    string rows,
                    "microseconds",
                    string time,
                    "xxh3",
                    string checksum,
                ]
            && int.TryParse(block, CultureInfo.InvariantCulture, out int index)
            && int.TryParse(rows, CultureInfo.InvariantCulture, out int count)
            && long.TryParse(time, CultureInfo.InvariantCulture, out long microseconds)
            && (!checkContent || Hash(shard, checksumOffset) == checksum)
            ? new ShardStamp(run, index, count, microseconds / 1e6)
            : null;
    }

    private static string? Find(Stream shard, out long checksumOffset)
    {
        byte[] tail = new byte[Math.Min(shard.Length, TailBytes)];
        long tailOffset = shard.Seek(-tail.Length, SeekOrigin.End);
        shard.ReadExactly(tail);
        string text = Encoding.Latin1.GetString(tail);
        int start = text.LastIndexOf(Opening, StringComparison.Ordinal);
        checksumOffset = tailOffset + start + Width - Checksum.Digits;
        return start >= 0 && start + Width <= text.Length && text.EndsWith("PAR1", StringComparison.Ordinal)
            ? text.Substring(start, Width)
            : null;
    }

    private static string Hash(Stream shard, long checksumOffset)
    {
        var hash = new XxHash3();
        shard.Position = 0;
        Checksum.Feed(shard, checksumOffset, hash.Append);
        shard.Position += Checksum.Digits;
        Checksum.Feed(shard, long.MaxValue, hash.Append);
        return Checksum.Text(hash);
    }
}
