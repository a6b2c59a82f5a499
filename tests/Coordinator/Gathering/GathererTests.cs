using System.Text.Json;
using System.Xml.Linq;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Gathering;

/// <summary>The files of one scan, against the small cohort's known p-values.</summary>
internal sealed class GathererTests : IDisposable
{
    private const double Alpha = 0.02;
    private const double FollowUpP = 0.08;

    private readonly ScratchFolder _scratch = new();
    private readonly CliResult _scan;
    private readonly List<TsvRow> _hits;
    private readonly List<TsvRow> _expected;

    public GathererTests()
    {
        _scan = SmallScan.Height(
            _scratch["run"],
            "--alpha",
            $"{Alpha}",
            "--follow-up-p",
            $"{FollowUpP}",
            "--block-genes",
            "4"
        );
        _hits = Tsv.Read(_scratch["run/hits.tsv"]);
        _expected =
        [
            .. Tsv.Read(TestPaths.Small("expected-plain.tsv")).Where(row => row.Number("p_overall") <= FollowUpP),
        ];
    }

    public void Dispose() => _scratch.Dispose();

    [Test]
    public void HitsHaveTheirColumnsAndComeBestInteractionFirst()
    {
        Assert.That(
            File.ReadLines(_scratch["run/hits.tsv"]).First().Replace('\t', ' '),
            Is.EqualTo(
                "trait gene1 gene2 chr1 chr2 snps1 snps2 shared_snps max_r2 "
                    + "n score scale df p_overall p_overall_paper p_interaction "
                    + "p_interaction_paper sigma2 tau1 tau2 tau3 status interaction_level p_permutation locus_pair "
                    + "axes1 axes2 p_screen p_model p_robust p_rank verdict interaction_r2 "
                    + "p_axes p_snps snp_pairs tag1 tag2 leads threshold p_adjusted "
                    + "double_carriers genes_in1 genes_in2 reason"
            )
        );
        Assert.That(_hits.Select(hit => hit.Genes), Is.EquivalentTo(_expected.Select(row => row.Genes)));
        Assert.That(_hits.Select(hit => double.MinNumber(hit.Number("p_interaction"), 2)), Is.Ordered);
        Assert.That(_hits.Select(hit => hit["p_permutation"]), Is.All.EqualTo("NA"));
        Assert.That(_scan.Error, Does.Contain("INTA").And.Contain("5.6e-4").And.Contain(_scratch["run/report.html"]));
    }

    [TestCase(0.02, "genome-wide")]
    [TestCase(0.002, "suggestive")]
    [TestCase(0.0005, "nominal")]
    [TestCase(0.00005, "none")]
    [Category("Slow")]
    public void TheLevelFollowsTheThresholds(double alpha, string level)
    {
        // INTA with INTB has p_interaction 6.5e-5, among 36 pairs and about half as many hits.
        string folder = _scratch[level];
        SmallScan.Height(folder, "--alpha", $"{alpha}", "--follow-up-p", $"{FollowUpP}");
        TsvRow best = Tsv.Read(Path.Combine(folder, "hits.tsv"))[0];
        Assert.That((best.Genes, best["interaction_level"]), Is.EqualTo((("INTA", "INTB"), level)));
    }

    [Test]
    public void TheSummaryCountsWhatWasFound()
    {
        JsonElement trait = JsonElement.Parse(File.ReadAllText(_scratch["run/summary.json"])).GetProperty("traits")[0];
        int Count(string name) => trait.GetProperty(name).GetInt32();
        Assert.That(trait.GetProperty("name").GetString(), Is.EqualTo("height"));
        Assert.That(
            (Count("n"), Count("genes"), Count("pairs"), Count("kept"), Count("followed_up")),
            Is.EqualTo((240, 9, 36, 36, _expected.Count))
        );
        Assert.That(Count("significant"), Is.EqualTo(_expected.Count(row => row.Number("p_overall") <= Alpha / 36)));
        Assert.That(trait.GetProperty("suggestive_p").GetDouble(), Is.EqualTo(Alpha / _expected.Count).Within(1e-12));
        Assert.That(trait.GetProperty("heritability").ValueKind, Is.EqualTo(JsonValueKind.Null));
    }

    [Test]
    public void OverlappingGenesShareALocusPair()
    {
        List<TsvRow> loci = Tsv.Read(_scratch["run/loci.tsv"]);
        string LocusPair(string gene1, string gene2) => _hits.Single(hit => hit.Genes == (gene1, gene2))["locus_pair"];
        Assert.That(
            LocusPair("MAIN", "NESTED"),
            Is.EqualTo(LocusPair("MAIN", "INTB")).And.Not.EqualTo(LocusPair("MAIN", "INTA"))
        );
        Assert.That(
            loci.Select(locus => (locus["locus_pair"], locus.Genes, (int)locus.Number("hits"))),
            Is.EqualTo(
                _hits.GroupBy(hit => hit["locus_pair"]).Select(group => (group.Key, group.First().Genes, group.Count()))
            )
        );
    }

