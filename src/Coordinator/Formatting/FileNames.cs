namespace Spa3G.Coordinator.Formatting;

internal static class FileNames
{
    private const int LongestStem = 60;

    /// <summary>Users' names, joined into a part of a file name that is safe on every system.</summary>
    public static string Stem(IEnumerable<string> names) =>
        string.Concat(
            string.Join('-', names)
                .Take(LongestStem)
                .Select(letter => char.IsLetterOrDigit(letter) || letter is '-' or '.' ? letter : '_')
        );
}
