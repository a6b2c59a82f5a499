using System.Text.Json.Nodes;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Signals;

/// <summary>Each check refutes the artefact that it is meant for, and leaves a true interaction alone.</summary>
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
[Parallelizable(ParallelScope.All)]
internal sealed class SignalCheckTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [TestCase("levelling", "omnibus", "scale", "curve")]
    [TestCase("levelling", "robust", "scale", "curve")]
    [TestCase("levelling", "interaction", "scale", "curve")]
    [TestCase("phenocopies", "omnibus", "scale", "curve")]
    [TestCase("dominant", "robust", "fragile", "dominance")]
    [TestCase("ancestries", "omnibus", "fragile", "ancestry")]
    [TestCase("mismapped", "omnibus", "linked", "dependence")]
    [TestCase("mismapped", "overall", "linked", "dependence")]
    public void AnArtefactIsRefutedAndItsTwinIsKept(string kind, string screen, string verdict, string reason)
    {
        var files = new StudyFiles(_scratch, Artefacts.Of(kind));

        string log = files.Scan("--screen", screen, "--alpha", "1e-3");

        foreach (string table in (string[])["hits", "loci", "signals"])
        {
            ILookup<string, TsvRow> rows = Tsv.Read(_scratch[$"run/{table}.tsv"]).ToLookup(row => row["trait"]);
            Assert.That(File.ReadLines(_scratch[$"run/{table}.tsv"]).First(), Does.EndWith("\treason"));
            Assert.That(
                rows["t0"].Select(row => (row["verdict"], row["reason"])),
                Does.Contain((verdict, reason)),
                table
            );
            Assert.That(rows["t0"].Select(row => row["verdict"]), Has.None.EqualTo("supported"), table);
            Assert.That(
                rows["t1"].Where(row => row["verdict"] == "supported").Select(row => (row.Genes, row["reason"])),
                Is.EqualTo([(("g2", "g3"), "NA")]),
                table
            );
        }

        int refuted = files.Hits.Count(hit => hit["reason"] == reason);
        int ofNull = files.Hits.Count(hit => hit["reason"] == reason && hit["trait"] == "t0");
        JsonNode summary = JsonNode.Parse(File.ReadAllText(_scratch["run/summary.json"]))!;
        Assert.That((int)summary["reasons"]![reason]!["hits"]!, Is.EqualTo(refuted));
        Assert.That((int)files.Summary["supported"]!, Is.Zero);
        Assert.That(log, Does.Contain($"Reason {reason}, for {ofNull} hit").And.Contain("1 supported signal,"));
    }

    // g6 is a noisy copy of g0 on its chromosome. Its weaker hit would survive by itself, since it is a lead gene's.
    [Test]
    public void AWeakerNeighbourTakesItsSignalsVerdict()
    {
        RandomStudy random = Artefacts.Of("mismapped");
        random.Genes.Add([
            [.. random.Genes[0][0].Zip(random.Snp(0.5), Blurred)],
        ]);
        random.Place = i => new($"v{i}", $"{1 + i % 6}", 10_000_000L * (1 + i / 6), "A", "G");
        var files = new StudyFiles(_scratch, random);

        files.Scan("--screen", "omnibus");

        IEnumerable<TsvRow> ofNull = files.Hits.Where(hit => hit["trait"] == "t0" && hit.Genes != ("g0", "g6"));
        Assert.That(
            ofNull.Select(hit => (hit.Genes, hit["reason"])),
            Is.EqualTo([(("g0", "g1"), "dependence"), (("g1", "g6"), "dependence")])
        );

        double Blurred(double own, double other) => random.Random.NextDouble() < 0.4 ? other : own;
    }

    [TestCase("levelling", "scale", "curve")]
    [TestCase("mismapped", "linked", "dependence")]
    [Category("Slow")]
    public void PairGivesTheScansVerdictAndReason(string kind, string verdict, string reason)
    {
        RandomStudy random = Artefacts.Of(kind);
        random.Traits.RemoveAt(1);
        var files = new StudyFiles(_scratch, random);

        CliResult pair = Cli.Run([
            "pair",
            .. files.Inputs,
            "g0",
            "g1",
            "--kernel-fits",
            "never",
            "--out",
            _scratch["pair"],
        ]);

        Assert.That(pair.Succeeded().Output, Does.Contain($"{verdict} ({reason})"));
        foreach (string table in (string[])["robust", "omnibus"])
        {
            TsvRow row = Tsv.Read(_scratch[$"pair/{table}.tsv"]).Single();
            Assert.That((row["verdict"], row["reason"]), Is.EqualTo((verdict, reason)), table);
        }
    }

    [TestCase(Verdict.Linked, Reason.Linkage)]
    [TestCase(Verdict.Fragile, Reason.Variance)]
    [TestCase(Verdict.Scale, Reason.Ranks)]
    [TestCase(Verdict.None, Reason.None)]
    public void AHitThatItsOwnTestsDoNotSupportKeepsTheirReason(Verdict verdict, Reason reason)
    {
        PairRow hit = new PairRow { Verdict = verdict }.AfterChecks(Reason.Curve);

        Assert.That((hit.Verdict, hit.Reason), Is.EqualTo((verdict, reason)));
    }

    [TestCase(1, false)]
    [TestCase(5, false)]
    [TestCase(10, true)]
    public void MoreGroupsThanTheCheckOfAncestryTellsApartGetAWarning(int groups, bool warned)
    {
        RandomStudy random = StudyFiles.Apart(3, samples: 600).WithGenes(2, GenotypeKind.Diploid, 1, 1);
        random.Traits.Add(random.Trait(0, 1, 0, 2));
        random.Genes.AddRange(
            Enumerable.Range(0, 20).Select(_ => Enumerable.Range(0, 20).Select(_ => Drifted()).ToArray())
        );

        string log = new StudyFiles(_scratch, random).Scan("--screen", "omnibus");

        Assert.That(log, Does.Contain("1 supported signal"));
        Assert.That(log.Contains("more groups or families", StringComparison.Ordinal), Is.EqualTo(warned));

        double[] Drifted()
        {
            double[][] ofGroup =
            [
                .. Enumerable.Range(0, groups).Select(_ => random.Snp(0.05 + 0.9 * random.Random.NextDouble())),
            ];
            return [.. ofGroup[0].Select((_, sample) => ofGroup[sample % groups][sample])];
        }
    }

    // Every sample is entered twice with its trait, so the model finds no noise.
    [Test]
    public void NoSignalIsSupportedWhereTheHeritabilityIsAtItsLimit()
    {
        RandomStudy people = Sibships.Of(2, samples: 200, siblings: 1, snps: 250);
        double[] trait = [.. people.Polygenic().Zip(people.Trait(0, 1, 0, 8), (x, y) => x + y)];
        RandomStudy random = StudyFiles.Apart(2, samples: 400);
        random.Genes.AddRange(people.Genes.Select(gene => new double[][] { [.. gene[0], .. gene[0]] }));
        random.Traits.Add([.. trait, .. trait]);
        var files = new StudyFiles(_scratch, random);

        string log = files.Scan("--screen", "omnibus", "--kinship", "auto");

        TsvRow planted = files.Hits.Single(hit => hit.Genes == ("g0", "g1"));
        Assert.That((planted["verdict"], planted["reason"]), Is.EqualTo(("fragile", "heritability")));
        Assert.That(files.Hits.Select(hit => hit["verdict"]), Has.None.EqualTo("supported"));
        Assert.That(log, Does.Contain("identical in 200 pairs of samples: s0 and s200").And.Contain("upper limit"));
    }

    [Test]
    [Category("Slow")]
    public void MaltosesKnownInteractionStaysSupported()
    {
        string Bloom(string name) => TestPaths.PublicData("bloom", name);
        string[] inputs = ["--bfile", Bloom("bloom"), "--genes", Bloom("genes.txt"), "--pheno", Bloom("traits.tsv")];

        Cli.Run([
                "scan",
                .. inputs,
                "--trait",
                "Maltose",
                "--kinship",
                "auto",
                "--screen",
                "omnibus",
                "--out",
                _scratch.Root,
            ])
            .Succeeded();

        TsvRow best = Tsv.Read(_scratch["signals.tsv"])[0];
        Assert.That((best["chr1"], best["chr2"], best["verdict"]), Is.EqualTo(("7", "11", "supported")));
    }
}
