using Spa3G.Coordinator.Commands;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Commands;

[Parallelizable(ParallelScope.All)]
internal sealed class CommandLineTests
{
    [Test]
    public void HelpShowsDefaultsAndAnExample() =>
        Assert.That(
            Cli.Run("scan", "--help").Succeeded().Output,
            Does.Contain("[default: 0.05]").And.Contain("--config").And.Contain("Example:\n  spa3g scan --bfile")
        );

    [Test]
    public void TheVersionIsABareNumber() =>
        Assert.That(Cli.Run("--version").Succeeded().Output, Does.Match(@"^\d+\.\d+\.\d+\s$"));

    [Test]
    public void DoctorNamesWhatAScanWouldUse() =>
        Assert.That(
            Cli.Run("doctor", "--threads", "3").Succeeded().Output,
            Does.Match("BLAS builtin: .*GFLOP/s").And.Match("A scan uses: .*3 threads").And.Contain("MPICH:")
        );

    [Test]
    public void EveryCommandsExampleParses()
    {
        foreach (Subcommand command in CommandList.All.Values.Select(create => create()))
        {
            string example = command.Example.Split('\n', '>', '|')[0];
            Assert.That(command.Parse(example["spa3g ".Length..]).Errors, Is.Empty, example);
        }
    }

    [Test]
    public void TheManualNamesEveryCommand() =>
        Assert.That(
            CommandList.All.Keys,
            Has.All.Matches<string>(name =>
                File.ReadAllText(Path.Combine(TestPaths.Repository, "docs", "commands.md"))
                    .Contains($"| `{name}", StringComparison.Ordinal)
            )
        );

    [TestCase("", "Commands:")]
    [TestCase("scna", "'scna' is not a command")]
    [TestCase("scan --bfile x", "--out is required")]
    [TestCase("scan --out x --colour", "--colour")]
    [TestCase("scan --out x --keep-p 0,05", "--keep-p must be a number from 0 to 1, not '0,05'")]
    [TestCase("scan --out x --alpha NaN", "--alpha must be")]
    [TestCase("scan --out x --screen best", "one of overall, paper, interaction")]
    [TestCase("plan --out x --threads 0", "--threads must be")]
    [TestCase("work x --memory lots", "--memory must be")]
    [TestCase("status absent-folder", "absent-folder does not exist")]
    [TestCase("scan --config absent.toml", "absent.toml")]
    public void BadUsageGetsExit2AndItsCause(string arguments, string cause)
    {
        CliResult result = Cli.Run(arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.That((result.ExitCode, result.Output), Is.EqualTo((2, "")));
        Assert.That(result.Error, Does.Contain(cause).And.Not.Contain("Exception"));
    }

    [Test]
    public void TheTimeLeftFollowsCostAndNotTheCountOfBlocks() =>
        Assert.That(
            BlockQueue.Describe(done: new Tally(1, 3_000_000, 75), total: new Tally(10, 4_000_000, 100), seconds: 600),
            Is.EqualTo("1 of 10 blocks, 5,000 pairs/s, 3 min left")
        );
}
