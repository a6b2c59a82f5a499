using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Pages;
using Spa3G.Coordinator.Shards;
using Spa3G.Coordinator.Summaries;
using Spa3G.Coordinator.Tallies;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Gathering;

/// <summary>Writes a report by itself, leaving the run's other results as they are.</summary>
internal static class Reporter
{
    private const int MostNamesListed = 20;

    /// <param name="traitNames">Names or comma-separated lists of them; empty for all traits.</param>
    /// <returns>The path that was written.</returns>
    public static string Write(FinishedRun run, string[] traitNames, string? path, int threads)
    {
        SortedSet<int>? chosen = traitNames.Length == 0 ? null : Choose(run, traitNames);
        path ??= run.Folder.PathOf(
            chosen is null
                ? ResultNames.Report
                : $"report-{FileNames.Stem(chosen.Select(trait => run.Study.Traits[trait].Name))}.html"
        );
        if (Directory.Exists(path) || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
        {
            throw new InputException($"--html {path} must name a file in a folder that exists.");
        }

        using var tally = RunTally.Read(run, chosen, threads);
        new HitPass(run, tally, threads).Run();
        AtomicFile.Write(path, file => ScanReport.Write(file, run, tally, RunWarnings.Of(run, tally.Traits)));
        return path;
    }

    private static SortedSet<int> Choose(FinishedRun run, string[] lists)
    {
        List<string> known = [.. run.Study.Traits.Select(trait => trait.Name)];
        IEnumerable<string> names = lists.SelectMany(list =>
            known.Contains(list) ? [list] : list.Split(',', StringSplitOptions.TrimEntries)
        );
        return [.. names.Select(name => known.Contains(name) ? known.IndexOf(name) : throw Unknown(run, name, known))];
    }

    private static InputException Unknown(FinishedRun run, string name, List<string> known)
    {
        int unlisted = known.Count - MostNamesListed;
        string more = unlisted > 0 ? $", and {unlisted:N0} more that {ResultNames.Summary} lists" : "";
        string listed = string.Join(", ", known.Take(MostNamesListed));
        return new InputException($"{run.Folder.Root} has no trait '{name}'. Its traits are {listed}{more}.");
    }
}
