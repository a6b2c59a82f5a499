using System.CommandLine;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Commands;

internal static class StatusCommand
{
    private const int BlocksNamed = 10;

    public static Subcommand Create()
    {
        var command = new Subcommand(
            "status",
            "Show the blocks that are done, missing or damaged, the time left, and the command that finishes the run",
            "spa3g status height"
        );
        Argument<string> folder = command.AddRunFolder();
        var quick = new Option<bool>("--quick")
        {
            Description = "Read only the end of each block's file, which does not notice an altered byte",
        };
        var threads = new ThreadsOption();
        command.Add(quick);
        threads.AddTo(command);
        command.SetAction(parsed =>
        {
            string root = parsed.GetRequiredValue(folder);
            if (SavedRequest.Find(root) is not null)
            {
                Console.WriteLine($"Run:       {root}, whose shared plan is not complete");
                Console.WriteLine($"To finish: wait for its jobs, or else {HowToFinish(root)}");
                return;
            }

            RunFolder run = RunFolder.Open(root);
            bool thorough = !parsed.GetValue(quick);
            var status = new RunStatus(run, threads.Read(parsed), thorough);
            string? damagedFile = thorough && !run.IsPrivate() ? FindDamagedFile(run) : null;
            foreach ((string label, string text) in Describe(run, status, damagedFile))
            {
                Console.WriteLine($"{label + ":", -11}{text}");
            }
        });
        return command;
    }

    public static string HowToFinish(string root) =>
        $"`spa3g work {Shell.Quote(root)} --gather` here, or `spa3g submit {Shell.Quote(root)}` on Slurm.";

    private static string? FindDamagedFile(RunFolder run) =>
        run.FindDamagedFile() ?? (run.LacksNames() ? RunFolder.NamesName : null);

    // The command that planned the run, for the folder where it now is.
    private static IEnumerable<string> CommandFor(RunFolder run)
    {
        IReadOnlyList<string> words = run.Manifest.CommandLine;
        return words
            .Where((word, place) => word.Split('=', ':')[0] != "--out" && (place == 0 || words[place - 1] != "--out"))
            .Concat(["--out", run.Root]);
    }

    private static IEnumerable<(string Label, string Text)> Describe(
        RunFolder run,
        RunStatus status,
        string? damagedFile
    )
    {
        List<Block> done = status.Blocks(ShardState.Whole);
        List<Block> missing = status.Blocks(ShardState.Missing);
        List<Block> damaged = status.Blocks(ShardState.Damaged);
        bool complete = done.Count == status.Shards.Count;
        yield return ("Run", $"{run.Root}, planned by Spa3G {run.Manifest.ProgramVersion}");
        yield return (
            "Blocks",
            $"{done.Count:N0} done, {missing.Count:N0} missing, {damaged.Count:N0} damaged, of {status.Shards.Count:N0}"
        );
        if (damaged.Count > 0)
        {
            yield return (
                "Damaged",
                string.Join(
                    ", ",
                    damaged.Take(BlocksNamed).Select(block => Path.GetFileName(run.Shards.PathOf(block.Index)))
                ) + (damaged.Count > BlocksNamed ? ", ..." : "")
            );
        }

        yield return (
            "Pairs",
            $"{done.Sum(block => block.Tests):N0} of {run.Manifest.Plan.Blocks.Sum(block => block.Tests):N0} tested; "
                + $"{status.Shards.Sum(shard => (long)shard.Rows):N0} kept, "
                + $"in {Units.Bytes(status.Shards.Sum(shard => shard.Bytes))}"
        );
        if (done.Count > 0)
        {
            yield return (
                "Time used",
                $"{Units.Duration(status.Shards.Sum(shard => shard.Seconds))} on one core; "
                    + $"the longest block took {Units.Duration(status.Shards.Max(shard => shard.Seconds))}"
            );
        }

        if (!complete)
        {
            yield return (
                "Time left",
                $"about {Units.Duration(status.CoreSecondsLeft)} on one core"
                    + (
                        status.SecondsLeftAtRecentPace(DateTime.UtcNow) is { } seconds
                            ? $", or {Units.Duration(seconds)} at the pace of the last minutes"
                            : ""
                    )
            );
        }

        yield return damagedFile is not null
            ? ("To finish", $"{damagedFile} is missing or damaged. Repeat `spa3g {Shell.Join(CommandFor(run))}`")
        : !complete ? ("To finish", HowToFinish(run.Root))
        : !status.Gathered ? ("To finish", $"`spa3g gather {Shell.Quote(run.Root)}`")
        : ("Complete", $"the results are in {run.Root}");
    }
}
