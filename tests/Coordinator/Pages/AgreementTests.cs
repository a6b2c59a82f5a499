using System.Text.RegularExpressions;
using PuppeteerSharp;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Pages;

/// <summary>One signal, followed through every page that shows it.</summary>
internal sealed class AgreementTests : BrowserTest
{
    [Test]
    public async Task EveryPageGivesTheVerdictAndNumbersOfTheTables()
    {
        using var other = new ScratchFolder();
        new StudyFiles(Folder, Artefacts.Repeating(seed: 1, copies: 1)).ScanRobustly();
        string[] second =
        [
            .. new StudyFiles(other, Artefacts.Repeating(seed: 2, copies: 1)).Inputs.Except(["--all-traits"]),
        ];
        Cli.Run(["replicate", Folder["run/signals.tsv"], .. second, "--out", Folder["second"]]).Succeeded();
        Cli.Run("meta", Folder["run/signals.tsv"], Folder["second/replication.tsv"], "--out", Folder["meta"])
            .Succeeded();
        List<TsvRow> signals = [.. Tsv.Read(Folder["run/signals.tsv"]).DistinctBy(row => row["trait"])];
        IPage report = await Open("run/report.html");
        IPage replication = await Open("second/replication.html");
        IPage meta = await Open("meta/meta.html");

        Assert.That(signals.Select(row => row["verdict"]), Is.EquivalentTo(["supported", "scale", "linked"]));
        foreach (TsvRow signal in signals)
        {
            TsvRow again = LineOf("second/replication.tsv", signal);
            TsvRow pooled = LineOf("meta/meta.tsv", signal);
            string verdict = signal["verdict"];
            string reason = verdict == "supported" ? "" : $" ({signal["reason"]})";
            string outcome = verdict == "supported" ? "replicated" : verdict;
            Cli.Run(
                    "pair",
                    "--run",
                    Folder["run"],
                    "--trait",
                    signal["trait"],
                    signal["gene1"],
                    signal["gene2"],
                    "--out",
                    Folder["pair"]
                )
                .Succeeded();
            IPage pair = await Open("pair/pair.html");
            string forest = (await meta.Texts("figure")).Single(text =>
                text.Contains($"{signal["trait"]}: {signal["gene1"]} × {signal["gene2"]}", StringComparison.Ordinal)
            );

            Assert.That((again["outcome"], pooled["outcome"]), Is.EqualTo((outcome, outcome)));
            Assert.That(await RowOf(report, "#signals", signal), Does.Contain(verdict).And.Contain(Effect(signal)));
            Assert.That((await pair.Texts(".finding")).Single(), Does.Contain($"verdict is {verdict}"));
            Assert.That((await pair.Texts(".tile b"))[0], Is.EqualTo(Effect(signal)));
            Assert.That(
                await RowOf(replication, "#replication", signal),
                Does.Contain(outcome + Effect(signal) + verdict + reason + Effect(again))
            );
            Assert.That(
                await RowOf(meta, "#pooled", signal),
                Does.Contain(outcome + verdict).And.Contain(Effect(pooled))
            );
            Assert.That(forest, Does.Contain($"{outcome}: ").And.Contain(Effect(pooled)));
        }
    }

    [Test]
    public async Task SignalsThatShareBothLociAreOneFinding()
    {
        new StudyFiles(Folder, Artefacts.Repeating(seed: 1, copies: 3)).Scan("--screen", "omnibus");

        IPage page = await Open("run/report.html");

        Assert.That((await page.Texts("#findings tbody tr")).Single(), Does.Match("^g2.*g3.*3t., t., t.$"));
        Assert.That((await page.Texts("#power")).Single(), Does.Not.Contain("lack of a hit"));
    }

    [Test]
    public async Task ATraitsPageDrawsEachThresholdAndFindsAGene()
    {
        new StudyFiles(Folder, Artefacts.Of("levelling")).Scan("--screen", "omnibus");
        IPage page = await Open("run/report.html");

        await page.ClickAsync("#traits tbody a");
        await page.WaitForSelectorAsync("#qq-plot");
        await page.TypeAsync("#gene-search input", "g2");

        Assert.That(
            (await page.Texts("#qq-plot svg")).Single(),
            Does.Match("components' test: λ.*No lead gene.*One lead gene.*Two lead genes")
        );
        Assert.That((await page.Texts("#gene-loci tbody tr")).Single(), Does.Contain("g3"));
    }

    private static string Effect(TsvRow row) =>
        $"{row.Number("effect"):g3} ± {row.Number("effect_se"):g3}".Replace('-', '−');

    private static async Task<string> RowOf(IPage page, string table, TsvRow signal) =>
        (await page.Texts($"{table} tbody tr")).Single(text =>
            Regex.IsMatch(text, $"^{signal["trait"]}.*{signal["gene1"]}.*{signal["gene2"]}")
        );

    private TsvRow LineOf(string file, TsvRow signal) =>
        Tsv.Read(Folder[file]).Single(row => row["trait"] == signal["trait"] && row.Genes == signal.Genes);
}
