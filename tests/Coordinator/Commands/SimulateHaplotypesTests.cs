using System.Text;
using System.Text.Json;
using Spa3G.Shared.Statistics;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Commands;

internal sealed class SimulateHaplotypesTests
{
    private const string Ranges = "1 1000 3000 A\n1 4000 6000 B\nX 1000 3000 C\n";

    private static readonly string[] Suffixes = [".bed", ".bim", ".fam", ".genes.txt", ".traits.tsv", ".truth.json"];

    [Test]
    public void TheSeedAloneDecidesTheBytes()
    {
        using var scratch = new ScratchFolder();
        const string Cohort = "--copies 3 --samples 3001 --planted-pairs 2 --main-effects 2 --missing-rate 0.05";
        Simulate(scratch, "one", $"{Cohort} --threads 1").Succeeded();
        Simulate(scratch, "three", $"{Cohort} --threads 3").Succeeded();
        Simulate(scratch, "other", $"{Cohort} --seed 2").Succeeded();

        foreach (string suffix in Suffixes)
        {
            byte[] expected = File.ReadAllBytes(scratch["one" + suffix]);
            Assert.That(File.ReadAllBytes(scratch["three" + suffix]), Is.EqualTo(expected), suffix);
        }

        byte[] bed = File.ReadAllBytes(scratch["one.bed"]);
        Assert.That(File.ReadAllBytes(scratch["other.bed"]), Is.Not.EqualTo(bed));
        Assert.That(bed.Average(calls => (calls & 3) == 1 ? 1 : 0), Is.EqualTo(0.05).Within(0.006));
    }

    [TestCase(Ranges, "", 3, 9)]
    [TestCase("1 2000 2000 A\n1 5000 5000 B\nX 2000 2000 C\n", " --window-kb 1", 3, 9)]
    [TestCase("A rs1\nA rs2\nB rs4\nB rs5\nC rs7\nC rs8\n", "", 2, 6)]
    [Category("Slow")]
    public void AScanKeepsTheCopiesApartAndFindsThePlantedPair(string genes, string window, int geneSnps, int copySnps)
    {
        using var scratch = new ScratchFolder();
        Simulate(scratch, "c", "--copies 27 --model single-snp --coefficients 0,0,2" + window, genes).Succeeded();
        string[] cohort = ["--bfile", scratch["c"], "--genes", scratch["c.genes.txt"]];
        CliResult scan = Cli.Run(["scan", .. cohort, "--pheno", scratch["c.traits.tsv"], "--out", scratch["scan"]]);
        scan.Succeeded();

        JsonElement planted = Truth(scratch["c"]).GetProperty("planted_pairs")[0];
        TsvRow hit = Tsv.Read(Path.Combine(scratch["scan"], "hits.tsv"))
            .Single(row => row.Genes == ($"{planted.GetProperty("gene1")}", $"{planted.GetProperty("gene2")}"));
        string[][] snps = [.. File.ReadLines(scratch["c.bim"]).Select(line => line.Split('\t'))];
        Assert.That(scan.Error, Does.Contain($"81 genes hold {27 * copySnps} varying SNPs"));
        Assert.That(snps.Select(snp => snp[1]), Is.Unique);
        Assert.That(snps.DistinctBy(snp => snp[0]).Count(), Is.EqualTo(54));
        Assert.That(hit.Number("p_interaction"), Is.LessThan(1e-6));
        Assert.That(hit.Number("snps1"), Is.EqualTo(geneSnps));
        Assert.That(hit["chr1"], Is.Not.EqualTo(hit["chr2"]));
    }

    [TestCase("--gene-count 5", "0|1", "--gene-count cannot go with --haplotypes")]
    [TestCase("--snps-per-gene 5", "0|1", "--snps-per-gene cannot go with --haplotypes")]
    [TestCase("--bfile mine", "0|1", "--bfile cannot go with --haplotypes")]
    [TestCase("--copies 0", "0|1", "--copies must be")]
    [TestCase("--copies 200000", "0|1", "makes 600,000 genes")]
    [TestCase("--seed 1", "0/1", "are not phased, the first at 1:1000 in sample 'P0'")]
    [TestCase("--seed 1", "0|7", "panel.vcf, line 2: GT of sample 'P0'")]
    [TestCase("--seed 1", "0|1|1", "haploid or diploid")]
    public void BadInputIsNamedAndNothingIsWritten(string options, string firstCall, string message)
    {
        using var scratch = new ScratchFolder();
        CliResult result = Simulate(scratch, "c", options, firstCall: firstCall);

        Assert.That(result.ExitCode, Is.EqualTo(2));
        Assert.That(result.Error, Does.Contain(message));
        Assert.That(Directory.GetFiles(scratch.Root, "c.*"), Is.Empty);
    }

    [Test]
    [Category("Slow")]
    public void ARealChromosomeKeepsItsGenesAndSnps()
    {
        string vcf = TestPaths.PublicData("geuvadis", "chr22.vcf.gz");
        string genes = TestPaths.PublicData("geuvadis", "genes.txt");
        using var scratch = new ScratchFolder();
        Cli.Run("simulate", "--haplotypes", vcf, "--genes", genes, "--copies", "2", "--out", scratch["c"]).Succeeded();

        Assert.That(File.ReadLines(scratch["c.genes.txt"]).Count(), Is.EqualTo(2 * 459));
        Assert.That(File.ReadLines(scratch["c.bim"]).Count(), Is.EqualTo(2 * 42_117));
        Assert.That(new FileInfo(scratch["c.bed"]).Length, Is.EqualTo(3 + 2 * 42_117 * 250));
        Assert.That(Truth(scratch["c"]).GetProperty("source_haplotypes").GetInt32(), Is.EqualTo(716));
    }

    private static CliResult Simulate(
        ScratchFolder scratch,
        string prefix,
        string options,
        string genes = Ranges,
        string firstCall = "0|1"
    )
    {
        string vcf = scratch.Write("panel.vcf", Vcf(firstCall));
        string[] panel = ["--haplotypes", vcf, "--genes", scratch.Write("genes.txt", genes)];
        return Cli.Run(["simulate", .. panel, "--out", scratch[prefix], .. options.Split(' ')]);
    }

    /// <summary>Six SNPs on chromosome 1 and three on 23, a kilobase apart.</summary>
    private static string Vcf(string firstCall)
    {
        IEnumerable<int> people = Enumerable.Range(0, 20);
        var random = new SeededRandom(1);
        var text = new StringBuilder("#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t");
        text.AppendJoin('\t', people.Select(person => $"P{person}"));
        for (int snp = 0; snp < 9; snp++)
        {
            string chromosome = snp < 6 ? "chr1" : "23";
            text.Append(null, $"\n{chromosome}\t{(snp % 6 + 1) * 1000}\trs{snp + 1}\tA\tC\t.\t.\t.\tGT\t{firstCall}\t");
            text.AppendJoin('\t', people.Skip(1).Select(_ => $"{random.Next(3) / 2}|{random.Next(3) / 2}"));
        }

        return text.Append('\n').ToString();
    }

    private static JsonElement Truth(string prefix) => JsonElement.Parse(File.ReadAllText(prefix + ".truth.json"));
}
