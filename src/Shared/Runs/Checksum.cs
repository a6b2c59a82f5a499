using System.Buffers;
using System.IO.Hashing;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Runs;

/// <summary>XXH3 in 16 hexadecimal digits, as <c>xxhsum -H3</c> prints it. It detects accidents, not forgery.</summary>
public static class Checksum
{
    public const long LargestReadWhole = 64 << 20;

    internal const int Digits = 16;

    private const int Pieces = 64;
    private const int PieceBytes = 1 << 16;

    public static string OfFile(string path)
    {
        using FileStream stream = OpenForReading(path);
        var hash = new XxHash3();
        Feed(stream, long.MaxValue, hash.Append);
        return Text(hash);
    }

    /// <summary>Of a large file's length and of evenly spaced pieces. That of a small file is its whole one.</summary>
    public static string OfPieces(string path)
    {
        using FileStream stream = OpenForReading(path);
        if (stream.Length <= LargestReadWhole)
        {
            return OfFile(path);
        }

        var hash = new XxHash3(seed: stream.Length);
        for (int piece = 0; piece < Pieces; piece++)
        {
            stream.Position = (stream.Length - PieceBytes) * piece / (Pieces - 1);
            Feed(stream, PieceBytes, hash.Append);
        }

        return Text(hash);
    }

    /// <summary>The same, and in the same pass those of <see cref="FileParts"/>.</summary>
    public static CheckedFile OfFileAndParts(string path)
    {
        using FileStream stream = OpenForReading(path);
        var checksum = new PartedChecksum();
        checksum.Append(stream);
        return checksum.Result;
    }

    public static string Of(ReadOnlySpan<byte> bytes)
    {
        var hash = new XxHash3();
        hash.Append(bytes);
        return Text(hash);
    }

    /// <summary>Another process may rename a file over this one while it is read.</summary>
    internal static FileStream OpenForReading(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    /// <summary>Hands over the stream's next bytes, up to a count or to its end.</summary>
    internal static void Feed(Stream stream, long count, Action<ReadOnlySpan<byte>> append)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(1 << 18);
        while (count > 0 && stream.Read(buffer, 0, (int)Math.Min(buffer.Length, count)) is > 0 and int read)
        {
            append(buffer.AsSpan(0, read));
            count -= read;
        }

        ArrayPool<byte>.Shared.Return(buffer);
    }

    internal static string Text(XxHash3 hash) => Convert.ToHexStringLower(hash.GetCurrentHash());
}

public sealed record CheckedFile(string Checksum, IReadOnlyList<string> Parts);
