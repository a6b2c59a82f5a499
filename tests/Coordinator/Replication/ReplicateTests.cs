using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Replication;

internal sealed class ReplicateTests : ReplicationTest
{
    [Test]
    public void BothCohortsEffectsAgreeWithR([Values] bool cases)
    {
        TsvRow signal = Discover(Cohort(1, samples: 4000, cases: cases));

        TsvRow line = Replicate(Cohort(2, effect: 0.3, cases: cases)).Single();

        double[] fromR = R.Numbers(
            Folder,
            $$"""
            fit <- function(file) tail(coef(summary(glm(y ~ a0 * b0, {{(
                cases ? "binomial" : "gaussian"
            )}}, read.delim(file), control = tight))), 1)
            say(fit("first.all.tsv")[1:2], fit("second.all.tsv")[c(1, 2, 4)] * c(1, 1, 0.5))
            say(mean(read.delim("first.all.tsv")$a0) / 2)
            """
        );
        double[] ours =
        [
            signal.Number("effect"),
            signal.Number("effect_se"),
            line.Number("effect"),
            line.Number("effect_se"),
            line.Number("p_one_sided"),
            signal.Number("frequency1"),
        ];
        Assert.That(ours, Is.EqualTo(fromR).Within(1e-3).Percent);
        Assert.That((line["outcome"], line["scale"]), Is.EqualTo(("replicated", cases ? "log_odds" : "mean")));
        Assert.That(line.Number("p_genes"), Is.InRange(0, 1));
    }

    [Test]
    public void TheEffectIsForTheDiscoverysAllelesHoweverTheCohortWritesThem()
    {
        Discover(Cohort(1));
        double plain = Replicate(Cohort(2)).Single().Number("effect");
        (string Name, Func<VcfSnp, VcfSnp> Change)[] spellings =
        [
            ("flipped", snp => snp.Flipped),
            ("strand", snp => snp.OnOtherStrand),
            ("both", snp => snp.Flipped.OnOtherStrand),
            ("renamed", snp => snp.Flipped with { Id = "rs1", Chromosome = "chr1" }),
            ("moved", snp => snp.Flipped with { Position = 1050 }),
        ];

        foreach ((string name, Func<VcfSnp, VcfSnp> change) in spellings)
        {
            VcfCohort cohort = Cohort(2);
            cohort.Change("a0", change);

            Assert.That(
                Replicate(cohort, name).Single().Number("effect"),
                Is.Positive.And.EqualTo(plain).Within(1e-8),
                name
            );
            Assert.That(Log.Contains("different genome builds"), Is.EqualTo(name == "moved"), name);
        }
    }

    [TestCase(0.5, true, "told apart by linkage to a1")]
    [TestCase(0.2, false, "told apart by their frequencies")]
    [TestCase(0.5, false, "the strand of a0 cannot be told")]
    public void AnAtSiteIsOrientedOnlyByEvidence(double frequency, bool withProxies, string note)
    {
        VcfCohort first = Cohort(1, frequency: frequency);
        VcfCohort second = Cohort(2, frequency: frequency);
        first.Change("a0", snp => snp with { Alt = "T" });
        second.Change("a0", snp => (snp with { Alt = "T" }).Flipped.OnOtherStrand);
        Array.ForEach<string>(withProxies ? [] : ["a1", "a2"], id => second.Change(id, _ => null));
        Discover(first);

        TsvRow line = Replicate(second).Single();

        Assert.That(line["note"], Does.Contain(note));
        Assert.That(line["outcome"], Is.EqualTo(note.Contains("cannot") ? "untestable" : "replicated"));
    }

    [Test]
    public void AProxyStandsInWithItsPhase([Values] bool otherAlleles)
    {
        VcfCohort first = Cohort(1);
        first.Change("a1", snp => snp.Flipped);
        Assert.That(
            Discover(first)["proxies1"],
            Does.StartWith("a1 1100 G A 0.").And.Contain("|a2 1200 G A").And.Not.Contain("a3")
        );
        VcfCohort second = Cohort(2);
        second.Change("a0", snp => otherAlleles ? snp with { Alt = "T" } : null);

        TsvRow line = Replicate(second).Single();

        Assert.That((line["snp1"], line["allele1"], line["outcome"]), Is.EqualTo(("a1", "G", "replicated")));
        Assert.That(line.Number("r2_1"), Is.InRange(0.85, 0.99));
    }

