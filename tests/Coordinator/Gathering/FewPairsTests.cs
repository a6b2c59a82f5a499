using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Gathering;

/// <summary>
/// A threshold for a few pairs never passes for a genome's. g0 and g1 interact strongly, and g2 and g3 at p near 0.01.
/// </summary>
[Category("Slow")]
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class FewPairsTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly StudyFiles _files;

    public FewPairsTests()
    {
        RandomStudy random = StudyFiles.Apart(3, 1000);
        random.Genes.AddRange(Enumerable.Range(0, 20).Select(_ => new[] { random.Snp(0.4) }));
        random.Traits.Add([.. random.Trait(0, 1, 0, 1.2).Zip(random.Trait(2, 3, 0, 0.3), (a, b) => a + b)]);
        _files = new StudyFiles(_scratch, random);
    }

    public void Dispose() => _scratch.Dispose();

    [TestCase(0, "supported")]
    [TestCase(2, "none")]
    public void PairWithExtractKeepsTheWholeGeneFilesThreshold(int first, string verdict)
    {
        string[] options =
        [
            "--extract",
            _scratch.Write("snps.txt", $"v{first}\nv{first + 1}\n"),
            "--out",
            _scratch["pair"],
        ];

        string text = Cli.Run(["pair", .. _files.Inputs, $"g{first}", $"g{first + 1}", .. options]).Succeeded().Output;

        TsvRow row = Tsv.Read(_scratch["pair/robust.tsv"]).Single();
        Assert.That(row.Number("p_robust"), Is.LessThan(0.05));
        Assert.That(row.Number("line"), Is.EqualTo(0.05 / 190).Within(0.01).Percent);
        Assert.That(
            text,
            Does.Contain($"verdict is {verdict}").And.Contain("190 pairs of the 20 genes in the gene file")
        );
    }

    [Test]
    public void ListedPairsAreSignificantAmongThemselvesAndHaveNoLambda([Values("robust", "interaction")] string screen)
    {
        string log = _files.Scan("--screen", screen, "--pairs", _scratch.Write("pairs.txt", "g0 g1\ng2 g3\n"));

        Assert.That(_files.Hits.Select(hit => hit["verdict"]), Is.EqualTo(["supported", "supported"]));
        Assert.That(log, Does.Contain("2 significant among the listed pairs").And.Not.Contain("enome-wide"));
        Assert.That(log, Does.Contain("Inflation (lambda) NA"));
        Assert.That(_files.Summary["lambda"], Is.Null);
        Assert.That(File.ReadAllText(_scratch["run/report.html"]), Does.Not.Contain("enome-wide"));
    }

    [Test]
    public void AllPairsHaveAGenomeWideThresholdAndALambda()
    {
        string log = _files.ScanRobustly();

        Assert.That(log, Does.Contain("1 genome-wide").And.Contain("1 supported signal"));
        Assert.That((double)_files.Summary["lambda"]!, Is.InRange(0.6, 1.6));
    }
}
