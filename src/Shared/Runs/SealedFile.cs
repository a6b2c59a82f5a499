using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace Spa3G.Shared.Runs;

/// <summary>
/// A JSON file that only saves work: <c>{"checksum":"HEX16","content":...}</c>. The checksum covers the content and a
/// text that names all that it was made from, so a damaged file and a stale one both read as absent.
/// </summary>
public static class SealedFile
{
    public static void Write<T>(string path, string source, T content, JsonTypeInfo<T> type)
    {
        byte[] json = JsonSerializer.SerializeToUtf8Bytes(content, type);
        AtomicFile.Write(path, file => file.Write([.. Opening(source, json), .. json, (byte)'}']));
    }

    public static T? Read<T>(string path, string source, JsonTypeInfo<T> type)
        where T : class
    {
        ReadOnlySpan<byte> bytes = ReadIfPossible(path);
        int start = Opening(source, []).Length;
        if (bytes.Length <= start)
        {
            return null;
        }

        ReadOnlySpan<byte> json = bytes[start..^1];
        return bytes.StartsWith(Opening(source, json)) ? JsonSerializer.Deserialize(json, type) : null;
    }

    private static byte[] Opening(string source, ReadOnlySpan<byte> json)
    {
        string checksum = Checksum.Of([.. Encoding.UTF8.GetBytes(source), .. json]);
        return Encoding.UTF8.GetBytes($"{{\"checksum\":\"{checksum}\",\"content\":");
    }

    private static byte[] ReadIfPossible(string path)
    {
        try
        {
            return File.Exists(path) ? File.ReadAllBytes(path) : [];
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }
}
