using System.Text.Json.Nodes;
using Spa3G.Coordinator.Scheduling;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;
using Spa3G.Worker;

namespace Spa3G.Tests.Worker.KernelScan;

/// <summary>A pair whose computation breaks down is named, and costs no other pair its result.</summary>
internal sealed class FailedPairTests
{
    // Genes of 2, 2, 2, 3 and 5 unlinked SNPs. The last two have 15 products, and 23 features in all.
    [TestCase(23, PairStatus.ScreenedFailed, 1, TestName = "TheDecidingTestFails")]
    [TestCase(15, PairStatus.Failed, 1, TestName = "StageTwoFails")]
    [TestCase(5, PairStatus.ScreenedFailed, 4, TestName = "AGenesKernelFails")]
    public void OnlyThePairsConcernedFail(int order, PairStatus status, int pairs)
    {
        RandomStudy random = new RandomStudy(1, 400)
            .WithGenes(3, GenotypeKind.Unlinked, 2, 2)
            .WithGenes(1, GenotypeKind.Unlinked, 3, 3)
            .WithGenes(1, GenotypeKind.Unlinked, 5, 5);
        random.Traits.Add(random.Trait(3, 4, 1, 1));
        var settings = new ScanSettings { KeepP = 0.05 };
        PairRow[] whole = InProcessScan.Of(random.Build(), settings).Rows;

        PairRow[] rows = InProcessScan.Of(random.Build(), settings, new FailingAlgebra(size => size == order)).Rows;

        bool Concerned(PairRow row) => row.Gene2 == 4 && (pairs > 1 || row.Gene1 == 3);
        Assert.That(rows.Where(Concerned).Select(row => row.Status), Is.EqualTo(Enumerable.Repeat(status, pairs)));
        Assert.That(rows.Where(row => !Concerned(row)), Is.Not.Empty.And.EqualTo(whole.Where(row => !Concerned(row))));
        Assert.That(rows[^1].LogPOverall, Is.EqualTo(status == PairStatus.Failed ? whole[^1].LogPOverall : double.NaN));
    }

    [TestCase("1", 36)]
    [TestCase("0", 0)]
    [Category("Slow")]
    public void TheRunFinishesAndItsWarningNamesThem(string followUpP, int hits)
    {
        using var scratch = new ScratchFolder();
        Cli.Run(["plan", .. SmallScan.Inputs(), "--trait", "height", "--follow-up-p", followUpP, "--out", scratch.Root])
            .Succeeded();
        var run = RunFolder.Open(scratch.Root);
        using (var study = StudyFile.Open(run.PathOf(RunFolder.StudyName)))
        {
            WorkerLoop.Run(
                run,
                study.Study,
                new FailingAlgebra(order => order > 150),
                threads: 1,
                new BlockQueue(run.Manifest.Plan.Blocks)
            );
        }

        string closing = Cli.Run("gather", scratch.Root).Succeeded().Error;

        List<TsvRow> failed = Tsv.Parse(Cli.Run("export", scratch.Root).Succeeded().Output)
            .FindAll(row => row["status"] == "failed");
        JsonNode summary = JsonNode.Parse(File.ReadAllText(scratch["summary.json"]))!;
        Assert.That(failed, Has.Count.InRange(2, 8));
        Assert.That(failed.Select(row => row["p_overall"]), Is.All.EqualTo("NA"));
        Assert.That((int)summary["traits"]![0]!["failed"]!, Is.EqualTo(failed.Count));
        Assert.That(closing, Does.Contain($"broke down for {failed.Count} pairs"));
        Assert.That(closing, Does.Contain($"{failed[0]["gene1"]} x {failed[0]["gene2"]} (height)"));
        Assert.That(Tsv.Read(scratch["hits.tsv"]), Has.Count.EqualTo(hits));
    }

    [TestCase("1", true)]
    [TestCase("0.9", false)]
    [Category("Slow")]
    public void AnUntestablePairIsAHitOnlyIfEveryPairIs(string followUpP, bool areHits)
    {
        // With six samples, most pairs do not leave their interaction a degree of freedom.
        using var scratch = new ScratchFolder();
        string keep = scratch.Write(
            "keep.txt",
            string.Join('\n', File.ReadLines(TestPaths.Small("small.fam")).Take(6).Select(line => line.Split()[1]))
        );
        SmallScan.Height(scratch["run"], "--screen", "interaction", "--follow-up-p", followUpP, "--keep", keep);

        List<TsvRow> rows = Tsv.Parse(Cli.Run("export", scratch["run"]).Succeeded().Output);

        int untestable = rows.Count(row => row["status"] == "untestable");
        Assert.That(untestable, Is.Positive);
        Assert.That(
            Tsv.Read(scratch["run/hits.tsv"]).Count(row => row["status"] == "untestable"),
            Is.EqualTo(areHits ? untestable : 0)
        );
    }
}