    [Test]
    public void AGeneOfOneSnpHasTheRegressionsPValue()
    {
        using var file = StudyFile.Open(_scratch["run/study.bin"]);
        double[] snp = new double[240];
        file.Study.Genotypes.Read(file.Study.Genes[0].Variants[0], firstSample: 0, snp);
        double r2 = Math.Pow(Correlation.Pearson(snp, file.Study.Traits[0].Values), 2);

        Dictionary<string, TsvRow> genes = Tsv.Read(_scratch["run/genes.tsv"]).ToDictionary(row => row["gene"]);
        Assert.That(
            genes["ONE"].Number("p_gene"),
            Is.EqualTo(1 - FisherSnedecor.CDF(1, 238, 238 * r2 / (1 - r2))).Within(1e-3).Percent
        );
        Assert.That(
            string.Join(' ', genes.Keys.Where(gene => genes[gene]["main_effect"] == "TRUE")),
            Is.EqualTo("MAIN TWIN")
        );
        Assert.That(
            (genes["INTB"]["best_partner"], genes["INTB"]["top_partners"], genes["INTB"]["partners"]),
            Is.EqualTo(("INTA", "INTA", "1"))
        );
    }

    [Test]
    public void TheNetworkHoldsTheNominalInteractions()
    {
        XElement root = XDocument.Load(_scratch["run/network.graphml"]).Root!;
        XNamespace graphMl = "http://graphml.graphdrawing.org/xmlns";
        Dictionary<string, string> names = root.Descendants(graphMl + "node")
            .ToDictionary(node => node.Attribute("id")!.Value, node => node.Elements().First().Value);
        Assert.That(
            root.Descendants(graphMl + "edge")
                .Select(edge => (names[edge.Attribute("source")!.Value], names[edge.Attribute("target")!.Value])),
            Is.EqualTo(
                _expected
                    .Where(row => row.Number("p_interaction") <= Alpha)
                    .OrderBy(row => row.Number("p_interaction"))
                    .Select(row => row.Genes)
            ).And.Not.Empty
        );

        // Only the robust screen has a background for every trait.
        Assert.That(
            root.Descendants(graphMl + "data")
                .Select(data => (data.Parent!.Name.LocalName, data.Attribute("key")!.Value))
                .Distinct()
                .Append(("node", "background"))
                .Append(("edge", "neglog10p_adjusted")),
            Is.EquivalentTo(
                root.Elements(graphMl + "key").Select(key => (key.Attribute("for")!.Value, key.Attribute("id")!.Value))
            )
        );
    }

    [Test]
    [Category("Slow")]
    public void PermutationsGiveTheSameAdjustedPValuesInAnyBlocks()
    {
        SmallScan.Height(_scratch["whole"], "--permutations", "199");
        CliResult split = SmallScan.Height(_scratch["split"], "--permutations", "199", "--block-genes", "2");
        JsonElement trait = JsonElement.Parse(File.ReadAllText(_scratch["split/summary.json"])).GetProperty("traits")[
            0
        ];
        double threshold = trait.GetProperty("permutation_threshold").GetDouble();
        List<TsvRow> adjusted = Tsv.Read(_scratch["split/hits.tsv"]);

        Assert.That(
            adjusted.Select(hit => hit["p_permutation"]),
            Is.EqualTo(Tsv.Read(_scratch["whole/hits.tsv"]).Select(hit => hit["p_permutation"]))
        );
        Assert.That(
            adjusted.Select(hit => hit.Number("p_permutation") <= 0.05),
            Is.EqualTo(adjusted.Select(hit => hit.Number("p_overall") < threshold))
        );
        Assert.That(threshold, Is.InRange(0.05 / 36 / 3, 0.05));
        Assert.That(split.Error, Does.Contain("null of no genetic effect"));
    }

    [Test]
    [Category("Slow")]
    public void AMissingShardStopsEveryReader([Values("gather", "export", "report")] string command)
    {
        string folder = _scratch[command];
        SmallScan.Height(folder, "--block-genes", "4");
        string shard = Directory.GetFiles(Path.Combine(folder, "shards"))[0];
        File.Delete(shard);

        CliResult refusal = Cli.Run(command, folder);

        Assert.That((refusal.ExitCode, refusal.Output), Is.EqualTo((3, "")));
        Assert.That(refusal.Error, Does.Contain($"{Path.GetFileName(shard)} is missing"));
    }
}
