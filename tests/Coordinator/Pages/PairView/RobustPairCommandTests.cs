using System.Diagnostics;
using Spa3G.Coordinator.Simulation;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Pages.PairView;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class RobustPairCommandTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [TestCase("kinship", "traits.tsv", "height")]
    [TestCase("status", "status.tsv", "status")]
    [TestCase("status-kinship", "status.tsv", "status")]
    public void APairGetsTheTestsAndTheVerdictOfTheWholeScan(string name, string table, string trait)
    {
        string[] kinship = name.Contains("kinship") ? ["--kinship", "auto"] : [];
        string[] model = ["--trait", trait, "--covar", TestPaths.Small("covariates.tsv"), .. kinship];
        CliResult result = Cli.Run([
                "pair",
                .. SmallScan.Inputs(traits: TestPaths.Small(table)),
                .. model,
                "--out",
                _scratch.Root,
                "INTB",
                "INTA",
            ])
            .Succeeded();

        TsvRow row = Tsv.Read(_scratch["robust.tsv"]).Single();
        TsvRow right = Tsv.Read(TestPaths.Small($"expected-robust-{name}.tsv")).Single(pair => pair.Genes == row.Genes);
        string[] columns = ["axes1", "axes2", "p_screen", "p_model", "p_robust", "p_rank"];
        Assert.That(columns.Select(row.Number), Is.EqualTo(columns.Select(right.Number)).Within(0.01).Percent);
        Assert.That(result.Output, Does.Contain($"The verdict is {right["verdict"]}"));
        Assert.That(row["odds_ratio"] != "NA", Is.EqualTo(trait == "status"));
    }

    [Test]
    public void SlowKernelFitsAreSkippedWithANote()
    {
        CliResult result = Cli.Run(WidePair()).Succeeded();

        Assert.That(result.Error, Does.Contain("Skipping").And.Contain("--kernel-fits always"));
        Assert.That(Tsv.Read(_scratch["pair/fits.tsv"]), Is.Empty);
        Assert.That(Tsv.Read(_scratch["pair/snp_pairs.tsv"]), Has.Count.EqualTo(80 * 80));
        Assert.That(Tsv.Read(_scratch["pair/robust.tsv"]).Single().Number("p_robust"), Is.InRange(1e-6, 1));
    }

    [Test]
    [Platform("Linux")]
    [Category("Kills")]
    [Category("Slow")]
    public void ASignalLeavesNoGenotypesBehind([Values("INT", "TERM", "HUP")] string signal)
    {
        string temporary = Directory.CreateDirectory(_scratch["tmp"]).FullName;

        // A test runner in the background hands down ignored signals, which a terminal would not.
        ProcessStartInfo start = Cli.StartInfo(
            "env",
            ["--default-signal", Cli.Executable, .. WidePair(), "--kernel-fits", "always"]
        );
        start.Environment["TMPDIR"] = temporary;
        using var pair = new RunningProcess(start);
        RunningProcess.WaitUntil(
            () => Directory.GetFiles(temporary, "all", SearchOption.AllDirectories).Length > 0,
            "the import"
        );

        Assert.That(RunningProcess.Signal(pair.Id, signal));

        Assert.That(pair.Finish().ExitCode, Is.Not.Zero);
        Assert.That(Directory.GetDirectories(temporary), Is.Empty);
    }

    private string[] WidePair()
    {
        string prefix = _scratch["wide"];
        Cli.Run("simulate", "--samples", "6000", "--gene-count", "2", "--snps-per-gene", "80", "--out", prefix)
            .Succeeded();
        IEnumerable<string> genes = File.ReadLines(prefix + SimulationFiles.Genes).Select(line => line.Split('\t')[3]);
        return
        [
            "pair",
            "--bfile",
            prefix,
            "--genes",
            prefix + SimulationFiles.Genes,
            "--out",
            _scratch["pair"],
            .. genes,
        ];
    }
}
