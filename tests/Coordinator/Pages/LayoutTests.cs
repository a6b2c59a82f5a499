using PuppeteerSharp;
using PuppeteerSharp.Media;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Pages;

internal sealed class LayoutTests : BrowserTest
{
    // A4 between the page's margins, in CSS pixels.
    private const int PrintedWidth = 703;

    private const string FindClipped = """
        () => [...document.querySelectorAll("th, td")]
          .filter((cell) => {
            const [box, card] = [cell, cell.closest(".card")].map((node) => node.getBoundingClientRect());
            return box.right > Math.min(card.right, innerWidth) || cell.scrollWidth > cell.clientWidth + 1;
          })
          .map((cell) => `${cell.closest(".card").id}: ${cell.textContent}`)
        """;

    [TestCase("traits.tsv", "--trait height --follow-up-p 1 --permutations 20")]
    [TestCase("traits.tsv", "--trait height --follow-up-p 1 --screen omnibus --permutations 20")]
    [TestCase("status.tsv", "--follow-up-p 1 --screen omnibus")]
    [TestCase("traits.tsv", "--all-traits --screen robust")]
    public async Task NoColumnOfAReportIsClipped(string traits, string options)
    {
        string genes = File.ReadAllText(TestPaths.Small("genes.txt")).Replace("INT", "ENSG00000197077.8_RP11-1334A24.");
        string[] inputs = SmallScan.Inputs(Folder.Write("genes.txt", genes), TestPaths.Small(traits));
        Cli.Run(["scan", .. inputs, .. options.Split(' '), "--out", Folder["run"]]).Succeeded();

        IPage page = await Open("run/report.html");

        Assert.That((await page.Texts(".card h2")).Take(2), Does.Contain("Signals"));
        await AssertFits(page);
    }

    [Test]
    public async Task ThePagesOfAPairAndOfPooledCohortsFit()
    {
        string[][] inputs = [.. Enumerable.Range(1, 2).Select(Cohort)];
        Cli.Run(["scan", .. inputs[0], "--screen", "omnibus", "--out", Folder["run"]]).Succeeded();
        Cli.Run(["replicate", Folder["run/signals.tsv"], .. inputs[1], "--out", Folder["second"]]).Succeeded();
        Cli.Run("meta", Folder["run/signals.tsv"], Folder["second/replication.tsv"], "--out", Folder["meta"])
            .Succeeded();
        Cli.Run(["pair", .. inputs[0], "A", "B", "--by", "site", "--out", Folder["pair"]]).Succeeded();

        IPage pooled = await Open("meta/meta.html");
        Assert.That(
            (await pooled.Texts("#forest-1 svg")).Single(),
            Does.StartWith("y: A × B").And.Contain("Without the discovery")
        );
        await AssertFits(pooled);
        IPage pair = await Open("pair/pair.html");
        Assert.That((await pair.Texts(".tiles")).Single(), Does.Match(@"OR \d.*40.0% of them cases"));
        Assert.That((await pair.Texts("#options")).Single(), Does.Contain("--by site"));
        Assert.That(await pair.Texts("#snp-map g[shape-rendering] rect"), Has.Length.EqualTo(16));
        Assert.That(await pair.Texts("#strata g rect"), Has.Length.EqualTo(2));
        await AssertFits(pair);

        string[] Cohort(int seed)
        {
            var cohort = new VcfCohort(seed, 1000);
            cohort.Columns["y"] = Sibships.AsCases(cohort.Trait(1), 0.4);
            cohort.Columns["site"] = [.. Enumerable.Range(0, 1000).Select(i => 3.0 + i % 2)];
            return [.. cohort.Write(Folder, $"cohort{seed}"), "--trait", "y"];
        }
    }

    [Test]
    public async Task FiguresShowLociSignalsAndUnshiftedLines()
    {
        SmallScan.Height(Folder["run"], "--screen", "omnibus");
        IPage page = await Open("run/report.html");
        await page.ClickAsync("#signals td button");

        double[] dots = await page.EvaluateFunctionAsync<double[]>(
            "() => [...document.querySelectorAll('#genotype-means circle[stroke]')].map(dot => dot.cx.baseVal.value)"
        );
        Assert.That((dots.Length > 6, dots.Distinct().Count()), Is.EqualTo((true, 3)), "one place for each genotype");
        Assert.That((await page.Texts("#genotype-means svg")).Single(), Does.StartWith("height: INTA × INTB"));
        Assert.That(await page.Texts("#overall-map .signal"), Is.EqualTo(["1: INTA × INTB"]));
        Assert.That(
            await page.Texts("#network g[fill=none] > path[stroke-opacity]"),
            Has.Length.EqualTo(Tsv.Read(Folder["run/loci.tsv"]).Count)
        );
        Assert.That(await page.Texts("#hits th"), Does.Not.Contain("p_overall").And.Not.Contain("p_permutation"));
    }

    [Test]
    public async Task TheOverviewFindsAGene()
    {
        Cli.Run(["scan", .. SmallScan.Inputs(), "--all-traits", "--screen", "omnibus", "--out", Folder["run"]])
            .Succeeded();
        IPage page = await Open("run/report.html");

        await page.TypeAsync("#gene-search input", "intb");

        Assert.That(await page.Texts("#gene-loci a"), Is.EquivalentTo(["height", "height_gaps"]));
    }

    private async Task AssertFits(IPage page)
    {
        Assert.That(await page.EvaluateFunctionAsync<string[]>(FindClipped), Is.Empty, "at 1,280 px");
        string[] shown = await page.Texts("th:not(.action), td.number");
        Assert.That((await page.Texts("main")).Single(), Does.Not.Contain("undefined").And.Not.Contain("NaN"));

        await page.PdfAsync(Folder["page.pdf"], new PdfOptions { Format = PaperFormat.A4, PreferCSSPageSize = true });
        string printed = Cli.Run(Cli.StartInfo(Prerequisite.Program("pdftotext"), "-raw", Folder["page.pdf"], "-"))
            .Succeeded()
            .Output;
        Assert.That(
            shown.Where(text => !Letters(printed).Contains(Letters(text), StringComparison.Ordinal)),
            Is.Empty,
            "in a PDF"
        );

        // A browser shrinks a page that is too wide, so the PDF alone would not show that.
        await page.EmulateMediaTypeAsync(MediaType.Print);
        await page.SetViewportAsync(new ViewPortOptions { Width = PrintedWidth, Height = 900 });
        Assert.That(await page.EvaluateFunctionAsync<string[]>(FindClipped), Is.Empty, "in print");

        static string Letters(string text) =>
            string.Concat(text.Normalize(System.Text.NormalizationForm.FormKC).Where(char.IsLetterOrDigit));
    }
}
