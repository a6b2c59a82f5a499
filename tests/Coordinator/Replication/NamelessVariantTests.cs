using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Replication;

/// <summary>Variants that have no ID, or share one, give the results of those that have their own.</summary>
internal sealed class NamelessVariantTests : ReplicationTest
{
    private const string First = "1:1300:A:G";
    private const string Second = "2:1300:A:G";

    [Test]
    public void AScanNamesThemByTheirSites([Values(".", "same")] string id, [Values("omnibus", "robust")] string screen)
    {
        TsvRow named = Scan(LeadsLast(1, id: null), "named", "--screen", screen);

        TsvRow signal = Scan(LeadsLast(1, id), "nameless", "--screen", screen);

        Assert.That((named["snp1"], named["snp2"]), Is.EqualTo(("a0", "b0")));
        Assert.That((signal["snp1"], signal["snp2"], signal["effect"]), Is.EqualTo((First, Second, named["effect"])));
        Assert.That(signal["proxies1"], Does.StartWith("1:1100:A:G 1100 "));
        Assert.That(
            Tsv.Read(Folder["nameless/hits.tsv"]).Single()["tag1"],
            Is.EqualTo(screen == "omnibus" ? First : "NA")
        );
    }

    [Test]
    public void VariantsOfOneSiteAreNumbered()
    {
        VcfCohort cohort = LeadsLast(1, ".");
        cohort.Snps[0] = cohort.Snps[0] with { Position = 1300 };
        cohort.Snps.Sort(
            (x, y) =>
                (x.Chromosome, x.Position, -x.Dosages.Sum()).CompareTo((y.Chromosome, y.Position, -y.Dosages.Sum()))
        );
        TsvRow named = Scan(LeadsLast(1, id: null), "named", "--screen", "omnibus");

        TsvRow signal = Scan(cohort, "nameless", "--screen", "omnibus");

        Assert.That(signal["snp1"], Does.StartWith($"{First}#"));
        Assert.That(signal["effect"], Is.EqualTo(named["effect"]));
    }

    [Test]
    public void TheyReplicate([Values(".", "same", null)] string? idThere)
    {
        Scan(LeadsLast(1, id: null), "named", "--screen", "omnibus");
        TsvRow expected = Replicate(LeadsLast(2, id: null), "ofNamed", Folder["named/signals.tsv"]).Single();
        Scan(LeadsLast(1, idThere ?? "."), "discovery", "--screen", "omnibus");

        TsvRow result = Replicate(LeadsLast(2, idThere)).Single();

        Assert.That((result["outcome"], result["effect"]), Is.EqualTo(("replicated", expected["effect"])));
    }

    [Test]
    public void PairTakesTheirSitesAndRefusesASharedId()
    {
        string[] pair = ["pair", .. LeadsLast(1, "same").Write(Folder, "cohort"), "A", "B", "--out", Folder["pair"]];

        Cli.Run([.. pair, "--snps", "1:1100:A:G,chr2:1000:A:G"]).Succeeded();

        TsvRow chosen = Tsv.Read(Folder["pair/robust.tsv"]).Single();
        TsvRow best = Tsv.Read(Folder["pair/omnibus.tsv"]).Single();
        Assert.That((chosen["snp1"], chosen["snp2"]), Is.EqualTo(("1:1100:A:G", "2:1000:A:G")));
        Assert.That((best["tag1"], best["tag2"]), Is.EqualTo((First, Second)));
        AssertRefused(Cli.Run([.. pair, "--snps", "same,same"]), "fits 3 SNPs of A", First);
    }

    [Test]
    public void ConditionTakesTheirSitesAndRefusesASharedId()
    {
        TsvRow named = Scan(LeadsLast(1, id: null), "named", "--screen", "omnibus", "--condition", "a3,b3");

        TsvRow signal = Scan(
            LeadsLast(1, "same"),
            "nameless",
            "--screen",
            "omnibus",
            "--condition",
            "1:1000:A:G,2:1000:A:G"
        );

        Assert.That((signal["p_adjusted"], signal["effect"]), Is.EqualTo((named["p_adjusted"], named["effect"])));
        AssertRefused(
            Cli.Run([
                "scan",
                .. LeadsLast(1, "same").Write(Folder, "cohort"),
                "--condition",
                "same",
                "--out",
                Folder["no"],
            ]),
            "is the ID of two variants",
            "1:1000:A:G"
        );
    }

    // Each gene's SNPs in reverse, so that the first is not the one that interacts, and without its closest proxy.
    private static VcfCohort LeadsLast(int seed, string? id)
    {
        VcfCohort cohort = Cohort(seed);
        cohort.Snps.RemoveAll(snp => snp.Id is "a1" or "b1");
        VcfSnp[] snps = [.. cohort.Snps.Select(snp => snp with { Position = 2300 - snp.Position })];
        cohort.Snps.Clear();
        cohort.Snps.AddRange(
            snps.OrderBy(snp => (snp.Chromosome, snp.Position)).Select(snp => snp with { Id = id ?? snp.Id })
        );
        return cohort;
    }

    private TsvRow Scan(VcfCohort cohort, string name, params string[] options)
    {
        Cli.Run(["scan", .. cohort.Write(Folder, name), .. options, "--out", Folder[name]]).Succeeded();
        return Tsv.Read(Folder[$"{name}/signals.tsv"]).Single();
    }
}