    [TestCase(-1, 1000, "opposite")]
    [TestCase(0, 1000, "not_replicated")]
    [TestCase(0, 20, "underpowered")]
    public void AFailureKeepsItsEffect(double effect, int samples, string outcome)
    {
        Discover(Cohort(1, effect: 0.8));

        TsvRow line = Replicate(Cohort(2, effect, samples)).Single();

        Assert.That(line["outcome"], Is.EqualTo(outcome));
        Assert.That(line.Number("effect"), Is.EqualTo(effect).Within(3 * line.Number("effect_se")));
    }

    [Test]
    public void EverySignalGetsALineAndCountsInTheThreshold()
    {
        Discover(Cohort(1));
        string[] lines = File.ReadAllLines(Signals);
        string signals = Folder.Write(
            "three.tsv",
            $"{lines[0]}\n{lines[1]}\nother{lines[1][1..]}\n{lines[1].Replace("\tB\t", "\tC\t")}\n"
        );
        VcfCohort second = Cohort(2);
        Array.ForEach(["a0", "a1", "a2"], id => second.Change(id, _ => null));

        List<TsvRow> rows = Replicate(second, signals: signals);

        Assert.That(
            rows.Select(row => (row["outcome"], row["effect"])),
            Has.Exactly(3).Items.And.All.EqualTo(("untestable", "NA"))
        );
        Assert.That(rows[0]["note"], Does.Contain("a0 is absent"));
        Assert.That(rows[1]["note"], Does.Contain("lacks the trait"));
        Assert.That(rows[2]["note"], Does.Contain("gene C is not in --genes"));
        Assert.That(rows[0].Number("threshold"), Is.EqualTo(0.05 / 3).Within(1e-9));
    }

    // Errors whose variance grows with both SNPs make the plain t test reject far too often.
    [Test]
    public void NullSignalsReplicateAtNoMoreThanTheNominalRate([Values] bool unequalVariances)
    {
        const int traits = 600;
        Discover(Cohort(1));
        string[] lines = File.ReadAllLines(Signals);
        var second = new VcfCohort(2, 400);
        double[] spread =
        [
            .. second.Snps[0].Dosages.Zip(second.Snps[4].Dosages, (a, b) => unequalVariances ? 1 + a * b : 1),
        ];
        IEnumerable<int> numbers = Enumerable.Range(0, traits);
        numbers
            .ToList()
            .ForEach(trait => second.Columns[$"t{trait}"] = [.. second.Noise().Zip(spread, (x, y) => x * y / 4)]);
        string signals = Folder.Write(
            "null.tsv",
            string.Join('\n', [lines[0], .. numbers.Select(trait => $"t{trait}{lines[1][1..]}")])
        );

        List<TsvRow> rows = Replicate(second, signals: signals, options: ["--alpha", "1"]);

        int below = rows.Count(row => row.Number("p_one_sided") <= 0.05);
        Assert.That(rows.Count(row => row["outcome"] == "replicated"), Is.AtMost(3), "one is expected");
        Assert.That(below, unequalVariances ? Is.GreaterThan(45) : Is.InRange(15, 45));
    }

    [Test]
    public void JoinedHitsAreTestedOnceAndOnBothSides()
    {
        Discover(Cohort(1));
        string export = Cli.Run("export", Folder["discovery"]).Succeeded().Output;
        string union = Folder.Write("union.tsv", File.ReadAllText(Folder["discovery/hits.tsv"]) + export);

        TsvRow line = Replicate(Cohort(2, effect: -1), signals: union).Single();

        Assert.That(
            (line["snp1"], line["outcome"], line["p_one_sided"], line["source"]),
            Is.EqualTo(("a0", "direction_unknown", "NA", "hits"))
        );
        Assert.That(line.Number("effect"), Is.Negative);
    }

