using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Pages.PairView;
using Spa3G.Tests.Support;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Tests.Coordinator.Pages.PairView;

[Category("Slow")]
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
[Parallelizable(ParallelScope.All)]
internal sealed class ChosenSnpsTests : IDisposable
{
    private const string Script = """
        d <- read.delim("cohort.all.tsv")
        family <- if (length(unique(d$y)) == 2) binomial() else gaussian()
        terms <- function(f, rows) coef(summary(glm(f, family, d[rows, ], control = tight)))
        effect <- function(rows) tail(terms(y ~ age + a1 * b2, rows), 1)[1:2]
        strata <- sapply(1:3, function(site) effect(d$site == site))
        weights <- 1 / strata[2, ]^2
        q <- sum(weights * (strata[1, ] - weighted.mean(strata[1, ], weights))^2)
        say(effect(TRUE), effect(TRUE), strata, pchisq(q, 2, lower.tail = FALSE))
        centred <- function(x) x - mean(x)
        d <- transform(d, x = centred(a1), xd = centred(a1 == 1), z = centred(b2), zd = centred(b2 == 1))
        say(t(terms(y ~ age + (x + xd) * (z + zd), TRUE)[c("x:z", "x:zd", "xd:z", "xd:zd"), c(1, 2, 4)]))
        """;

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Test]
    public void ANamedPairsEffectStrataAndPartsAgreeWithR([Values] bool cases)
    {
        Pair(cases, "--snps", "b2,a1", "--by", "site").Succeeded();

        TsvRow chosen = Tsv.Read(_scratch["pair/robust.tsv"]).Single();
        TsvRow listed = Tsv.Read(_scratch["pair/snp_pairs.tsv"])
            .Single(row => (row["snp1"], row["snp2"]) == ("a1", "b2"));
        List<TsvRow> strata = Tsv.Read(_scratch["pair/strata.tsv"]);
        double[] ours =
        [
            .. strata
                .Prepend(listed)
                .Prepend(chosen)
                .SelectMany(row => new[] { row.Number("effect"), row.Number("effect_se") }),
            strata[0].Number("p_difference"),
            .. Tsv.Read(_scratch["pair/parts.tsv"])
                .SelectMany(row => "effect effect_se p".Split(' ').Select(row.Number)),
        ];
        Assert.That((chosen["snp1"], chosen["snp2"], chosen["background_genes"]), Is.EqualTo(("a1", "b2", "NA")));
        Assert.That((listed["allele1"], listed["other_allele1"]), Is.EqualTo(("G", "A")));
        Assert.That(ours, Is.EqualTo(R.Numbers(_scratch, Script)).Within(1e-3).Percent);
    }

    [Test]
    public void RareGenotypesThatSeparateTheCasesLeaveTheAdditivePartAndNoBoundlessEffect()
    {
        string genotypes = TestPaths.PublicData("arthritis", "arthritis");
        string genes = TestPaths.PublicData("arthritis", "genes.setid");

        Cli.Run("pair", "--bfile", genotypes, "--genes", genes, "CA1", "CDSN", "--out", _scratch["pair"]).Succeeded();

        List<TsvRow> parts = Tsv.Read(_scratch["pair/parts.tsv"]);
        TsvRow separating = Tsv.Read(_scratch["pair/snp_pairs.tsv"])
            .Single(row => (row["snp1"], row["snp2"]) == ("rs1303807", "rs3094220"));
        Assert.That(parts[0].Number("effect_se"), Is.InRange(0.1, 2));
        Assert.That((parts[3]["effect"], separating["odds_ratio"]), Is.EqualTo(("NA", "NA")));
    }

    [TestCase("--snps", "a1", "two SNP IDs")]
    [TestCase("--snps", "a1,a2", "lie in the same gene")]
    [TestCase("--snps", "a1,rs9", "'rs9' is in neither gene")]
    [TestCase("--by", "town", "'town' names no column")]
    [TestCase("--by", "age", "2 to 30 values")]
    public void ABadChoiceIsRefused(string option, string value, string message)
    {
        CliResult result = Pair(cases: false, option, value);

        Assert.That((result.ExitCode, result.Error.Contains(message)), Is.EqualTo((2, true)), result.Error);
    }

    [Test]
    public void OnlyTheBestPairsAreKeptAndTheMapHasAll()
    {
        RandomStudy random = new RandomStudy(1, 200).WithGenes(2, GenotypeKind.Gaps, 210, 210);
        random.Traits.Add(random.Trait(0, 1, 0, 1));
        var model = WorkingModel.Of(TraitModels.OnDemand(random.Build(), _ => null, threads: 1), 0);
        (GeneSnps first, GeneSnps second) = (GeneSnps.Of(model.Cohort, 0), GeneSnps.Of(model.Cohort, 1));

        var all = new SnpPairRanking(model, first, second, threads: 1);
        var best = new SnpPairRanking(model, first, second, threads: 3, mostKept: 50);

        Assert.That(all.Best, Has.Length.EqualTo(best.Count));
        Assert.That(best.Best, Is.EqualTo(all.Best[..50]));
        Assert.That(best.CellLogP, Has.Length.EqualTo(80 * 80).And.EqualTo(all.CellLogP));
        Assert.That(best.CellLogP.Min(), Is.EqualTo(all.Best[0].LogP));
    }

    private CliResult Pair(bool cases, params string[] options)
    {
        var cohort = new VcfCohort(4, 1500, frequency: 0.4);
        cohort.Columns["age"] = cohort.Noise();
        cohort.Columns["site"] = [.. Enumerable.Range(0, 1500).Select(i => 1.0 + i % 3)];
        double[] trait = [.. cohort.Trait(0.6).Zip(cohort.Columns["age"], (x, age) => x + age / 2)];
        cohort.Columns["y"] = cases ? Sibships.AsCases(trait, 0.4) : trait;
        return Cli.Run([
            "pair",
            .. cohort.Write(_scratch, "cohort"),
            "--trait",
            "y",
            "--covar-name",
            "age",
            "A",
            "B",
            "--out",
            _scratch["pair"],
            .. options,
        ]);
    }
}
