using System.Text.RegularExpressions;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Replication;

/// <summary>Second cohorts that differ from the first as real ones do, each with its right result.</summary>
internal sealed class ReportedReplicationTests : ReplicationTest
{
    private string _log = "";

    [TestCase("replicate-case-word", 1.398)]
    [TestCase("replicate-cm-as-position", 0.760)]
    [TestCase("replicate-cross-first-row", 0.927)]
    [TestCase("replicate-cross-first-row", 0.927, "second.csv", "reordered.csv")]
    [TestCase("replicate-mirrored-indel", 0.968)]
    [TestCase("replicate-raw-allele", 0.891)]
    [TestCase("replicate-burden-forgotten", 1.737, "--bfile second", "--bfile second --burden 0.05")]
    [TestCase("replicate-mirrored-frequency", 1.019, "--bfile second", "--bfile second --bim right.bim")]
    [TestCase("replicate-other-mask", 2.103, "wide.txt", "narrow.txt")]
    [TestCase(
        "replicate-same-people",
        0.775,
        "--bfile SMALL/small --pheno SMALL/traits.tsv --remove three.txt",
        "--bfile second --pheno second.tsv"
    )]
    public void ItReplicates(string name, double effect, params string[] edit)
    {
        TsvRow row = RunCase(name, edit).Single();

        Assert.That(row["outcome"], Is.EqualTo("replicated"));
        Assert.That(row.Number("effect"), Is.EqualTo(effect).Within(0.001));
        Assert.That(_log, Does.Not.Match("Warning: (Some of these|The direction|The discovery)"));
    }

    [TestCase("replicate-burden-forgotten", "untestable", "--burden")]
    [TestCase("replicate-mirrored-frequency", "direction_unknown", "mirror each other")]
    [TestCase("replicate-other-mask", "untestable", "the masks differ")]
    [TestCase(
        "replicate-other-mask",
        "untestable",
        "the masks differ",
        "wide.txt --burden 0.05",
        "narrow.txt --burden 0.2"
    )]
    [TestCase("replicate-same-people", "overlapping", "the discovery's own samples")]
    [TestCase("replicate-two-sided", "direction_unknown", "no direction was checked")]
    [TestCase("meta-opposite", "opposite", "disagree in direction")]
    [TestCase("meta-units", "not_tested", "another unit")]
    [TestCase("meta-duplicate-variant", "replicated", "a signal twice")]
    public void WhatIsAmissIsNamed(string name, string outcome, string cause, params string[] edit)
    {
        Assert.That(RunCase(name, edit).Single()["outcome"], Is.EqualTo(outcome));
        Assert.That(_log, Does.Contain(cause));
    }

    [Test]
    public void DominanceAtLinkedSnpsIsNoReplication() =>
        Assert.That(
            RunCase("replicate-dominance").Select(row => $"{row["gene1"]} {row["outcome"]} {row["discovery_verdict"]}"),
            Is.EqualTo(["G3 replicated supported", "G1 linked linked"])
        );

    [TestCase("meta-duplicate-variant", 0.757, "second.tsv", "once.tsv")]
    [TestCase("meta-opposite", 0.971, "opposite.tsv", "alike.tsv")]
    [TestCase("meta-units", 4.148, "metres.tsv", "centimetres.tsv")]
    public void ItPools(string name, double effect, params string[] edit)
    {
        TsvRow row = RunCase(name, edit).Single();

        Assert.That((row["cohorts"], row["significant"]), Is.EqualTo(("2", "TRUE")));
        Assert.That(row.Number("effect"), Is.EqualTo(effect).Within(0.001));
        Assert.That(_log, Does.Not.Contain("Warning"));
    }

    [Test]
    public void TwoScansPoolThroughTheirProxies() =>
        Assert.That(
            RunCase("meta-independent-scans").Select(row => row.Number("effect")),
            Is.EqualTo([1.053, 0.950]).Within(0.001)
        );

    [Test]
    public void ArtefactsThatRepeatAreNotReplicatedAndTrueSignalsAre([Values] bool discoveryMissedThem)
    {
        const int copies = 10;
        using var other = new ScratchFolder();
        new StudyFiles(Folder, Artefacts.Repeating(seed: 1, copies)).ScanRobustly();
        string signals = File.ReadAllText(Folder["run/signals.tsv"]);
        if (discoveryMissedThem)
        {
            signals = Regex.Replace(signals, @"\t(linked|scale|fragile)\t", "\tsupported\t");
        }

        string[] second =
        [
            .. new StudyFiles(other, Artefacts.Repeating(seed: 2, copies)).Inputs.Except(["--all-traits"]),
        ];
        Cli.Run(["replicate", Folder.Write("signals.tsv", signals), .. second, "--out", Folder["second"]]).Succeeded();

        ILookup<bool, TsvRow> isTrue = Tsv.Read(Folder["second/replication.tsv"])
            .ToLookup(row => row.Genes == ("g2", "g3"));
        Assert.That(isTrue[true].Select(row => row["outcome"]), Is.EqualTo(Enumerable.Repeat("replicated", copies)));
        Assert.That(
            isTrue[false].Select(row => row["trait"]).Except(isTrue[true].Select(row => row["trait"])).Count(),
            Is.EqualTo(2 * copies)
        );
        Assert.That(isTrue[false].Count(row => row["outcome"] == "replicated"), Is.AtMost(2));
    }

    // Runs the case's commands, with one piece of their text replaced, and reads the last one's table.
    private List<TsvRow> RunCase(string name, params string[] edit)
    {
        foreach (string file in Directory.GetFiles(TestPaths.Fixture("inputs", name)))
        {
            File.Copy(file, Folder[Path.GetFileName(file)]);
        }

        foreach (string line in File.ReadLines(Folder["cmd"]))
        {
            string[] words = (edit is [string old, string put] ? line.Replace(old, put) : line).Split(' ');
            var start = Cli.StartInfo(
                Cli.Executable,
                [.. words[1..].Select(word => word.Replace("SMALL", TestPaths.Fixture("small")))]
            );
            start.WorkingDirectory = Folder.Root;
            _log = Cli.Run(start).Succeeded().Error;
        }

        return Tsv.Read(Directory.GetFiles(Folder["out"], "*.tsv").Single());
    }
}
