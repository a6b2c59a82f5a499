using System.Buffers;
using System.IO.Hashing;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Runs;

/// <summary>XXH3 in 16 hexadecimal digits, as <c>xxhsum -H3</c> prints it. It detects accidents, not forgery.</summary>
public static class Checksum
{
    internal const int Digits = 16;

    public static string OfFile(string path)
    {
        using FileStream stream = OpenForReading(path);
        var hash = new XxHash3();
        Append(hash, stream, long.MaxValue);
        return Text(hash);
    }

    /// <summary>The same, and in the same pass those of <see cref="FileParts"/>.</summary>
    public static CheckedFile OfFileAndParts(string path)
    {
        using FileStream stream = OpenForReading(path);
        var whole = new XxHash3();
        List<string> parts = [];
        for (long start = 0; start < stream.Length; start += FileParts.PartBytes)
        {
            var part = new XxHash3();
            Append(whole, stream, FileParts.PartBytes, part);
            parts.Add(Text(part));
        }

        return new CheckedFile(Text(whole), parts);
    }

    internal static string Of(ReadOnlySpan<byte> bytes)
    {
        var hash = new XxHash3();
        hash.Append(bytes);
        return Text(hash);
    }

    /// <summary>Another process may rename a file over this one while it is read.</summary>
    internal static FileStream OpenForReading(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    /// <summary>Hashes the stream's next bytes, up to a count or to its end.</summary>
    internal static void Append(XxHash3 hash, Stream stream, long count, XxHash3? second = null)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(1 << 18);
        while (count > 0 && stream.Read(buffer, 0, (int)Math.Min(buffer.Length, count)) is > 0 and int read)
        {
            hash.Append(buffer.AsSpan(0, read));
            second?.Append(buffer.AsSpan(0, read));
            count -= read;
        }

        ArrayPool<byte>.Shared.Return(buffer);
    }

    internal static string Text(XxHash3 hash) => Convert.ToHexStringLower(hash.GetCurrentHash());
}

public sealed record CheckedFile(string Checksum, IReadOnlyList<string> Parts);
