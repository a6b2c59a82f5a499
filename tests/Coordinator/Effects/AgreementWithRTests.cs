using System.Globalization;
using System.Text.Json.Nodes;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Effects;

/// <summary>Effects, standard errors, shares of variance and one-SNP tests against R's lm and glm, run here.</summary>
internal sealed class AgreementWithRTests
{
    // Prints the best of all SNP pairs with its effect, then the score test and the adjusted R^2 of genes C and D.
    private const string Script = """
        d <- read.delim(commandArgs(TRUE)[1])
        cases <- length(unique(d$y)) == 2
        for (snp in grep("^[a-d][0-9]", names(d))) d[is.na(d[[snp]]), snp] <- mean(d[[snp]], na.rm = TRUE)
        fit <- function(f) glm(f, if (cases) binomial() else gaussian(), d, control = list(epsilon = 1e-14, maxit = 99))
        pairs <- expand.grid(a = paste0("a", 0:3), b = paste0("b", 0:3), stringsAsFactors = FALSE)
        terms <- t(mapply(function(a, b) {
          tail(coef(summary(fit(as.formula(paste("y ~ age + sex +", a, "*", b))))), 1)
        }, pairs$a, pairs$b))
        best <- which.min(terms[, 4])
        cat(pairs$a[best], pairs$b[best], format(terms[best, 1:2], digits = 12), "")
        d$product <- resid(lm(c0 ~ age + sex, d)) * resid(lm(d0 ~ age + sex, d))
        null <- y ~ age + sex + c0 + d0
        full <- update(null, . ~ . + product)
        test <- anova(fit(null), fit(full), test = if (cases) "Rao" else "F")
        share <- summary(lm(full, d))$adj.r.squared - summary(lm(null, d))$adj.r.squared
        cat(format(c(test[2, ncol(test)], share), digits = 12))
        """;

    // Prints the effect of c0 * d0 beside a background gene of one SNP and a polygenic score.
    private const string ScriptWithBackground = """
        d <- read.delim("all.tsv")
        family <- if (length(unique(d$y)) == 2) binomial() else gaussian()
        fit <- glm(y ~ score + a0 + c0 * d0, family, d, control = tight)
        say(tail(coef(summary(fit)), 1)[1:2])
        """;

    [Test]
    [Category("Slow")]
    public void ALeadsSnpPairAndAOneSnpPairAgree([Values] bool cases)
    {
        string rscript = Prerequisite.Program("Rscript");
        using var scratch = new ScratchFolder();
        string[] inputs = WriteStudy(scratch, cases);
        string[] fromR = Cli.Run(Cli.StartInfo(rscript, scratch.Write("check.R", Script), scratch["all.tsv"]))
            .Succeeded()
            .Output.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        double[] numbers = [.. fromR[2..].Select(text => double.Parse(text, CultureInfo.InvariantCulture))];

        Cli.Run(["scan", .. inputs, "--screen", "robust", "--follow-up-p", "1", "--out", scratch["run"]]).Succeeded();
        Cli.Run(["pair", .. inputs, "A", "B", "--kernel-fits", "never", "--out", scratch["pair"]]).Succeeded();

        JsonNode summary = JsonNode.Parse(File.ReadAllText(scratch["run/summary.json"]))!;
        Assert.That(summary["traits"]![0]!["background_genes"]!.AsArray(), Is.Empty);
        foreach (TsvRow lead in new[] { Tsv.Read(scratch["run/loci.tsv"])[0], Tsv.Read(scratch["pair/robust.tsv"])[0] })
        {
            Assert.That((lead["snp1"], lead["snp2"]), Is.EqualTo((fromR[0], fromR[1])));
            Assert.That(
                new[] { lead.Number("effect"), lead.Number("effect_se") },
                Is.EqualTo(numbers[..2]).Within(1e-4).Percent
            );
            Assert.That(
                lead.Number("odds_ratio"),
                Is.EqualTo(cases ? Math.Exp(numbers[0]) : double.NaN).Within(1e-4).Percent
            );
        }

        TsvRow single = Tsv.Read(scratch["run/hits.tsv"]).Single(hit => hit.Genes == ("C", "D"));
        Assert.That(
            new[] { single.Number("p_model"), single.Number("interaction_r2") },
            Is.EqualTo(numbers[2..]).Within(1e-3).Percent
        );
    }

