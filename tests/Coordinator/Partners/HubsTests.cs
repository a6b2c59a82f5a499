using System.CommandLine.Parsing;
using System.Text.Json.Nodes;
using Spa3G.Tests.Coordinator.Input;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Partners;

[Parallelizable(ParallelScope.All)]
internal sealed class HubsTests
{
    [Test]
    public void ThePrintedScanPairsTheHubWithItsPartners()
    {
        using var scratch = new ScratchFolder();
        RandomStudy study = PartnerCohort.Unlinked(genes: 20);
        study.AddTrait((i, noise) => study.Summed(i) + 0.6 * study.Centred(10, i) * study.Centred(0, i) + noise);

        string log = Cli.Run(["hubs", .. new StudyFiles(scratch, study).Inputs, "--out", scratch["run"]])
            .Succeeded()
            .Error;
        string command = log.Split('\n').Single(line => line.StartsWith("  spa3g scan", StringComparison.Ordinal));
        Cli.Run([.. CommandLineParser.SplitCommandLine(command).Skip(1)]).Succeeded();

        Assert.That(File.ReadAllLines(scratch["run/hub-genes.txt"]), Is.EqualTo(["g10"]));
        Assert.That(Tsv.Read(scratch["run-partners/hits.tsv"]).Select(row => row.Genes), Is.EqualTo([("g0", "g10")]));
    }

    [Test]
    public void TheScoresWorthIsTold()
    {
        using var scratch = new ScratchFolder();
        RandomStudy study = PartnerCohort.Unlinked(genes: 200);
        study.AddTrait((i, noise) => study.Summed(i) + noise);
        study.AddTrait((_, noise) => noise);

        string log = Cli.Run(["hubs", .. new StudyFiles(scratch, study).Inputs, "--out", scratch["run"]])
            .Succeeded()
            .Error;

        // A score that had seen its own samples' noise would explain 200 / 3,000 of the second trait.
        JsonArray traits = JsonNode.Parse(File.ReadAllText(scratch["run/summary.json"]))!["traits"]!.AsArray();
        Assert.That((double)traits[0]!["score_r2"]!, Is.EqualTo(0.5).Within(0.03));
        Assert.That((double)traits[1]!["score_r2"]!, Is.LessThan(0.005));
        Assert.That(log, Does.Contain("too weak for a null result to mean anything, for t1 ("));
    }

    [TestCase(true, "supported")]
    [TestCase(false, "linked")]
    public void OnlyRegeniesPredictionsLeaveOutAGenesChromosome(bool byChromosome, string verdict)
    {
        using var scratch = new ScratchFolder();
        RandomStudy study = PartnerCohort.Unlinked(genes: 20);
        int[] samples = [.. Enumerable.Range(0, study.Genes[0][0].Length)];
        study.AddTrait((i, noise) => study.Summed(i) + 0.3 * study.Centred(0, i) * Without(0, i) + noise);
        IEnumerable<string> rows = Enumerable
            .Range(0, 23)
            .Select(gene => $"{gene + 1} {string.Join(' ', samples.Select(i => Without(gene, i)))}\n");
        string scores = byChromosome
            ? $"FID_IID {string.Join(' ', samples.Select(i => $"s{i}_s{i}"))}\n{string.Concat(rows)}"
            : $"IID score\n{string.Concat(samples.Select(i => $"s{i} {study.Summed(i)}\n"))}";

        string log = Cli.Run([
                "hubs",
                .. new StudyFiles(scratch, study).Inputs,
                "--polygenic",
                scratch.Write("scores.txt", scores),
                "--out",
                scratch["run"],
            ])
            .Succeeded()
            .Error;

        TsvRow hub = Tsv.Read(scratch["run/hubs.tsv"])[0];
        Assert.That((hub["gene"], hub["verdict"]), Is.EqualTo(("g0", verdict)));
        Assert.That(
            log.Contains("one score for the whole genome", StringComparison.Ordinal),
            Is.EqualTo(!byChromosome)
        );

        double Without(int gene, int sample) => study.Summed(sample) - (gene < 8 ? study.Centred(gene, sample) / 2 : 0);
    }

    [Test]
    public void OneChromosomeIsRefused()
    {
        using var scratch = new ScratchFolder();
        RandomStudy study = new RandomStudy(seed: 1, samples: 100).WithGenes(5, GenotypeKind.Diploid, 2, 4);
        study.Traits.Add(study.Noise());

        CliResult result = Cli.Run(["hubs", .. new StudyFiles(scratch, study).Inputs, "--out", scratch["run"]]);

        Assert.That(result.ExitCode, Is.EqualTo(2));
        Assert.That(result.Error, Does.Contain("all the SNPs lie on one chromosome, 1."));
        Assert.That(scratch["run"], Does.Not.Exist);
    }

    [Test]
    public void RareVariantsAloneGiveNoScore()
    {
        using var folder = new CaseFolder("mask-semicolon");

        folder.AssertRefused("Give common SNPs too", "scan", "hubs", " --follow-up-p 1", "");
    }

    [Test]
    [Category("Slow")]
    public void LinkedHubsOfTheCrossShareALocus()
    {
        using var scratch = new ScratchFolder();
        Cli.Run(
                "hubs",
                "--bfile",
                TestPaths.PublicData("bloom2015", "bloom2015"),
                "--genes",
                TestPaths.PublicData("bloom", "genes.txt"),
                "--pheno",
                TestPaths.PublicData("bloom2015", "traits.tsv"),
                "--trait",
                "CopperSulfate",
                "--kinship",
                "auto",
                "--out",
                scratch["run"]
            )
            .Succeeded();

        TsvRow[] near =
        [
            .. Tsv.Read(scratch["run/hubs.tsv"])
                .Where(row => row["chr"] == "14" && Math.Abs(row.Number("start") - 385_702) < 20_000),
        ];
        Assert.That(near.Select(row => row["verdict"]), Has.Some.EqualTo("supported"));
        Assert.That(near.Select(row => row["locus"]).Distinct(), Has.One.Items.And.None.EqualTo("NA"));
    }
}
