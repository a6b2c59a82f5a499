using System.Text.Json.Nodes;
using Spa3G.Shared.Statistics;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Partners;

[Parallelizable(ParallelScope.All)]
internal sealed class GxeTests
{
    private static readonly string[] PValues = ["p_model", "p_robust", "p_axes", "p_snps", "p_adjusted"];

    [TestCase("sex", "--trait by_sex --exposure sex")]
    [TestCase("age", "--trait by_age --exposure age")]
    [TestCase("site", "--trait by_site --exposure site")]
    [TestCase("status", "--trait ill --exposure sex")]
    [TestCase("sex", "--trait by_sex --exposure sex --in-place")]
    public void EveryRowIsTheReferences(string name, string options)
    {
        using var scratch = new ScratchFolder();
        List<TsvRow> expected = Tsv.Read(TestPaths.Small($"expected-gxe-{name}.tsv"));
        var found = SmallGxe.Rows(scratch["run"], options).ToDictionary(row => row["gene"]);

        Assert.That(found.Keys, Is.EquivalentTo(expected.Select(row => row["gene"])));
        foreach (TsvRow row in expected)
        {
            string[] words = ["n", "tag", "verdict", "reason"];
            Assert.That(
                words.Select(column => found[row["gene"]][column]),
                Is.EqualTo(words.Select(column => row[column]))
            );
            Assert.That(
                PValues.Select(found[row["gene"]].Number),
                Is.EqualTo(PValues.Select(row.Number)).Within(1e-3).Percent
            );
        }
    }

    // The second model takes one ratio for each gene's exact variance, so its digits differ.
    [TestCase("matrix")]
    [TestCase("iterative")]
    public void UnderKinshipTheVerdictsAreTheReferences(string fit)
    {
        using var scratch = new ScratchFolder();
        List<TsvRow> expected = Tsv.Read(TestPaths.Small("expected-gxe-kinship.tsv"));
        var found = SmallGxe
            .Rows(scratch["run"], $"--trait by_sex --exposure sex --kinship auto --kinship-fit {fit}")
            .ToDictionary(row => row["gene"]);

        Assert.That(
            expected.Select(row => found[row["gene"]]["verdict"]),
            Is.EqualTo(expected.Select(row => row["verdict"]))
        );
        Assert.That(Math.Log10(found["WIDE"].Number("p_model")), Is.EqualTo(Math.Log10(3.2e-10)).Within(0.3));
    }

    [Test]
    public void EffectsAreThoseOfARegressionInR()
    {
        using var scratch = new ScratchFolder();
        Cli.Run(
                Cli.StartInfo(
                    Prerequisite.Program("plink2"),
                    "--bfile",
                    TestPaths.Small("small"),
                    "--export",
                    "A",
                    "--memory",
                    "640",
                    "--out",
                    scratch["snps"]
                )
            )
            .Succeeded();
        TsvRow row = SmallGxe
            .Rows(scratch["run"], "--trait by_site --exposure site")
            .Single(one => one["gene"] == "TWO");
        JsonNode trait = JsonNode.Parse(File.ReadAllText(scratch["run/summary.json"]))!["traits"]![0]!;
        JsonArray levels = trait["loci"]![0]!["levels"]!.AsArray();

        double[] expected = R.Numbers(
            scratch,
            $$"""
            all <- merge(read.delim("{{TestPaths.Small("exposed.tsv")}}"), read.delim("{{TestPaths.Small(
                "covariates.tsv"
            )}}"))
            all <- merge(all, read.delim("snps.raw"), by = "IID")
            counted <- grep("^{{row["tag"]}}_", names(all), value = TRUE)
            all$g <- if (endsWith(counted, "_{{row["allele"]}}")) all[[counted]] else 2 - all[[counted]]
            all$two <- as.matrix(all[grep("^two_", names(all))])
            say(coef(summary(lm(by_site ~ site * (g + sex + age) + two, all)))["site{{row["level"]}}:g", 1:2])
            for (part in split(all, all$site)) say(coef(lm(by_site ~ g + sex + age, part))["g"])
            """
        );

        Assert.That(trait["background_genes"]!.AsArray().Select(gene => $"{gene}"), Is.EqualTo(["TWO"]));
        double[] found =
        [
            row.Number("effect"),
            row.Number("effect_se"),
            .. levels.Select(level => (double)level!["effect"]!),
        ];
        Assert.That(found, Is.EqualTo(expected).Within(1e-6));
    }

