using System.IO.Compression;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Input.Text;

/// <summary>Files inside a zip archive, named as if it were a folder: cross.zip/geno.csv.</summary>
internal static class ZippedFiles
{
    private const string Ending = ".zip";

    public static bool IsArchive(string path) => path.EndsWith(Ending, StringComparison.OrdinalIgnoreCase);

    public static string[] In(string archive) =>
        Read<string[]>(archive, zip => [.. zip.Entries.Select(entry => $"{archive}/{entry.FullName}")]);

    /// <summary>Null for a path that leads into no archive.</summary>
    public static Stream? TryOpen(string path)
    {
        int end = path.LastIndexOf($"{Ending}/", StringComparison.OrdinalIgnoreCase) + Ending.Length;
        return end < Ending.Length || !File.Exists(path[..end]) ? null : Read(path[..end], zip =>
            {
                using Stream entry = zip.GetEntry(path[(end + 1)..])?.Open()
                    ?? throw new InputException($"{path} does not exist.");
                var content = new MemoryStream();
                entry.CopyTo(content);
                content.Position = 0;
                return content;
            });
    }

    private static T Read<T>(string archive, Func<ZipArchive, T> use)
    {
        try
        {
            using var zip = new ZipArchive(FileSets.OpenRead(archive));
            return use(zip);
        }
        catch (InvalidDataException damage)
        {
            throw new InputException(
                $"{archive}: the zip archive is truncated or damaged. Copy or download it again.",
                damage
            );
        }
    }
}
