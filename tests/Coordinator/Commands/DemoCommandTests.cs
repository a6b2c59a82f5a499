using System.Text.Json;
using Spa3G.Coordinator.Simulation;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Commands;

internal sealed class DemoCommandTests
{
    [Test]
    [Category("Slow")]
    public void ItFindsThePlantedPairAndCanBeRunAgain()
    {
        using var scratch = new ScratchFolder();
        string folder = scratch["my demo"];
        CliResult first = Cli.Run("demo", "--out", folder).Succeeded();
        string hits = File.ReadAllText(Path.Combine(folder, "hits.tsv"));
        CliResult second = Cli.Run("demo", "--out", folder).Succeeded();

        JsonElement planted = JsonElement
            .Parse(File.ReadAllText(Path.Combine(folder, "cohort", "demo.truth.json")))
            .GetProperty("planted_pairs")[0];
        JsonElement summary = JsonElement
            .Parse(File.ReadAllText(Path.Combine(folder, "summary.json")))
            .GetProperty("traits")[0];
        Assert.That(
            Tsv.Parse(hits)[0].Genes,
            Is.EqualTo(($"{planted.GetProperty("gene1")}", $"{planted.GetProperty("gene2")}"))
        );
        Assert.That(summary.GetProperty("pairs").GetInt64(), Is.EqualTo(1_072_380));
        Assert.That(new[] { first.Error, second.Error }, Has.All.Contain("Found the planted pair"));
        Assert.That(File.ReadAllText(Path.Combine(folder, "hits.tsv")), Is.EqualTo(hits));
    }

    [Test]
    public void ItLeavesAnUnrelatedFolderAlone()
    {
        using var scratch = new ScratchFolder();
        scratch.Write("thesis.txt", "precious");

        Assert.That(Cli.Run("demo", "--out", scratch.Root).ExitCode, Is.EqualTo(2));
        Assert.That(Directory.GetFileSystemEntries(scratch.Root), Has.Length.EqualTo(1));
    }

    [TestCase("A\tB\t1e-9", true)]
    [TestCase("A\tB\t1e-7", false)]
    [TestCase("A\tB\tNA", false)]
    [TestCase("A\tC\t1e-9", false)]
    public void OnlyAGenomeWideRowOfThatPairCountsAsFound(string row, bool found)
    {
        DemoFinding? finding = Demo.Find(
            new PlantedPair("A", "B", null, null, 0),
            ["gene1\tgene2\tp_interaction", "C\tB\t1e-20", row]
        );

        Assert.That(finding is { IsGenomeWide: true, Rank: 2 }, Is.EqualTo(found));
    }
}
