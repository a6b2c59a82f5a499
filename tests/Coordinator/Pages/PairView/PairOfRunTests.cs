using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Pages.PairView;

[Category("Slow")]
internal sealed class PairOfRunTests
{
    [TestCase("--screen omnibus --alpha 0.2")]
    [TestCase("--screen omnibus --permutations 40")]
    [TestCase("--screen omnibus --kinship auto")]
    public void APairOfARunHasItsNumbersAndThresholdsWithoutItsInputs(string options)
    {
        using var folder = new ScratchFolder();
        RandomStudy study = Sibships.Of(seed: 3, samples: 600, siblings: 3, snps: 60);
        study.Traits.Add(study.Noise());
        study.Traits.Add([
            .. study.Polygenic().Select((value, i) => value + 1.5 * study.Genes[2][0][i] * study.Genes[7][0][i]),
        ]);
        new StudyFiles(folder, study).Scan(options.Split(' '));
        File.Delete(folder["genotypes.tsv"]);
        TsvRow hit = Tsv.Read(folder["run/hits.tsv"]).Single(row => row.Genes == ("g2", "g7"));

        string text = Cli.Run("pair", "--run", folder["run"], "--trait", "t1", "g7", "g2", "--out", folder["pair"])
            .Succeeded()
            .Output;

        TsvRow pair = Tsv.Read(folder["pair/omnibus.tsv"]).Single();
        string[] numbers = ["p_model", "p_robust", "p_adjusted", "threshold"];
        Assert.That(numbers.Select(pair.Number), Is.EqualTo(numbers.Select(hit.Number)).Within(0.01).Percent);
        Assert.That(pair["verdict"], Is.EqualTo(hit["verdict"]));
        Assert.That(text.Split("\n\n")[1], Does.StartWith("The omnibus test gives"));
        Assert.That(
            text.Contains("heritability", StringComparison.Ordinal),
            Is.EqualTo(options.Contains("kinship", StringComparison.Ordinal))
        );
    }

    [TestCase("--trait height INTA NOSUCH", "no gene 'NOSUCH'")]
    [TestCase("--trait height INTA INTA", "named twice")]
    [TestCase("INTA INTB", "Choose with --trait")]
    [TestCase("--trait height --maf 0.1 INTA INTB", "--maf cannot go with it")]
    public void WhatTheRunLacksIsRefused(string options, string cause)
    {
        using var folder = new ScratchFolder();
        string[] inputs = SmallScan.Inputs(TestPaths.Small("genes.txt"), TestPaths.Small("traits.tsv"));
        Cli.Run(["scan", .. inputs, "--all-traits", "--out", folder["run"]]).Succeeded();

        CliResult result = Cli.Run(["pair", "--run", folder["run"], .. options.Split(' '), "--out", folder["pair"]]);

        Assert.That(result.ExitCode, Is.EqualTo(2));
        Assert.That(result.Error, Does.Contain(cause));
    }

    [Test]
    public void AnUntestableSnpPairHasItsReason()
    {
        using var folder = new ScratchFolder();

        CliResult result = Cli.Run(
            "pair",
            "--bfile",
            TestPaths.PublicData("arthritis", "arthritis"),
            "--genes",
            TestPaths.PublicData("arthritis", "genes.setid"),
            "CA1",
            "VDR",
            "--kernel-fits",
            "never",
            "--out",
            folder["pair"]
        );

        Assert.That(
            result.Succeeded().Output,
            Does.Contain("p_snps is NA, because the product of the best tags, rs1303807")
        );
    }
}
