using PuppeteerSharp;
using Spa3G.Tests.Coordinator.Partners;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Pages;

internal sealed class PartnerPageTests : BrowserTest
{
    [Test]
    public async Task GxesPageLeadsFromItsLociToTheirEffects()
    {
        List<TsvRow> hits =
        [
            .. SmallGxe
                .Rows(Folder["run"], "--trait by_site,by_age --exposure site,age")
                .Where(row => row["locus"] != "NA"),
        ];
        IPage page = await Open("run/report.html");

        Assert.That(
            await page.Texts("#loci tbody tr"),
            Has.Length.EqualTo(hits.DistinctBy(row => (row["trait"], row["partner"], row["locus"])).Count())
        );
        await page.ClickAsync("#traits a");
        await page.WaitForSelectorAsync("#manhattan");

        TsvRow hit = hits.Single(row => row["trait"] == "by_site" && row["partner"] == "site");
        Assert.That(await page.Texts("h1"), Is.EqualTo(["by_site by site"]));
        Assert.That(await page.Texts("#manhattan circle"), Has.Length.EqualTo(9));
        Assert.That(await page.Texts("#qq-plot circle"), Has.Length.EqualTo(2 * 9));
        Assert.That(
            (await page.Texts("#loci tbody tr")).Single(),
            Does.Contain(hit["gene"]).And.Contain(hit["verdict"]).And.Contain(hit["tag"])
        );
        Assert.That(await page.Texts("#forest-1 text"), Is.SupersetOf(["north", "south", "west"]));
        Assert.That((await page.Texts("#methods p"))[0], Does.Contain("9 genes for interaction with site"));
    }

    [Test]
    public async Task HubsPageShowsTheFifthsOfTheScoreAndKeepsNamesAsText()
    {
        RandomStudy study = PartnerCohort.Unlinked(genes: 20);
        study.AddTrait((i, noise) => (1 + 0.3 * study.Centred(10, i)) * study.Summed(i) + noise);
        string[] inputs = new StudyFiles(Folder, study).Inputs;
        Folder.Write("genes.setid", File.ReadAllText(Folder["genes.setid"]).Replace("g10 ", "<b>g10</b> "));
        Cli.Run(["hubs", .. inputs, "--out", Folder["run"]]).Succeeded();

        IPage page = await Open("run/report.html");

        Assert.That(
            (await page.Texts(".finding"))[0],
            Does.StartWith("1 locus has a supported").And.Contain("score explains")
        );
        Assert.That(await page.Texts("#forest-1 h2"), Is.EqualTo(["Locus 1, <b>g10</b>: supported"]));
        Assert.That(await page.Texts("#forest-1 g > rect"), Has.Length.EqualTo(5));
        Assert.That((await page.Texts("#next pre"))[0], Does.Contain("--focus-genes"));
    }
}
