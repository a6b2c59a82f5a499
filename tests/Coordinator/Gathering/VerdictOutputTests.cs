using System.Text.Json;
using System.Xml.Linq;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Gathering;

/// <summary>Every output leads with the supported hits, and counts the others apart.</summary>
internal sealed class VerdictOutputTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();
    private CliResult _scan = null!;
    private readonly List<TsvRow> _expected = Tsv.Read(TestPaths.Small("expected-robust-plain.tsv"));

    [OneTimeSetUp]
    public void Scan()
    {
        _scan = SmallScan.Height(_scratch.Root, "--screen", "robust", "--follow-up-p", "1");
    }

    public void Dispose() => _scratch.Dispose();

    [Test]
    public void HitsComeBestRobustFirstAndLackTheKernelTests()
    {
        List<TsvRow> hits = Tsv.Read(_scratch["hits.tsv"]).FindAll(hit => hit["status"] == "ok");
        List<TsvRow> tested = _expected.FindAll(row => row["p_robust"] != "NA");

        Assert.That(
            hits.Select(hit => (hit.Genes, hit["verdict"])),
            Is.EquivalentTo(tested.Select(row => (row.Genes, row["verdict"])))
        );
        Assert.That(hits.Select(hit => hit.Number("p_robust")), Is.Ordered);
        Assert.That(
            hits.Select(hit => hit["p_overall"] + hit["p_interaction"] + hit["tau3"]),
            Is.All.EqualTo("NANANA")
        );
    }

    [Test]
    public void TheSummariesCountEachVerdictAndNameTheBackground()
    {
        JsonElement summary = JsonElement.Parse(File.ReadAllText(_scratch["summary.json"]));
        JsonElement trait = summary.GetProperty("traits")[0];

        foreach (string verdict in new[] { "supported", "linked", "fragile", "scale" })
        {
            int count = _expected.Count(row => row["verdict"] == verdict);
            Assert.That(trait.GetProperty(verdict).GetInt32(), Is.EqualTo(count), verdict);
            Assert.That(
                summary.GetProperty("verdicts").GetProperty(verdict).GetProperty("hits").GetInt32(),
                Is.EqualTo(count)
            );
        }

        string?[] background =
        [
            .. trait.GetProperty("background_genes").EnumerateArray().Select(gene => gene.GetString()),
        ];
        Assert.That(background, Does.Contain("MAIN"));
        Assert.That(
            Tsv.Read(_scratch["genes.tsv"]).Where(gene => gene["background"] == "TRUE").Select(gene => gene["gene"]),
            Is.EquivalentTo(background)
        );
        Assert.That(
            _scan.Error,
            Does.Contain("1 supported signal, seen in 1 gene pair").And.Match("Background genes.*MAIN")
        );
    }

    [Test]
    public void TheLociAndTheNetworkLeadWithTheSupportedPair()
    {
        TsvRow lead = Tsv.Read(_scratch["loci.tsv"])[0];
        XElement edge = XDocument
            .Load(_scratch["network.graphml"])
            .Descendants()
            .First(element => element.Name.LocalName == "edge");

        Assert.That(
            (lead.Genes, lead["verdict"], lead["odds_ratio"]),
            Is.EqualTo((("INTA", "INTB"), "supported", "NA"))
        );
        Assert.That(Math.Abs(lead.Number("effect")), Is.GreaterThan(4 * lead.Number("effect_se")));
        Assert.That(
            edge.Elements().Single(data => data.Attribute("key")!.Value == "verdict").Value,
            Is.EqualTo("supported")
        );
    }

    [Test]
    [Category("Slow")]
    public void AKernelScanJudgesOnlyItsGenomeWideInteractions(
        [Values("overall", "interaction", "paper")] string screen
    )
    {
        using var scratch = new ScratchFolder();
        SmallScan.Height(scratch.Root, "--screen", screen, "--follow-up-p", "1");
        ILookup<bool, TsvRow> hits = Tsv.Read(scratch["hits.tsv"])
            .ToLookup(hit => hit["interaction_level"] == "genome-wide");

        TsvRow judged = hits[true].Single();
        TsvRow right = _expected.Single(row => row.Genes == judged.Genes);
        string[] columns = ["p_model", "p_robust", "p_rank"];
        Assert.That(columns.Select(judged.Number), Is.EqualTo(columns.Select(right.Number)).Within(0.01).Percent);
        Assert.That(judged["verdict"], Is.EqualTo(right["verdict"]));
        Assert.That(hits[false].Select(hit => (hit["p_robust"], hit["verdict"])), Is.All.EqualTo(("NA", "none")));
    }

    [Test]
    public void AReplicationOfTheLeadsTakesTheSameBackgroundAndDoesNotWarnOfInflation()
    {
        using var scratch = new ScratchFolder();
        string leads = scratch.Write("leads.tsv", string.Join('\n', File.ReadLines(_scratch["loci.tsv"]).Take(2)));

        CliResult scan = SmallScan.Height(scratch["run"], "--screen", "robust", "--pairs", leads);

        TsvRow hit = Tsv.Read(scratch["run/hits.tsv"]).Single();
        double right = _expected.Single(row => row.Genes == hit.Genes).Number("p_robust");
        Assert.That(hit.Number("p_robust"), Is.EqualTo(right).Within(0.01).Percent);
        Assert.That(scan.Error, Does.Not.Contain("Warning"));
    }
}