    [Test]
    public void BadAndMismatchedFilesAreRefusedByName()
    {
        TsvRow signal = Discover(Cohort(1));
        string text = File.ReadAllText(Signals);
        VcfCohort renamed = Cohort(2);
        renamed.Columns.Remove("y", out double[]? values);
        renamed.Columns["height"] = values!;

        AssertRefused(Run(renamed, "second"), "second.tsv has none of the signals' traits (y)");
        Assert.That(Replicate(renamed, options: ["--trait", "height"]).Single()["outcome"], Is.EqualTo("replicated"));
        Refuses(Folder["absent.tsv"], "absent.tsv does not exist");
        Refuses(Folder["first.tsv"], "first.tsv", "lacks trait, gene1, gene2");
        Refuses(Folder["discovery/loci.tsv"], "loci.tsv is a table of");
        Refuses(Folder.Write("none.tsv", ""), "none.tsv is empty");
        Refuses(Folder.Write("cut.tsv", text[..^200]), "cut.tsv, line 2: expected");
        Refuses(Folder.Write("typo.tsv", text.Replace(signal["effect"], "big")), "typo.tsv, line 2: effect is 'big'");
        Refuses(Folder.Write("proxy.tsv", text.Replace("a1 1100", "a1")), "proxy.tsv, line 2: proxies1");

        void Refuses(string file, params string[] parts) =>
            AssertRefused(Run(Cohort(2, samples: 50), "third", file), parts);
    }

    [Test]
    public void MaltoseIsOneSignalAndReplicatesInARecodedHalf()
    {
        string bloom = TestPaths.PublicData("bloom", "bloom");
        string[] fam = File.ReadAllLines(bloom + ".fam");
        string half = Folder.Write("half.txt", string.Join('\n', fam.Where((_, i) => i % 2 == 0)));
        string[] model =
        [
            "--genes",
            TestPaths.PublicData("bloom", "genes.txt"),
            "--pheno",
            TestPaths.PublicData("bloom", "traits.tsv"),
            "--trait",
            "Maltose",
            "--kinship",
            "auto",
        ];
        string[] scan = ["scan", "--bfile", bloom, .. model, "--screen", "omnibus", "--out"];
        string log = Cli.Run([.. scan, Folder["whole"]]).Succeeded().Error;
        Cli.Run([.. scan, Folder["discovery"], "--keep", half]).Succeeded();
        TsvRow signal = Tsv.Read(Signals)[0];
        WriteRecoded(bloom, fam.Length, [signal["snp1"], signal["snp2"]]);

        Cli.Run([
                "replicate",
                Signals,
                "--bfile",
                Folder["recoded"],
                .. model,
                "--remove",
                half,
                "--out",
                Folder["second"],
            ])
            .Succeeded();

        TsvRow line = Tsv.Read(Folder["second/replication.tsv"])[0];
        Assert.That(
            Tsv.Read(Folder["whole/signals.tsv"]).Select(row => (row["chr1"], row["chr2"])),
            Is.EqualTo([("7", "11")])
        );
        Assert.That(Tsv.Read(Folder["whole/loci.tsv"]).Select(row => row["signal"]), Is.All.EqualTo("1"));
        Assert.That(log, Does.Contain("1 supported signal,"));
        Assert.That(line["outcome"], Is.EqualTo("replicated"));
        Assert.That(line["note"], Does.Contain($"stands in for {signal["snp1"]}"));
        Assert.That(line.Number("effect") / signal.Number("effect"), Is.InRange(0.6, 1.6));
    }

    // Without the leads and 40% of the other SNPs, and with every second SNP's alleles the other way round.
    private void WriteRecoded(string prefix, int samples, string[] leads)
    {
        var random = new Random(1);
        byte[][] records = [.. File.ReadAllBytes(prefix + ".bed")[3..].Chunk((samples + 3) / 4)];
        List<byte> bed = [0x6c, 0x1b, 1];
        List<string> bim = [];
        foreach ((string line, byte[] calls) in File.ReadLines(prefix + ".bim").Zip(records))
        {
            string[] fields = line.Split();
            if (random.NextDouble() < 0.4 || leads.Contains(fields[1]))
            {
                continue;
            }

            bool flipped = bim.Count % 2 == 0;
            bim.Add(string.Join(' ', flipped ? [.. fields[..4], fields[5], fields[4]] : fields));

            // The homozygotes' codes are those whose two bits are equal.
            bed.AddRange(calls.Select(four => flipped ? (byte)(four ^ ((~(four ^ (four >> 1)) & 0x55) * 3)) : four));
        }

        File.WriteAllBytes(Folder["recoded.bed"], [.. bed]);
        File.WriteAllLines(Folder["recoded.bim"], bim);
        File.Copy(prefix + ".fam", Folder["recoded.fam"]);
    }
}
