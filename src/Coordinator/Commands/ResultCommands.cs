using System.CommandLine;
using Spa3G.Coordinator.Gathering;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Coordinator.Shards;
using Spa3G.Coordinator.Tables;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Commands;

/// <summary>The commands that read a finished run.</summary>
internal static class ResultCommands
{
    public static Subcommand Gather() =>
        OnRun(
            new("gather", "Check every block, then write the hits, the summary and the report", "spa3g gather height"),
            (_, folder, study, threads, memory) => Gatherer.Gather(folder, study, threads, memory)
        );

    public static Subcommand Export()
    {
        var effects = new Option<bool>("--effects")
        {
            Description =
                "Add each pair's SNPs and their effect, for deposit or for `spa3g meta`; needs --screen omnibus",
        };
        return OnRun(
            new(
                "export",
                "Print every kept pair as TSV, by trait, gene1 and gene2",
                "spa3g export height | gzip > height.tsv.gz"
            )
            {
                effects,
            },
            (parsed, folder, study, threads, memory) =>
            {
                using Stream output = Console.OpenStandardOutput();
                using var run = FinishedRun.Check(folder, study, threads, memory);
                Exporter.Write(run, output, threads, parsed.GetValue(effects));
            },
            namesSuffice: parsed => !parsed.GetValue(effects)
        );
    }

    public static Subcommand Report()
    {
        var traits = new Option<string[]>("--trait")
        {
            HelpName = "A[,B]",
            Description = "Report on these traits alone [default: all]",
        };
        Option<string> file = OptionValues.Text(
            "--html",
            "FILE",
            "Where to write the report",
            "DIR/report.html, or DIR/report-TRAIT.html with --trait"
        );
        return OnRun(
            new(
                "report",
                "Write the HTML report again, or one for chosen traits",
                "spa3g report expression --trait BAT2"
            )
            {
                traits,
                file,
            },
            (parsed, folder, study, threads, memory) =>
            {
                using var run = FinishedRun.Check(folder, study, threads, memory);
                string path = Reporter.Write(run, parsed.GetValue(traits) ?? [], parsed.GetValue(file), threads);
                Log.Info($"Wrote {path}");
            }
        );
    }

    private static Subcommand OnRun(
        Subcommand command,
        Action<ParseResult, RunFolder, Study, int, long> action,
        Predicate<ParseResult>? namesSuffice = null
    )
    {
        Argument<string> root = command.AddRunFolder();
        var threadsOption = new ThreadsOption();
        Option<string> memoryOption = ComputeOptionSet.MemoryOption();
        threadsOption.AddTo(command);
        command.Add(memoryOption);
        command.SetAction(parsed =>
        {
            int threads = threadsOption.Read(parsed);
            long memory = parsed.Bytes(memoryOption) ?? Allocation.Current.MemoryBytes;
            var folder = RunFolder.Open(parsed.GetRequiredValue(root));
            using StudyFile file = OpenStudy(folder, threads, memory, namesSuffice?.Invoke(parsed) == true);
            action(parsed, folder, file.Study, threads, memory);
            return ExitCode.Done;
        });
        return command;
    }

    private static StudyFile OpenStudy(RunFolder folder, int threads, long memory, bool namesSuffice)
    {
        string names = folder.PathOf(RunFolder.NamesName);
        if (namesSuffice && folder.IsPrivate() && File.Exists(names))
        {
            return folder.LacksNames() ? throw FileParts.Damaged(names) : StudyFile.Open(names);
        }

        folder.CheckPreparedFiles(inFull: false);
        if (!namesSuffice)
        {
            OriginalPlaces.Check(folder);
        }

        return folder.OpenStudy(threads, memory);
    }
}
