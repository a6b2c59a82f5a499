using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Pages.PairView;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class PairCommandTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Test]
    public void TestsAndFitsMatchTheDenseReferenceWithGapsAndCovariates()
    {
        Cli.Run(
                "pair",
                "--bfile",
                TestPaths.Small("gaps"),
                "--genes",
                TestPaths.Small("genes.txt"),
                "--pheno",
                TestPaths.Small("traits.tsv"),
                "--trait",
                "height_gaps",
                "--covar",
                TestPaths.Small("covariates.tsv"),
                "--out",
                _scratch.Root,
                "INTB",
                "MAIN"
            )
            .Succeeded();
        TsvRow expected = Tsv.Read(TestPaths.Small("expected-gaps.tsv")).Single(row => row.Genes == ("MAIN", "INTB"));
        Dictionary<string, double> p = Tests();
        Dictionary<string, TsvRow> fits = Tsv.Read(_scratch["fits.tsv"]).ToDictionary(fit => fit["model"]);

        Assert.That(p["overall exact"], Is.EqualTo(expected.Number("p_overall")).Within(1e-3).Percent);
        Assert.That(p["overall paper"], Is.EqualTo(expected.Number("p_overall_paper")).Within(1e-6).Percent);
        Assert.That(p["interaction exact"], Is.EqualTo(expected.Number("p_interaction")).Within(1e-3).Percent);
        Assert.That(p["interaction paper"], Is.EqualTo(expected.Number("p_interaction_paper")).Within(0.1).Percent);
        Assert.That(fits["full"].Number("tau1"), Is.EqualTo(expected.Number("tau1")).Within(0.5).Percent);
        Assert.That(fits["null"].Number("tau1"), Is.EqualTo(expected.Number("null_tau1")).Within(0.5).Percent);
        Assert.That(Tsv.Read(_scratch["blups.tsv"]), Has.Count.EqualTo(expected.Number("n")));
        Assert.That(p, Has.Count.EqualTo(16));
    }

    [Test]
    public void TheInteractionShowsInTheBlupsAndTheSnpPairs()
    {
        // These two genes alone give no background, which the single-SNP rival lacks.
        IEnumerable<string> lines = File.ReadLines(TestPaths.Small("genes.txt")).Where(line => line.Contains("INT"));
        string genes = _scratch.Write("two.txt", string.Join('\n', lines));
        CliResult result = Cli.Run([
                "pair",
                .. SmallScan.Inputs(genes),
                "--trait",
                "height",
                "--out",
                _scratch.Root,
                "INTA",
                "INTB",
            ])
            .Succeeded();
        List<TsvRow> snpPairs = Tsv.Read(_scratch["snp_pairs.tsv"]);
        List<TsvRow> blups = Tsv.Read(_scratch["blups.tsv"]);

        // The single-SNP rival is a separate implementation of the same regressions, corrected for their number.
        Assert.That(snpPairs.Select(pair => pair.Number("p_interaction")), Is.Ordered);
        Assert.That(
            snpPairs[0].Number("p_interaction") * 5 * 8,
            Is.EqualTo(Tests()["interaction single-snp"]).Within(1e-3).Percent
        );
        Assert.That(
            blups.Select(sample => (sample["sample"], sample.Number("y"))),
            Is.EqualTo(Tsv.Read(TestPaths.Small("traits.tsv")).Select(row => (row["IID"], row.Number("height"))))
        );
        Assert.That(
            MathNet.Numerics.Statistics.Correlation.Pearson(
                blups.Select(sample => sample.Number("y")),
                blups.Select(sample => sample.Number("m12"))
            ),
            Is.GreaterThan(0.3)
        );
        Assert.That(result.Output, Does.Contain(snpPairs[0]["snp1"]).And.Contain("Mean height by genotype"));
    }

    [Test]
    [Category("Slow")]
    public void UnderKinshipItAgreesWithTheScan()
    {
        Pair("--kinship", "auto", "INTA", "INTB").Succeeded();
        SmallScan.Height(_scratch["run"], "--kinship", "auto", "--follow-up-p", "1");
        TsvRow scanned = Tsv.Read(_scratch["run/hits.tsv"]).Single(hit => hit.Genes == ("INTA", "INTB"));
        TsvRow plain = Tsv.Read(TestPaths.Small("expected-plain.tsv")).Single(row => row.Genes == ("INTA", "INTB"));
        Dictionary<string, double> p = Tests();

        Assert.That(
            p["overall exact"],
            Is.EqualTo(scanned.Number("p_overall"))
                .Within(1e-5)
                .Percent.And.Not.EqualTo(plain.Number("p_overall"))
                .Within(1)
                .Percent
        );
        Assert.That(p["interaction exact"], Is.EqualTo(scanned.Number("p_interaction")).Within(1e-5).Percent);
        Assert.That(
            p["gene1 exact"],
            Is.EqualTo(Tsv.Read(_scratch["run/genes.tsv"]).Single(gene => gene["gene"] == "INTA").Number("p_gene"))
                .Within(1e-5)
                .Percent
        );
    }

    [TestCase("INTA", "ABSENT", "no gene named")]
    [TestCase("INTA", "INTA", "the same gene")]
    public void TwoKnownGenesAreNeeded(string gene1, string gene2, string message)
    {
        CliResult refusal = Pair(gene1, gene2);
        Assert.That(refusal.ExitCode, Is.EqualTo(2));
        Assert.That(refusal.Error, Does.Contain(message));
    }

    private CliResult Pair(params string[] arguments) =>
        Cli.Run(["pair", .. SmallScan.Inputs(), "--trait", "height", "--out", _scratch.Root, .. arguments]);

    private Dictionary<string, double> Tests() =>
        Tsv.Read(_scratch["tests.tsv"]).ToDictionary(row => $"{row["test"]} {row["method"]}", row => row.Number("p"));
}
