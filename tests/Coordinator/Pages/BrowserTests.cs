using System.Globalization;
using System.Xml.Linq;
using PuppeteerSharp;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Pages;

internal sealed class BrowserTests : BrowserTest
{
    private const string GeneMarkup = "</script><b>A&amp;B</b>";
    private const string TraitMarkup = "</title><img/src=x/onerror=console.error(1)>";

    // The trait as the start of a file's name.
    private const string Saved = "__title__img_src_x_onerror_console.error";

    [Test]
    public async Task TheTableSortsFiltersAndPages()
    {
        SmallScan.Height(Folder["run"], "--follow-up-p", "1");
        List<TsvRow> expected = Tsv.Read(TestPaths.Small("expected-plain.tsv"));
        IPage page = await Open("run/report.html");
        Assert.That(
            (await page.Texts(".finding"))[0],
            Does.StartWith("1 supported signal")
                .And.Contain("INTA (chr 4) with INTB (chr 5), at p_interaction = 6.5e-5")
        );
        Assert.That(await page.Texts("figure > svg"), Has.Length.EqualTo(4));

        const string overall = "#hits td:nth-child(5)";
        double[] ascending = [.. expected.Select(row => row.Number("p_overall")).Order()];
        await page.ClickAsync("#hits th:nth-child(5)");
        Assert.That(Numbers(await page.Texts(overall)), Is.EqualTo(ascending[..15]).Within(5).Percent);
        await page.ClickAsync("#hits .pager button:last-child");
        Assert.That(Numbers(await page.Texts(overall)), Is.EqualTo(ascending[15..30]).Within(5).Percent);
        await page.ClickAsync("#hits th:nth-child(5)");
        Assert.That(Numbers(await page.Texts(overall))[0], Is.EqualTo(ascending[^1]).Within(5).Percent);

        await page.TypeAsync("#hits input", "nested");
        Assert.That(await page.Texts("#hits tbody tr"), Has.Length.EqualTo(8).And.All.Contain("NESTED"));

        static double[] Numbers(string[] cells) =>
            Array.ConvertAll(cells, cell => double.Parse(cell, CultureInfo.InvariantCulture));
    }

    [Test]
    public async Task ACurveIsDrawnAndItsSignalsStandInTheHeadline([Values("levelling", "phenocopies")] string kind)
    {
        RandomStudy random = Artefacts.Of(kind);
        random.Traits.RemoveAt(0);
        var files = new StudyFiles(Folder, random);
        files.Scan("--screen", "omnibus", "--alpha", "1e-3");
        Cli.Run(["pair", .. files.Inputs, "g0", "g1", "--kernel-fits", "never", "--out", Folder["pair"]]).Succeeded();

        IPage report = await Open("run/report.html");
        IPage pair = await Open("pair/pair.html");

        Assert.That(
            (await report.Texts(".finding"))[0],
            Does.StartWith("1 supported signal").And.Match($" {files.Summary["scale_signals"]} signals? depends? on")
        );
        Assert.That(await report.Texts(".reason"), Has.One.Contain("global epistasis"));
        Assert.That(await report.Texts("#curve circle"), Has.Length.EqualTo(25));
        Assert.That(await pair.Texts("#curve circle"), Has.Length.EqualTo(25));
    }

    [Test]
    public async Task NamesThatHoldMarkupStayTextOnThePageAndInSavedFigures()
    {
        string[] inputs = SmallScan.Inputs(
            Folder.Write("genes.txt", File.ReadAllText(TestPaths.Small("genes.txt")).Replace("INTA", GeneMarkup)),
            Folder.Write(
                "traits.tsv",
                File.ReadAllText(TestPaths.Small("traits.tsv")).Replace("height\t", TraitMarkup + "\t")
            )
        );
        Cli.Run(["scan", .. inputs, "--trait", TraitMarkup, "--follow-up-p", "1", "--out", Folder["run"]]).Succeeded();
        Cli.Run(["pair", .. inputs, "--trait", TraitMarkup, "--out", Folder["pair"], GeneMarkup, "INTB"]).Succeeded();

        IPage pair = await Open("pair/pair.html");
        Assert.That((await pair.Texts("h1"))[0], Is.EqualTo($"{GeneMarkup} × INTB"));
        Assert.That(await pair.Texts("#genotype-means circle"), Has.Length.GreaterThan(6));
        IPage page = await Open("run/report.html");
        Assert.That(
            (await page.GetTitleAsync(), (await page.Texts("h1"))[0], (await page.Texts("#hits td"))[0]),
            Is.EqualTo(($"Spa3G: {TraitMarkup}", TraitMarkup, GeneMarkup))
        );
        Assert.That(await page.Texts("img, td b, p b"), Is.Empty);
        Assert.That(
            XDocument.Load(Folder["run/network.graphml"]).Descendants().Select(element => element.Value),
            Does.Contain(GeneMarkup).And.Contain(TraitMarkup)
        );

        ICDPSession session = await page.CreateCDPSessionAsync();
        await session.SendAsync("Browser.setDownloadBehavior", new { behavior = "allow", downloadPath = Folder.Root });
        await page.ClickAsync("#network header button:first-of-type");
        await page.ClickAsync("#overall-map header button:last-of-type");
        Assert.That(
            () => File.Exists(Folder[$"{Saved}-network.svg"]) && File.Exists(Folder[$"{Saved}-overall-map.png"]),
            Is.True.After(60_000, 50)
        );
        Assert.That(
            XDocument.Load(Folder[$"{Saved}-network.svg"]).Root!.Value,
            Does.Contain("</script>").And.Contain(TraitMarkup)
        );
        Assert.That(
            File.ReadAllBytes(Folder[$"{Saved}-overall-map.png"]).AsSpan().StartsWith<byte>([0x89, .. "PNG"u8])
        );
    }

