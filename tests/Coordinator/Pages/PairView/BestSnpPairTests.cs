using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Pages.PairView;

internal sealed class BestSnpPairTests
{
    // Without an interaction the best of many SNP pairs is a close call, and one SNP is there twice.
    [TestCase(false, "")]
    [TestCase(true, "")]
    [TestCase(false, "--kinship auto")]
    [Category("Slow")]
    public void PairNamesTheSnpsThatLociDoes(bool cases, string options)
    {
        using var scratch = new ScratchFolder();
        RandomStudy random = StudyFiles.Apart(5, 250).WithGenes(3, GenotypeKind.Unlinked, 12, 12).WithCovariates(1);
        random.Genes[0] = [.. random.Genes[0], .. random.Genes[0].Select(snp => snp.Select(g => 2 - g).ToArray())];
        double[] values = [.. random.Trait(0, 2, 1, 0).Zip(random.Covariates[0].Values, (y, x) => y + x / 5 - 10)];
        random.Traits.Add(cases ? [.. values.Select(value => value > 1 ? 1.0 : 0)] : values);
        var files = new StudyFiles(scratch, random);
        string[] further = options.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        files.ScanRobustly(["--follow-up-p", "1", .. further]);

        List<TsvRow> loci = Tsv.Read(scratch["run/loci.tsv"]);

        Assert.That(loci, Has.Count.EqualTo(3));
        foreach (TsvRow locus in loci)
        {
            Cli.Run(["pair", .. files.Inputs, .. further, locus["gene1"], locus["gene2"], "--out", scratch["pair"]])
                .Succeeded();
            string[] columns = ["snp1", "snp2", "effect", "p_robust", "p_rank", "verdict"];
            TsvRow pair = Tsv.Read(scratch["pair/robust.tsv"]).Single();
            Assert.That(columns.Select(column => pair[column]), Is.EqualTo(columns.Select(column => locus[column])));
        }
    }
}
