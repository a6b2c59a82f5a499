using Spa3G.Coordinator.Commands;
using Spa3G.Shared.Failures;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Commands;

[Parallelizable(ParallelScope.All)]
internal sealed class ConfigFileTests
{
    [TestCase("keep-p = 1e-8\nblock_genes = 3", "", "--keep-p 1E-08 --block-genes 3")]
    [TestCase("bfile = ['a', 'b']\nall-traits = true", "", "--bfile a --bfile b --all-traits=true")]
    [TestCase("\uFEFFseed = 2\r\nall-traits = false\r\n", "", "--seed 2")]
    [TestCase("alpha = 0.1\nseed = 2", "--alpha 0.2", "--seed 2")]
    [TestCase("bfile = 'a'\ntrait = 'height'", "--vcf b --all-traits", "")]
    [TestCase("threads = 1\npartition = 'short'\n[scan]\nthreads = 2\n[work]\nthreads = 3", "", "--threads 2")]
    public void AFileAddsWhatTheCommandLineLeavesOpen(string toml, string commandLine, string added) =>
        Assert.That(string.Join(' ', Arguments(toml, commandLine)), Is.EqualTo(added));

    [TestCase("kep-p = 1", "'kep-p' is not an option")]
    [TestCase("[slurm]\ncpus = 1", "[slurm] is not named after a command")]
    [TestCase("[work]\nalpha = 1", "'alpha' is not an option of spa3g work")]
    [TestCase("all-traits = 'yes'", "must be true or false")]
    [TestCase("seed = 1\ntrait = height", "(2,")]
    [TestCase("seed = 1\nseed = 2", "seed")]
    public void AMistakeIsRefusedWithTheFileAndTheCause(string toml, string cause) =>
        Assert.That(
            () => Arguments(toml, ""),
            Throws.TypeOf<InputException>().With.Message.Contains("run.toml").And.Message.Contains(cause)
        );

    [Test]
    public void EveryExampleFileIsAccepted()
    {
        foreach (string path in Directory.GetFiles(Path.Combine(TestPaths.Repository, "configs")))
        {
            Assert.That(
                ScanCommand.Create().Parse(Arguments(File.ReadAllText(path), "")),
                Has.Property("Errors").Empty.And.Property("Tokens").Not.Empty,
                path
            );
        }
    }

    [Test]
    public void AScanFromAFileEqualsOneFromTheCommandLine()
    {
        using var scratch = new ScratchFolder();
        string config = scratch.Write(
            "run.toml",
            string.Join('\n', SampleScan.SmallInputs().Chunk(2).Select(pair => $"{pair[0][2..]} = '{pair[1]}'"))
                + "\nkeep-p = 0\nout = 'elsewhere'"
        );

        Cli.Run("scan", "--config", config, "--keep-p", "1", "--out", scratch["run"]).Succeeded();

        SampleScan.Small.AssertSameResults(scratch["run"]);
    }

    private static List<string> Arguments(string toml, string commandLine)
    {
        using var scratch = new ScratchFolder();
        return ConfigFile.Arguments(scratch.Write("run.toml", toml), ScanCommand.Create().Parse(commandLine));
    }
}
