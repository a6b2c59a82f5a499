using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;
using static Spa3G.Tests.Coordinator.Input.InputCases;
using static Spa3G.Tests.Coordinator.Input.SmallCohort;

namespace Spa3G.Tests.Coordinator.Input.Genes;

internal sealed class WindowTests : InputTest
{
    [TestCase(1000)]
    [TestCase(1001)]
    [TestCase(50_000)]
    public void EveryVaryingSnpLiesInTheOneWindowThatHoldsItsPosition(long size)
    {
        Study study = Build(Options with { Genes = null, Windows = size });

        IEnumerable<(string, string)> expected =
            from snp in Snps
            where snp.Dosages.Where(double.IsFinite).Distinct().Count() > 1
            let start = (snp.Position - 1) / size * size + 1
            select ($"{snp.Chromosome}:{start}-{start + size - 1}", snp.Id);
        Assert.That(
            study.Genes.SelectMany(gene => study.SnpIds(gene.Name).Select(id => (gene.Name, id))),
            Is.EqualTo(expected)
        );
    }

    [TestCase(false)]
    [TestCase(true)]
    public void AWindowNamesTheGenesInIt(bool asSets)
    {
        string ranges = Lines(
            SmallCohort.Genes.Select(gene => $"chr{gene.Chromosome} {gene.Start} {gene.End} {gene.Name}")
        );

        Study study = Build(
            Options with
            {
                Genes = Folder.Write("genes.txt", asSets ? SetIds() : ranges),
                Windows = 3000,
            }
        );

        foreach (Gene window in study.Genes)
        {
            IEnumerable<SmallGene> inside = SmallCohort.Genes.Where(gene =>
                asSets
                    ? gene.SnpIds.Intersect(study.SnpIds(window.Name)).Any()
                    : gene.Chromosome == window.Chromosome && gene.Start <= window.End && gene.End >= window.Start
            );
            Assert.That(window.GenesInside, Is.EquivalentTo(inside.Select(gene => gene.Name)));
        }
    }

    [Test]
    public void TheResultsNameThemAndAGeneChoosesItsWindow()
    {
        string[] inputs =
        [
            "--bfile",
            TestPaths.Small("small"),
            "--genes",
            Options.Genes!,
            "--windows",
            "1Mb",
            "--pheno",
            Options.Pheno!,
            "--trait",
            "height",
        ];

        string summary = Cli.Run(["scan", .. inputs, "--screen", "omnibus", "--out", Folder["out"]]).Succeeded().Error;
        Cli.Run(["pair", "INTA", "INTB", .. inputs, "--out", Folder["pair"]]).Succeeded();

        foreach (string table in (string[])["hits", "loci", "signals"])
        {
            TsvRow best = Tsv.Read(Folder[$"out/{table}.tsv"])[0];
            Assert.That(best["genes_in1"].Split('|'), Does.Contain("INTA"));
            Assert.That(best["genes_in2"].Split('|'), Does.Contain("INTB"));
        }

        Assert.That(
            Tsv.Read(Folder["out/genes.tsv"]).SelectMany(row => row["genes_in"].Split('|')),
            Is.SupersetOf(SmallCohort.Genes.Select(gene => gene.Name))
        );
        Assert.That(summary, Does.Contain("INTB"));
        Assert.That(File.ReadAllText(Folder["out/report.html"]), Does.Contain("windows tiled each chromosome"));
    }

    [TestCase("100kb", 100_000)]
    [TestCase("1.5 Mb", 1_500_000)]
    [TestCase("500bp", 500)]
    [TestCase("5e4", 50_000)]
    public void ASizeHasAUnit(string text, long size) =>
        Assert.That(Parse("--windows", text).Windows, Is.EqualTo(size));

    [TestCase("100")]
    [TestCase("0kb")]
    [TestCase("10cm2")]
    public void AnUnclearSizeIsRefused(string text) =>
        Assert.That(
            () => Parse("--windows", text),
            Throws.TypeOf<InputException>().With.Message.Contains("such as 100kb")
        );

    [Test]
    public void TheRefusalOfNoGenesOffersWindows() =>
        AssertRefused(Options with { Genes = null }, "No genes were given", "--windows");
}
