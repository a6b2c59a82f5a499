using System.IO.Compression;
using System.Text;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Input.Text;

/// <summary>Opens a text file as UTF-8 bytes, whatever its compression and encoding.</summary>
internal static class TextStream
{
    private static ReadOnlySpan<byte> BgzfEnd =>
        [0x1f, 0x8b, 8, 4, 0, 0, 0, 0, 0, 0xff, 6, 0, 0x42, 0x43, 2, 0, 0x1b, 0, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0];

    public static Stream Open(string path)
    {
        Span<byte> start = stackalloc byte[OtherFormats.SignatureBytes];
        Stream? stream = null;
        try
        {
            using (Stream probe = OpenBytes(path))
            {
                start = start[..probe.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
            }

            if (OtherFormats.Recognise(path, start) is { } refusal)
            {
                throw refusal;
            }

            Encoding? wide = WideEncoding(start);
            stream = OpenBytes(path);
            return wide is null ? stream : Encoding.CreateTranscodingStream(stream, wide, Encoding.UTF8);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            stream?.Dispose();
            throw Damaged(path, error);
        }
    }

    public static InputException Damaged(string path, Exception? cause) =>
        cause is IOException
            ? new($"{path} cannot be read: {cause.Message}", cause)
            : new($"{path}: the gzip data is truncated or damaged. Copy or download the file again.", cause);

    // Without a byte-order mark, the zero bytes of ASCII characters give UTF-16 away.
    private static Encoding? WideEncoding(ReadOnlySpan<byte> start) =>
        start switch
        {
            [0xff, 0xfe, 0, 0, ..] => Encoding.UTF32,
            [0xff, 0xfe, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xfe, 0xff, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    private static Stream OpenBytes(string path)
    {
        if (ZippedFiles.TryOpen(path) is { } zipped)
        {
            return zipped;
        }

        FileStream file = FileSets.OpenRead(path, bufferSize: 0);
        Span<byte> header = stackalloc byte[BgzfEnd.Length];
        Span<byte> start = header[..RandomAccess.Read(file.SafeFileHandle, header, 0)];
        if (start is not [0x1f, 0x8b, ..])
        {
            return file;
        }

        // BGZF cut between two blocks is still valid gzip; only its empty last block shows that it is whole.
        if (start is [_, _, 8, 4, _, _, _, _, _, _, _, _, 0x42, 0x43, ..])
        {
            RandomAccess.Read(file.SafeFileHandle, header, Math.Max(0, file.Length - header.Length));
            if (!header.SequenceEqual(BgzfEnd))
            {
                file.Dispose();
                throw Damaged(path, null);
            }
        }

        return Decompress(file);
    }

    // A method of its own, so that plain files do not load the library. Truncation is reported because
    // Directory.Build.props turns on the runtime's strict validation.
    [System.Diagnostics.CodeAnalysis.SuppressMessage(
        "Performance",
        "CA1859",
        Justification = "Naming the type would load its library."
    )]
    private static Stream Decompress(Stream file) =>
        new GZipStream(new BufferedStream(file, 1 << 16), CompressionMode.Decompress);
}
