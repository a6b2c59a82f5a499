using System.Diagnostics;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Input;

/// <summary>A copy of a folder of Fixtures/inputs, in which its command is run as it stands or changed.</summary>
internal sealed class CaseFolder : IDisposable
{
    private readonly string _command;
    private int _runs;

    public CaseFolder(string name)
    {
        SampleScan.Copy(TestPaths.Fixture("inputs", name), Files.Root);
        _command = File.ReadLines(Files["cmd"]).First().Split(" --out ")[0]["spa3g ".Length..];
    }

    public ScratchFolder Files { get; } = new();

    /// <summary>Of the last run.</summary>
    public string Log { get; private set; } = "";

    /// <param name="changes">Words of the command, each followed by what takes its place.</param>
    public CliResult Run(params string[] changes)
    {
        string command = changes
            .Chunk(2)
            .Aggregate(_command, (text, change) => text.Replace(change[0], change[1], StringComparison.Ordinal));
        string[] words =
        [
            .. command
                .Split(' ')
                .Select(word => word.Replace("SMALL", TestPaths.Fixture("small"), StringComparison.Ordinal)),
        ];
        ProcessStartInfo start = Cli.StartInfo(Cli.Executable, [.. words, "--threads", "1", "--out", $"run{++_runs}"]);
        start.WorkingDirectory = Files.Root;
        CliResult result = Cli.Run(start);
        Log = result.Error;
        return result;
    }

    /// <summary>Every hit's genes, samples and p-values.</summary>
    public string[] Results(params string[] changes)
    {
        Run(changes).Succeeded();
        string[] columns = ["p_overall", "p_interaction", "p_model"];
        return
        [
            .. Hits()
                .Select(row =>
                    $"{row.Genes} {row["n"]} {string.Join(' ', columns.Select(column => $"{row.Number(column):g5}"))}"
                )
                .Order(),
        ];
    }

    public List<TsvRow> Hits() => Tsv.Read(Files[$"run{_runs}/hits.tsv"]);

    public double InteractionOf(string gene1, string gene2) =>
        Hits().Single(row => row.Genes == (gene1, gene2)).Number("p_interaction");

    public void AssertRefused(string cause, params string[] changes)
    {
        Assert.That(Run(changes).ExitCode, Is.EqualTo(2), Log);
        Assert.That(Log, Does.Contain(cause));
    }

    public void Edit(string name, Func<string, string> change) =>
        Files.Write(name, change(File.ReadAllText(Files[name])));

    public void Dispose() => Files.Dispose();
}
