using Spa3G.Shared.Runs;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Shared.Runs;

/// <summary>Run folders of every released format must open for ever.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class ReleasedFormatTests
{
    [TestCase("format-1", "permuted")]
    [TestCase("format-1", "related")]
    [TestCase("format-2", "robust")]
    [TestCase("format-2", "cases")]
    [TestCase("format-2", "kernel")]
    [TestCase("format-3", "omnibus")]
    [TestCase("format-3", "screened")]
    [TestCase("format-3", "units")]
    [TestCase("format-4", "siblings")]
    [Category("Slow")]
    public void AReleasedRunOpensWholeAndResumes(string format, string name)
    {
        using var scratch = new ScratchFolder();
        SampleScan.Copy(TestPaths.Fixture(format, name), scratch.Root);
        string released = File.ReadAllText(TestPaths.Fixture(format, name + ".tsv"));

        Assert.That(
            Cli.Run("status", scratch.Root).Succeeded().Output,
            Does.Contain("0 missing, 0 damaged").And.Contain("spa3g gather")
        );
        string[] lines = released.Split('\n');
        int columns = lines[0].Split('\t').Length;
        IEnumerable<string> exported = Cli.Run("export", scratch.Root).Succeeded().Output.Split('\n');
        Assert.That(exported.Select(line => string.Join('\t', line.Split('\t').Take(columns))), Is.EqualTo(lines));
        Cli.Run("gather", scratch.Root).Succeeded();
        List<TsvRow> before = Tsv.Parse(released);
        Assert.That(
            Tsv.Read(scratch["hits.tsv"]),
            Is.Not.Empty.And.Count.EqualTo(before.Count(row => row["status"] != "screened"))
        );

        File.Delete(SampleScan.Shards(scratch.Root)[1]);
        Assert.That(Cli.Run("work", scratch.Root).Succeeded().Error, Does.Contain("Computing 1 of"));

        string tested = name is "permuted" or "related" or "kernel" ? "p_overall" : "p_robust";

        // Another processor may round the last digit otherwise.
        List<TsvRow> after = Tsv.Parse(Cli.Run("export", scratch.Root).Succeeded().Output);
        Assert.That(
            after.Select(row => (row["trait"], row.Genes, row["status"])),
            Is.EqualTo(before.Select(row => (row["trait"], row.Genes, row["status"])))
        );
        Assert.That(
            after.Select(row => row.Number(tested)),
            Is.EqualTo(before.Select(row => row.Number(tested))).Within(1e-3).Percent
        );
    }

    [Test]
    public void TheCasesOfFormatTwoAreJudgedByTodaysRules()
    {
        using var scratch = new ScratchFolder();
        SampleScan.Copy(TestPaths.Fixture("format-2", "cases"), scratch["old"]);
        string[] inputs = SmallScan.Inputs(traits: TestPaths.Small("status.tsv"));
        Cli.Run(["scan", .. inputs, "--screen", "robust", "--follow-up-p", "0.2", "--out", scratch["new"]]).Succeeded();

        Cli.Run("gather", scratch["old"]).Succeeded();

        List<TsvRow> hits = Tsv.Read(scratch["old/hits.tsv"]);
        var expected = Tsv.Read(scratch["new/hits.tsv"]).ToDictionary(row => row.Genes);
        Assert.That(hits.Select(hit => hit.Number("p_rank")), Has.None.NaN);
        Assert.That(
            hits.Select(hit => hit.Number("p_rank")),
            Is.Not.Empty.And.EqualTo(hits.Select(hit => expected[hit.Genes].Number("p_rank"))).Within(0.01).Percent
        );
        Assert.That(hits.Select(hit => hit["verdict"]), Is.EqualTo(hits.Select(hit => expected[hit.Genes]["verdict"])));
    }

    // Its variants have no IDs, so its shards call every tag ".". Today's ratio for these siblings is that of format 4.
    [Test]
    [Category("Slow")]
    public void AHalfFinishedRunOfFormatThreeEndsWithARatioOfOneAndNamesItsTags()
    {
        using var scratch = new ScratchFolder();
        SampleScan.Copy(TestPaths.Fixture("format-3", "siblings"), scratch.Root);
        List<TsvRow> released = Tsv.Read(TestPaths.Fixture("format-3", "siblings.tsv"));
        var today = Tsv.Read(TestPaths.Fixture("format-4", "siblings.tsv")).ToDictionary(row => row.Genes);
        File.Delete(SampleScan.Shards(scratch.Root)[^1]);

        Cli.Run("work", scratch.Root).Succeeded();
        string log = Cli.Run("gather", scratch.Root).Succeeded().Error;

        List<TsvRow> rows = Tsv.Parse(Cli.Run("export", scratch.Root).Succeeded().Output);
        Assert.That(
            rows.Select(row => row.Number("p_model")),
            Is.EqualTo(released.Select(row => row.Number("p_model"))).Within(1e-3).Percent
        );
        Assert.That(released.Select(row => row["tag1"]), Is.Not.Empty.And.All.EqualTo("."));
        Assert.That(
            rows.Select(row => (row["tag1"], row["tag2"])),
            Is.EqualTo(rows.Select(row => (today[row.Genes]["tag1"], today[row.Genes]["tag2"])))
        );
        Assert.That(
            rows.Select(row => row.Number("p_model") / today[row.Genes].Number("p_model")),
            Is.All.GreaterThan(1.5)
        );
        Assert.That(log, Does.Contain("An earlier release planned this run, so its variance ratio is 1"));
    }

    [Test]
    public void OnlyANewShardHasTodaysRules()
    {
        Assert.That(RunFolder.Open(TestPaths.Fixture("format-2", "robust")).Shards.HasCurrentRules(0), Is.False);
        Assert.That(RunFolder.Open(SampleScan.Small.Reference).Shards.HasCurrentRules(0), Is.True);
    }

    [Test]
    public void TheGenomeWideHitsOfFormatOneGainVerdicts()
    {
        using var scratch = new ScratchFolder();
        SampleScan.Copy(TestPaths.Fixture("format-1", "permuted"), scratch.Root);

        Cli.Run("gather", scratch.Root).Succeeded();

        TsvRow hit = Tsv.Read(scratch["hits.tsv"]).First(row => row["trait"] == "height_gaps");
        TsvRow right = Tsv.Read(TestPaths.Small("expected-robust-gaps.tsv")).Single(row => row.Genes == hit.Genes);
        Assert.That(hit["verdict"], Is.EqualTo("supported"));
        Assert.That(hit.Number("p_robust"), Is.EqualTo(right.Number("p_robust")).Within(0.01).Percent);
    }
}
