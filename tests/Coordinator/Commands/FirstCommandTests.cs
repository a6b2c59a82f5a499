using System.Text.RegularExpressions;
using Spa3G.Coordinator.Commands;
using Spa3G.Coordinator.Messages;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Commands;

/// <summary>A newcomer's scan without --screen, and the way from there to the right one.</summary>
[Category("Slow")]
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class FirstCommandTests : IDisposable
{
    private const string Advice = "--screen omnibus is the scan to use here";

    private readonly ScratchFolder _folder = new();

    private string[] OfDisease =>
        [
            "scan",
            .. SmallScan.Inputs(TestPaths.Small("genes.txt"), TestPaths.Small("status.tsv")),
            "--out",
            _folder["run"],
        ];

    public void Dispose() => _folder.Dispose();

    [Test]
    public void AScriptIsAdvisedAndGoesOn()
    {
        string log = Cli.Run(OfDisease).Succeeded().Error;

        Assert.That(log, Does.StartWith("The scan is --screen overall (the default), which asks").And.Contain(Advice));
        Assert.That(Cli.Run([.. OfDisease, "--screen", "overall"]).Succeeded().Error, Does.Not.Contain(Advice));
    }

    [TestCase("y", 0)]
    [TestCase("", 3)]
    public void ATerminalIsAsked(string answer, int exitCode)
    {
        string command = Shell.Join([Cli.Executable, .. OfDisease]);

        CliResult result = Cli.Run(
            Cli.StartInfo(
                "sh",
                "-c",
                "echo \"$0\" | \"$1\" -qec \"$2\" /dev/null",
                answer,
                Prerequisite.Program("script"),
                command
            )
        );

        Assert.That(result.Output, Does.Contain("[y/N]"));
        Assert.That(result.ExitCode, Is.EqualTo(exitCode));
        Assert.That(File.Exists(_folder["run/hits.tsv"]), Is.EqualTo(exitCode == 0));
    }

    [Test]
    public void OverwriteReplacesTheRunAndSparesOtherFiles()
    {
        Cli.Run([.. OfDisease, "--block-genes", "2"]).Succeeded();
        string[] notes = [_folder.Write("run/notes.tsv", "mine"), _folder.Write("run/shards/notes.txt", "mine")];
        string[] omnibus = [.. OfDisease, "--screen", "omnibus"];
        Assert.That(Cli.Run(omnibus).Error, Does.Contain("add --overwrite"));

        Cli.Run([.. omnibus, "--overwrite"]).Succeeded();

        Assert.That(File.ReadLines(_folder["run/hits.tsv"]).First(), Does.Contain("p_adjusted"));
        Assert.That(notes.Select(File.ReadAllText), Is.All.EqualTo("mine"));
        Assert.That(Directory.GetDirectories(_folder["run"], ".*"), Is.Empty);
        Assert.That(Cli.Run([.. omnibus, "--overwrite"]).Succeeded().Error, Does.Contain("Resuming"));
    }

    [TestCase("--trait", "mistyped")]
    [TestCase("--pairs", "run/hits.tsv")]
    public void ARefusedCommandLosesNothing(string option, string value)
    {
        Cli.Run(OfDisease).Succeeded();
        string[] before = Files();

        CliResult result = Cli.Run([.. OfDisease, option, option == "--pairs" ? _folder[value] : value, "--overwrite"]);

        Assert.That(result.ExitCode, Is.EqualTo(2));
        Assert.That(Files(), Is.EquivalentTo(before));
        Cli.Run("gather", _folder["run"]).Succeeded();

        string[] Files() => Directory.GetFiles(_folder["run"], "*", SearchOption.AllDirectories);
    }

    [Test]
    public void TheHelpLeadsWithWhatEveryoneNeeds()
    {
        string help = Cli.Run("scan", "--help").Succeeded().Output;

        string main = help.Split("\n\n").Single(part => part.StartsWith("Main options:", StringComparison.Ordinal));
        Assert.That(
            Regex.Matches(main, @"\n  --([a-z-]+)").Select(match => match.Groups[1].Value),
            Is.EquivalentTo("bfile genes pheno trait covar screen out".Split(' '))
        );
        Assert.That(
            ScanCommand
                .Create()
                .Options.Where(option => !option.Hidden && !help.Contains(option.Name, StringComparison.Ordinal)),
            Is.Empty
        );
        Assert.That(help, Does.Match("Example:\n.*--screen omnibus"));
    }
}
