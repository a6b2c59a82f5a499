using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Summaries;

/// <summary>The methods paragraph of each kind of run says what it did, and nothing that it did not.</summary>
[Category("Slow")]
[Parallelizable(ParallelScope.All)]
internal sealed partial class MethodsTextTests
{
    private const string Height = "--bfile @small --pheno @traits.tsv --trait height";
    private const string Status = "--bfile @small --pheno @status.tsv";

    [TestCase(
        Height,
        "36 pairs of 9 genes|under normal errors|No genotype call was missing|rank-normalised",
        "cases|Relatedness|pathway"
    )]
    [TestCase($"{Height} --screen paper", "Satterthwaite", "under normal errors")]
    [TestCase(
        $"{Height} --screen robust --permutations 20",
        "for normal errors|20 permutations of the residuals",
        "binomial|cases"
    )]
    [TestCase(
        $"{Height} --screen omnibus --kinship auto",
        "t test's|linear mixed model|better signal",
        "saddle-point|logistic"
    )]
    [TestCase($"{Height} --screen omnibus --follow-up-p 0", "Every pair was tested", "called supported|better signal")]
    [TestCase($"{Status} --screen robust", "CASES|binomial variance|scale of risk", "normal errors|rank")]
    [TestCase(
        $"{Status} --screen omnibus --permutations 20",
        "CASES|saddle-point|20 new draws of the cases",
        "normal errors|rank|t test|residuals"
    )]
    [TestCase($"{Status} --screen omnibus --kinship auto", "quasi-likelihood", "linear mixed|polygenic residual")]
    [TestCase(Status, "CASES|took as numbers", "rank-normalised")]
    [TestCase(
        "--bfile @gaps --pheno @traits.tsv --trait height --screen omnibus",
        "SHARE of all, were replaced by the SNP's mean",
        "No genotype call"
    )]
    [TestCase(
        "--bfile @gaps --pheno @traits.tsv --trait height --fill linked",
        "imputed from a linked neighbour",
        "No genotype call"
    )]
    [TestCase(
        $"{Height} --pathways PATHWAYS --screen omnibus",
        "3 pairs of 3 pathways|Each pathway was|both pathways' components",
        "Each gene|3 genes|genes' components|Lead genes"
    )]
    [TestCase(
        $"{Height} --pathways PATHWAYS",
        "3 pairs of 3 pathways|both pathways' SNPs",
        "Each gene|3 genes|genes' SNPs"
    )]
    public void ItStatesWhatTheRunDid(string options, string stated, string unstated)
    {
        using var scratch = new ScratchFolder();
        string pathways = scratch.Write("sets.gmt", "P1\t.\tINTA\tONE\nP2\t.\tINTB\tNULL\nP3\t.\tMAIN\n");
        IEnumerable<string> arguments = $"{options} --genes @genes.txt"
            .Split(' ')
            .Select(word => word[0] == '@' ? TestPaths.Small(word[1..]) : word.Replace("PATHWAYS", pathways));

        Cli.Run(["scan", .. arguments, "--out", scratch["run"]]).Succeeded();

        string methods = (string)
            JsonNode.Parse(Data().Match(File.ReadAllText(scratch["run/report.html"])).Groups[1].Value)!["methods"]!;
        int cases = Tsv.Read(TestPaths.Small("status.tsv")).Count(row => row["status"] == "2");
        stated = stated
            .Replace("CASES", $"{cases} cases and {240 - cases} controls")
            .Replace("SHARE", $"{MissingPercent():g2}%");
        Assert.That(
            stated.Split('|').Where(part => !methods.Contains(part, StringComparison.Ordinal)),
            Is.Empty,
            methods
        );
        Assert.That(
            unstated.Split('|').Where(part => methods.Contains(part, StringComparison.Ordinal)),
            Is.Empty,
            methods
        );
    }

    // Among the SNPs that vary, from the bits of the .bed.
    private static double MissingPercent()
    {
        IEnumerable<int[]> snps = File.ReadAllBytes(TestPaths.Small("gaps.bed"))[3..]
            .Chunk(60)
            .Select(record =>
                record.SelectMany(four => new[] { four & 3, (four >> 2) & 3, (four >> 4) & 3, four >> 6 }).ToArray()
            );
        return 100
            * snps.Where(codes => codes.Distinct().Count(code => code != 1) > 1)
                .Average(codes => codes.Count(code => code == 1) / 240.0);
    }

    [GeneratedRegex("id=\"data\">(.*?)</script>", RegexOptions.Singleline)]
    private static partial Regex Data();
}