    // With two levels and no other covariate, both programs fit one model.
    [Test]
    public void GenesOfOneSnpAgreeWithPlink()
    {
        using var scratch = new ScratchFolder();
        var random = new SeededRandom(5);
        string[] samples = [.. Tsv.Read(TestPaths.Small("exposed.tsv")).Select(row => row["IID"])];
        string Table(string name, Func<double> draw) =>
            scratch.Write(
                $"{name}.tsv",
                $"#IID\t{name}\n" + string.Concat(samples.Select(sample => $"{sample}\t{draw()}\n"))
            );
        string[] files =
        [
            "--bfile",
            TestPaths.Small("small"),
            "--pheno",
            Table("noise", random.NextNormal),
            "--covar",
            Table("drug", () => random.Next(2)),
        ];
        string[] snps = [.. File.ReadLines(TestPaths.Small("small.bim")).Select(line => line.Split('\t', ' ')[1])];
        string genes = scratch.Write("snps.setid", string.Concat(snps.Select(snp => $"g_{snp} {snp}\n")));
        string families = scratch.Write(
            "plain.fam",
            string.Concat(
                File.ReadLines(TestPaths.Small("small.fam")).Select(line => $"0 {line.Split('\t', ' ')[1]} 0 0 0 -9\n")
            )
        );

        Cli.Run(["gxe", .. files, "--genes", genes, "--exposure", "drug", "--out", scratch["run"]]).Succeeded();
        Dictionary<string, TsvRow> peer = Plink("interaction");
        // The test, unlike the effect, is made after the SNP's dominance.
        Dictionary<string, TsvRow> withDominance = Plink("interaction", "genotypic", "--parameters", "1-4");

        TsvRow[] rows = [.. Tsv.Read(scratch["run/gxe.tsv"]).Where(row => peer.ContainsKey(row["tag"]))];
        Assert.That(rows, Has.Length.GreaterThan(70));
        foreach (TsvRow row in rows)
        {
            TsvRow other = peer[row["tag"]];
            double sign = other["A1"] == row["allele"] ? 1 : -1;
            Assert.That(row.Number("effect"), Is.EqualTo(sign * other.Number("BETA")).Within(1e-3).Percent);
            Assert.That(row.Number("effect_se"), Is.EqualTo(other.Number("SE")).Within(1e-3).Percent);
        }

        Assert.That(withDominance, Has.Count.GreaterThan(50));
        Assert.That(
            rows.Where(row => withDominance.ContainsKey(row["tag"]))
                .Select(row => row.Number("p_model") / withDominance[row["tag"]].Number("P")),
            Is.All.EqualTo(1).Within(1e-4)
        );

        Dictionary<string, TsvRow> Plink(params string[] model)
        {
            Cli.Run(
                    Cli.StartInfo(
                        Prerequisite.Program("plink2"),
                        [.. files, "--fam", families, "--memory", "640", "--out", scratch["peer"], "--glm", .. model]
                    )
                )
                .Succeeded();
            return Tsv.Read(scratch["peer.noise.glm.linear"])
                .Where(row => row["TEST"] == "ADDxdrug" && row["P"] != "NA")
                .ToDictionary(row => row["ID"]);
        }
    }

    [Test]
    public void EachExposureAndTraitGivesTheRowsThatItGivesAlone()
    {
        using var scratch = new ScratchFolder();
        SmallGxe.Run(scratch["all"], "--trait by_sex,ill --exposure sex,site --threads 2").Succeeded();
        SmallGxe.Run(scratch["one"], "--trait ill --exposure site --threads 1").Succeeded();

        string[] lines = File.ReadAllLines(scratch["all/gxe.tsv"]);
        Assert.That(lines, Has.Length.EqualTo(1 + 4 * 9));
        Assert.That(
            lines.Where(line => line.StartsWith("ill\tsite\t", StringComparison.Ordinal)),
            Is.EqualTo(File.ReadAllLines(scratch["one/gxe.tsv"])[1..])
        );
    }

    [Test]
    public void AListOfGenesSharesAlphaAmongThoseAlone()
    {
        using var scratch = new ScratchFolder();
        List<TsvRow> rows = SmallGxe.Rows(
            scratch["run"],
            $"--trait by_sex --exposure sex --focus-genes {scratch.Write("list.txt", "WIDE\nONE\n")}"
        );

        Assert.That(rows.Select(row => row["gene"]), Is.EqualTo(["ONE", "WIDE"]));
        Assert.That(rows[1].Number("p_adjusted"), Is.EqualTo(2 * rows[1].Number("p_robust")).Within(1e-6).Percent);
    }

    [TestCase("constant", "is constant")]
    [TestCase("sparse", "is missing for 160 of its 240 samples")]
    [TestCase("rare", "has only 3 samples in the level 'few'")]
    [TestCase("by_sex", "both the trait and the exposure")]
    [TestCase("absent", "names no column")]
    [TestCase("fine,constant", "is constant")]
    public void AnUnfitExposureIsRefusedAndLeavesNothing(string exposure, string cause)
    {
        using var scratch = new ScratchFolder();
        IEnumerable<string> lines = Tsv.Read(TestPaths.Small("exposed.tsv"))
            .Select(
                (row, i) =>
                    $"{row["IID"]} {row["by_sex"]} 1 {(i % 3 == 0 ? $"{i}" : "NA")} "
                    + $"{(i < 3 ? "few" : i % 2 == 0 ? "even" : "odd")} {i % 7}\n"
            );
        string traits = scratch.Write("traits.txt", "IID by_sex constant sparse rare fine\n" + string.Concat(lines));

        CliResult result = Cli.Run([
            "gxe",
            .. SmallGxe.Inputs(traits: traits),
            "--trait",
            "by_sex",
            "--exposure",
            exposure,
            "--out",
            scratch["run"],
        ]);

        Assert.That(result.ExitCode, Is.EqualTo(2));
        Assert.That(result.Error, Does.Contain(cause).And.Contain(traits));
        Assert.That(scratch["run"], Does.Not.Exist);
    }
}
