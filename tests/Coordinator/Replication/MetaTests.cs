using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Replication;

internal sealed class MetaTests : ReplicationTest
{
    private string Second => Folder["second/replication.tsv"];

    private string Third => Folder["third/replication.tsv"];

    [Test]
    public void PooledEffectsAgreeWithMetafor([Values] bool cases)
    {
        R.RequirePackage("metafor");
        TsvRow signal = Discover(Cohort(1, samples: 4000, cases: cases));
        VcfCohort flipped = Cohort(3, effect: 0.1, samples: 400, cases: cases);
        flipped.Change("b0", snp => snp.Flipped);
        Replicate(Cohort(2, effect: 0.6, cases: cases));
        Replicate(flipped, "third");

        TsvRow line = Pool(Second, Signals, Third);

        double[] fromR = R.Numbers(
            Folder,
            """
            files <- c("discovery/signals.tsv", "second/replication.tsv", "third/replication.tsv")
            d <- do.call(rbind, lapply(files, function(file) read.delim(file)[c("effect", "effect_se")]))
            for (rows in list(1:3, 2:3))
              with(metafor::rma(effect, sei = effect_se, data = d[rows, ], method = "FE"),
                say(b, se, pval, QEp, I2 / 100))
            """
        );
        string[] columns = ["effect", "effect_se", "p", "p_heterogeneity", "i2"];
        Assert.That(
            columns.Concat(columns.Select(name => $"replication_{name}")).Select(line.Number),
            Is.EqualTo(fromR).Within(1e-4).Percent
        );
        Assert.That((line["cohorts"], line["replications"], line["n"]), Is.EqualTo(("3", "2", "5400")));
        Assert.That(line["threshold"], Is.EqualTo(signal["snp_threshold"]));
        Assert.That(Pool(Second, Third).Number("threshold"), Is.EqualTo(0.05), "no discovery is among these");
    }

    [Test]
    public void CohortsThatTestedHitsAreAlignedByTheirAlleles()
    {
        Discover(Cohort(1));
        string hits = Folder["discovery/hits.tsv"];
        VcfCohort flipped = Cohort(2);
        flipped.Change("a0", snp => snp.Flipped.OnOtherStrand);
        double[] effects =
        [
            Replicate(Cohort(1), "second", hits).Single().Number("effect"),
            Replicate(flipped, "third", hits).Single().Number("effect"),
        ];

        TsvRow line = Pool(Second, Third);

        Assert.That(effects[0] * effects[1], Is.Negative);
        Assert.That(line.Number("effect"), Is.EqualTo(1).Within(0.15));
        Assert.That((line["includes_discovery"], line["replications"]), Is.EqualTo(("TRUE", "0")));
        Assert.That(line.Number("threshold"), Is.LessThan(0.05 / 8));
    }

    [Test]
    public void BadAndMismatchedFilesAreRefusedByName()
    {
        Discover(Cohort(1));
        TsvRow line = Replicate(Cohort(2)).Single();
        string text = File.ReadAllText(Second);
        Replicate(Cohort(3, cases: true), "third");

        Assert.That(Log, Does.Contain("only the effects' signs can be compared"));
        AssertRefused(
            Meta(Signals, Third),
            "third/replication.tsv, line 2 has a log odds ratio",
            "signals.tsv, line 2"
        );
        AssertRefused(Meta(Signals), "signals.tsv is the only file");
        AssertRefused(Meta(Signals, Second, Second), "replication.tsv is given twice");
        AssertRefused(Meta(Signals, Second, Folder.Write("copy.tsv", text)), "copy.tsv, line 2", "seem to be the same");
        AssertRefused(Meta(Signals, Folder["discovery/hits.tsv"]), "hits.tsv, line 1: the header lacks effect");
        AssertRefused(
            Meta(Signals, Folder.Write("other.tsv", text.Replace("\ny\t", "\nz\t"))),
            "other.tsv shares no signal"
        );
        AssertRefused(
            Meta(Signals, Folder.Write("zero.tsv", text.Replace(line["effect_se"], "0"))),
            "zero.tsv, line 2: effect_se cannot be 0"
        );
        AssertRefused(
            Meta(Signals, Folder.Write("snp.tsv", text.Replace("\tG\tA\t", "\tG\tC\t"))),
            "snp.tsv, line 2: a0 has other alleles"
        );
    }

    private CliResult Meta(params string[] files) => Cli.Run(["meta", .. files, "--out", Folder["meta"]]);

    private TsvRow Pool(params string[] files)
    {
        Meta(files).Succeeded();
        return Tsv.Read(Folder["meta/meta.tsv"]).Single();
    }
}
