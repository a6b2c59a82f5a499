using Spa3G.Coordinator.Input.Options;
using Spa3G.Shared.Runs;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Worker.Omnibus;

/// <summary>The omnibus scan against the expected files, which a plain implementation in Python made.</summary>
[Category("Slow")]
[Parallelizable(ParallelScope.All)]
internal sealed class OmnibusReferenceTests
{
    private static readonly string[] PValues = ["p_model", "p_robust", "p_rank", "p_axes", "p_snps"];
    private static readonly string[] Thresholds = ["threshold", "p_adjusted"];
    private static readonly string[] Words = ["n", "axes1", "axes2", "snp_pairs", "tag1", "tag2", "leads", "verdict"];

    [TestCase("plain", "--bfile @small --pheno @traits.tsv --trait height")]
    [TestCase("gaps", "--bfile @gaps --pheno @traits.tsv --trait height_gaps --covar @covariates.tsv")]
    [TestCase("kinship", "--bfile @small --pheno @traits.tsv --trait height --covar @covariates.tsv --kinship auto")]
    [TestCase("status", "--bfile @small --pheno @status.tsv --covar @covariates.tsv")]
    [TestCase("status-kinship", "--bfile @small --pheno @status.tsv --covar @covariates.tsv --kinship auto")]
    public void TheSmallCohortMatches(string name, string options) =>
        AssertMatches(
            $"{options} --genes @genes.txt --follow-up-p 1",
            TestPaths.Small,
            $"expected-omnibus-{name}.tsv",
            1
        );

    [TestCase(
        "geuvadis",
        "--vcf @chr22.vcf.gz --genes @genes-few.txt --pheno @expression.tsv "
            + "--trait ENSG00000197077.8 --covar @covariates.tsv --follow-up-p 1",
        1
    )]
    [TestCase("arthritis", "--bfile @arthritis --genes @genes.setid --follow-up-p 1", 1)]
    [TestCase("bloom", "--bfile @bloom --genes @genes.txt --pheno @traits.tsv --trait Formamide --kinship auto", 0.97)]
    public void ThePublicDataMatch(string folder, string options, double leastShare) =>
        AssertMatches(options, name => TestPaths.PublicData(folder, name), "expected-omnibus.tsv", leastShare);

    [Test]
    public void EveryBackEndMatches(
        [ValueSource(typeof(BackEnds), nameof(BackEnds.Names))] string backEnd,
        [Values("plain", "status")] string name
    )
    {
        var inputs = new InputOptions { Bfiles = [TestPaths.Small("small")], Genes = TestPaths.Small("genes.txt") };
        inputs =
            name == "plain"
                ? inputs with
                {
                    Pheno = TestPaths.Small("traits.tsv"),
                    Traits = ["height"],
                }
                : inputs with
                {
                    Pheno = TestPaths.Small("status.tsv"),
                    Covar = TestPaths.Small("covariates.tsv"),
                };

        var scan = InProcessScan.Of(inputs, new ScanSettings { Screen = ScreenKind.Omnibus }, BackEnds.Open(backEnd));

        List<TsvRow> expected = Tsv.Read(TestPaths.Small($"expected-omnibus-{name}.tsv"));
        Assert.That(
            scan.Rows.Select(row => Math.Exp(row.LogPSnps)),
            Is.EqualTo(expected.Select(row => row.Number("p_snps"))).Within(0.01).Percent
        );
    }

    // MAIN and TWIN are the leads. A list has none, and under --focus-genes two of the eight pairs have one.
    [TestCase("--pairs", "INTA INTB\nINTA MAIN\n", 0.05 / 2, 0.05 / 2)]
    [TestCase("--focus-genes", "INTA\n", 0.75 * 0.05 / 8, 0.75 * 0.05 / 8 + 0.25 * 0.05 / 2)]
    public void ChosenPairsShareAlphaAmongThemselves(string option, string list, double plain, double withMain)
    {
        using var scratch = new ScratchFolder();

        SmallScan.Height(
            scratch["run"],
            "--screen",
            "omnibus",
            "--follow-up-p",
            "1",
            option,
            scratch.Write("list.txt", list)
        );

        var hits = Tsv.Read(scratch["run/hits.tsv"]).ToDictionary(row => row.Genes);
        var expected = Tsv.Read(TestPaths.Small("expected-omnibus-plain.tsv")).ToDictionary(row => row.Genes);
        Assert.That(hits[("INTA", "INTB")].Number("threshold"), Is.EqualTo(plain).Within(1e-9));
        Assert.That(hits[("MAIN", "INTA")].Number("threshold"), Is.EqualTo(withMain).Within(1e-9));
        Assert.That(
            hits.Values.SelectMany(hit => PValues.Select(hit.Number)),
            Is.EqualTo(hits.Keys.SelectMany(genes => PValues.Select(expected[genes].Number))).Within(0.01).Percent
        );
    }

    [Test]
    public void OnePairInDepthHasTheScansNumbers([Values("INTB", "MAIN")] string partner)
    {
        using var scratch = new ScratchFolder();

        CliResult pair = Cli.Run([
                "pair",
                .. SmallScan.Inputs(),
                "--trait",
                "height",
                "--out",
                scratch.Root,
                "INTA",
                partner,
            ])
            .Succeeded();

        TsvRow row = Tsv.Read(scratch["omnibus.tsv"]).Single();
        TsvRow right = Tsv.Read(TestPaths.Small("expected-omnibus-plain.tsv")).Single(one => one.Genes == row.Genes);
        AssertSame(row, right, Words[3..]);
        Assert.That(pair.Output, Does.Contain("The omnibus test gives p_adjusted").And.Contain("For 80% power"));
    }

    private static void AssertMatches(string options, Func<string, string> pathOf, string file, double leastShare)
    {
        using var scratch = new ScratchFolder();
        IEnumerable<string> arguments = options.Split(' ').Select(word => word[0] == '@' ? pathOf(word[1..]) : word);

        Cli.Run(["scan", .. arguments, "--screen", "omnibus", "--out", scratch.Root]).Succeeded();

        List<TsvRow> hits = Tsv.Read(scratch["hits.tsv"]);
        var expected = Tsv.Read(pathOf(file)).ToDictionary(row => row.Genes);
        Assert.That(hits, Has.Count.InRange(leastShare * expected.Count, expected.Count));
        hits.ForEach(hit => AssertSame(hit, expected[hit.Genes], Words));
        Assert.That(hits.Select(hit => hit.Number("p_adjusted")), Is.Ordered);
        Assert.That(hits.Select(hit => hit["p_screen"]), Is.All.EqualTo("NA"));
    }

    private static void AssertSame(TsvRow row, TsvRow right, string[] words)
    {
        string[] numbers = [.. PValues, .. Thresholds];
        Assert.That(
            numbers.Select(row.Number),
            Is.EqualTo(numbers.Select(right.Number)).Within(0.01).Percent,
            $"{row.Genes}"
        );
        Assert.That(words.Select(BeforeChecks), Is.EqualTo(words.Select(word => right[word])), $"{row.Genes}");

        // The expected verdicts are those of each pair's own tests.
        string BeforeChecks(string word) =>
            word == "verdict" && row["reason"] is "dependence" or "dominance" or "ancestry" or "curve"
                ? "supported"
                : row[word];
    }
}
