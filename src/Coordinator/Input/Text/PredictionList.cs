using System.Text.RegularExpressions;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Input.Text;

/// <param name="Written">The file as the list names it.</param>
/// <param name="Found">Where it is now; null if it was not found.</param>
internal sealed record PredictionFile(string Trait, long Line, string Written, string? Found);

/// <summary>regenie's _pred.list or _prs.list: a trait and the file of its predictions on each line.</summary>
internal static partial class PredictionList
{
    /// <summary>The file of --polygenic, and those that it lists.</summary>
    public static IEnumerable<string> Files(string path) =>
        (Read(FileSets.Existing(path, "polygenic")) ?? []).Select(file => file.Found).OfType<string>().Prepend(path);

    /// <summary>Null for a file of another kind.</summary>
    public static List<PredictionFile>? Read(string path)
    {
        using var lines = new LineReader(path);
        List<PredictionFile> files = [];
        while (lines.ReadText()?.Trim() is { } text)
        {
            if (text.Length == 0 || text[0] == '#')
            {
                continue;
            }

            Match entry = Entry().Match(text);
            if (files.Count == 0 && !(entry.Success && IsListed(path, entry.Groups["file"].Value)))
            {
                return null;
            }

            string trait = entry.Groups["trait"].Value;
            string written = entry.Groups["file"].Value;
            string? fault =
                !entry.Success ? $"expected a trait and the file of its predictions, but found {Phrase.Quote(text)}"
                : files.Find(file => file.Trait == trait) is { } earlier
                    ? $"trait {Phrase.Quote(trait)} is on line {earlier.Line} too"
                : null;
            if (fault is not null)
            {
                throw new InputException($"{path}, line {lines.Number}: {fault}.");
            }

            files.Add(new PredictionFile(trait, lines.Number, written, Find(path, written)));
        }

        return files.Count > 0 ? files : null;
    }

    private static bool IsListed(string list, string written) =>
        Extension().IsMatch(written) || Find(list, written) is not null;

    // regenie writes absolute paths, and its files are often copied together, and packed or unpacked.
    private static string? Find(string list, string written)
    {
        string folder = Path.GetDirectoryName(list) ?? "";
        string name = written[(written.LastIndexOfAny(['/', '\\']) + 1)..];
        string[] places = [Path.Combine(folder, written), written, Path.Combine(folder, name)];
        return places
            .SelectMany(place =>
                new[] { place, place.EndsWith(".gz", StringComparison.Ordinal) ? place[..^3] : place + ".gz" }
            )
            .FirstOrDefault(File.Exists);
    }

    [GeneratedRegex("""^"?(?<trait>[^\s",;]+)"?[\s,;]+"?(?<file>[^"\0]*[^\s",;\0])"?[,;]*$""")]
    private static partial Regex Entry();

    [GeneratedRegex(@"\.(loco|prs)(\.gz)?$")]
    private static partial Regex Extension();
}