    [Test]
    [Category("Slow")]
    public void AnEffectHasTheBackgroundAndThePolygenicScore([Values] bool cases)
    {
        using var scratch = new ScratchFolder();
        RandomStudy random = StudyFiles.Apart(5, 900).WithGenes(3, GenotypeKind.Diploid, 1, 1);
        double[][] snps = [.. random.Genes.Select(gene => gene[0])];
        double[] score = [.. random.Noise().Select((noise, i) => noise + snps[1][i])];
        double[] trait = [.. random.Trait(1, 2, 0, 1.5).Select((value, i) => value + snps[0][i] + score[i])];
        random.Traits.Add(cases ? Sibships.AsCases(trait, 0.4) : trait);
        WriteTable(
            scratch["all.tsv"],
            [("y", random.Traits[0]), ("score", score), ("a0", snps[0]), ("c0", snps[1]), ("d0", snps[2])]
        );
        WriteTable(scratch["score.tsv"], [("score", score)]);
        var files = new StudyFiles(scratch, random);

        files.Scan("--screen", "omnibus", "--polygenic", scratch["score.tsv"]);

        double[] fromR = R.Numbers(scratch, ScriptWithBackground);
        TsvRow lead = Tsv.Read(scratch["run/loci.tsv"]).Single(row => row.Genes == ("g1", "g2"));
        Assert.That(files.Summary["background_genes"]!.AsArray().Select(gene => (string)gene!), Does.Contain("g0"));
        Assert.That(new[] { lead.Number("effect"), lead.Number("effect_se") }, Is.EqualTo(fromR).Within(1e-4).Percent);
    }

    private static string[] WriteStudy(ScratchFolder scratch, bool cases)
    {
        RandomStudy random = new RandomStudy(3, 700)
            .WithGenes(2, GenotypeKind.Gaps, 4, 4)
            .WithGenes(2, GenotypeKind.Gaps, 1, 1)
            .WithCovariates(2);
        double[] trait =
        [
            .. random.Trait(0, 1, 0, 1.2).Select((value, i) => value + 0.4 * random.Covariates[1].Values[i]),
        ];
        (string Name, double[] Values)[] snps =
        [
            .. random.Genes.SelectMany((gene, index) => gene.Select((snp, place) => ($"{"abcd"[index]}{place}", snp))),
        ];
        (string, double[])[] traits =
        [
            (
                "y",
                [
                    .. trait.Select(value =>
                        !cases ? 170 + 8 * value
                        : value > 0.5 ? 1.0
                        : 0
                    ),
                ]
            ),
            ("age", random.Covariates[0].Values),
            ("sex", random.Covariates[1].Values),
        ];
        WriteTable(scratch["all.tsv"], [.. traits, .. snps]);
        WriteTable(scratch["snps.tsv"], snps);
        string genes = scratch.Write(
            "genes.txt",
            string.Concat(snps.Select(snp => $"{char.ToUpperInvariant(snp.Name[0])} {snp.Name}\n"))
        );
        return
        [
            "--geno-table",
            scratch["snps.tsv"],
            "--genes",
            genes,
            "--pheno",
            scratch["all.tsv"],
            "--trait",
            "y",
            "--covar-name",
            "age,sex",
        ];
    }

    private static void WriteTable(string path, (string Name, double[] Values)[] columns)
    {
        IEnumerable<string> lines = Enumerable
            .Range(0, columns[0].Values.Length)
            .Select(i =>
                string.Join('\t', columns.Select(column => $"{column.Values[i]}".Replace("NaN", "NA")).Prepend($"s{i}"))
            );
        File.WriteAllLines(
            path,
            lines.Prepend(string.Join('\t', columns.Select(column => column.Name).Prepend("IID")))
        );
    }
}