    [Test]
    public async Task ARobustReportLeadsWithItsVerdictsAndPlotsALeadPair()
    {
        IPage page = await OpenCases();
        Assert.That((await page.Texts(".finding"))[0], Does.StartWith("1 supported signal").And.Contain("INTA"));
        Assert.That(await page.Texts("#verdicts td.number"), Is.EqualTo(["1", "0", "0", "0"]));
        Assert.That((await page.Texts("#loci tbody tr"))[0], Does.Contain("OR "));

        Assert.That((await PlottedCounts(page)).Sum(), Is.EqualTo(240));
        Assert.That((await page.Texts("#genotype-means svg"))[0], Does.Contain("Share of cases"));
    }

    [Test]
    public async Task APlotHidesCellsOfFewerThanFive()
    {
        string keep = Folder.Write(
            "keep.txt",
            string.Join('\n', File.ReadLines(TestPaths.Small("small.fam")).Take(60))
        );

        int[] counts = await PlottedCounts(await OpenCases("--keep", keep, "--follow-up-p", "1"));

        Assert.That(counts, Is.Not.Empty.And.All.AtLeast(5));
        Assert.That(counts.Sum(), Is.InRange(60 - (4 * (9 - counts.Length)), 59));
    }

    [Test]
    public async Task ARunWithNothingKeptSaysSo()
    {
        SmallScan.Height(Folder["run"], "--keep-p", "1e-30", "--alpha", "1e-30");
        IPage page = await Open("run/report.html");
        Assert.That(
            (await page.Texts(".finding"))[0],
            Does.StartWith("No interaction is supported. None of 36 gene pairs passes")
        );
        Assert.That(await page.Texts(".empty"), Has.Length.EqualTo(3));
        Assert.That((await page.Texts("#methods"))[0], Does.Contain("10.1214/12-AOAS545"));
    }

    [Test]
    public async Task TheOverviewLeadsToEveryTrait()
    {
        Cli.Run([
                "scan",
                .. SmallScan.Inputs(traits: SmallScan.WriteTraits(Folder, 18)),
                "--all-traits",
                "--out",
                Folder["run"],
            ])
            .Succeeded();
        IPage page = await Open("run/report.html");
        string strongest = (await page.Texts("#traits a"))[0];
        await page.ClickAsync("#traits a");
        await page.WaitForSelectorAsync("#hits");
        Assert.That((await page.Texts("h1"))[0], Is.EqualTo(strongest));

        await page.ClickAsync(".kicker a");
        await (await page.WaitForSelectorAsync("#traits .pager button:last-child")).ClickAsync();
        string weakest = (await page.Texts("#traits a"))[^1];
        await page.ClickAsync("#traits tr:last-child a");
        await page.WaitForSelectorAsync("#not-drawn");
        Assert.That((await page.Texts("#not-drawn pre"))[0], Is.EqualTo($"spa3g report DIR --trait={weakest}"));
    }

    private static async Task<int[]> PlottedCounts(IPage page)
    {
        await page.ClickAsync("#loci td button");
        await page.WaitForSelectorAsync("#genotype-means");
        string[] labels = await page.Texts("#genotype-means text[font-size='10']");
        return Array.ConvertAll(labels, label => int.Parse(label, CultureInfo.InvariantCulture));
    }

    [Test]
    public async Task AnOmnibusReportLeadsWithTheAdjustedPAndStatesItsPower([Values] bool manyTraits)
    {
        string[] traits = manyTraits ? ["--all-traits", "--permutations", "20"] : ["--trait", "height"];
        Cli.Run(["scan", .. SmallScan.Inputs(), .. traits, "--screen", "omnibus", "--out", Folder["run"]]).Succeeded();

        IPage page = await Open("run/report.html");

        string text = (await page.Texts("main")).Single();
        Assert.That(text, Does.Match(@"The strongest is INTA .* with INTB .*at p_adjusted = \d"));
        Assert.That((await page.Texts("#power")).Single(), Does.Match(@"For 80% power.*must explain \d"));
        Assert.That(text, Does.Not.Contain("undefined").And.Not.Contain("NaN"));
        if (!manyTraits)
        {
            Assert.That((await page.Texts("#power")).Single(), Does.Contain("best of their signal: MAIN"));
            Assert.That(
                (await page.Texts("#loci")).Single(),
                Does.Contain("carried by").And.Match("one SNP pair|all components")
            );
        }
    }

    private Task<IPage> OpenCases(params string[] options)
    {
        string[] inputs = SmallScan.Inputs(traits: TestPaths.Small("status.tsv"));
        Cli.Run(["scan", .. inputs, .. options, "--screen", "robust", "--out", Folder["run"]]).Succeeded();
        return Open("run/report.html");
    }
}
