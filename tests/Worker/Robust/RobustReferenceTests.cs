using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Runs;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Worker.Robust;

/// <summary>The robust scan against the expected files, which a plain implementation in Python made.</summary>
internal sealed class RobustReferenceTests
{
    [Test]
    public void TheSmallCohortMatches(
        [Values("plain", "gaps", "kinship", "status", "status-kinship")] string name,
        [ValueSource(typeof(BackEnds), nameof(BackEnds.Names))] string backEnd
    )
    {
        var inputs = new InputOptions
        {
            Bfiles = [TestPaths.Small(name == "gaps" ? "gaps" : "small")],
            Genes = TestPaths.Small("genes.txt"),
            Pheno = TestPaths.Small(name.Contains("status") ? "status.tsv" : "traits.tsv"),
            Traits =
            [
                name switch
                {
                    "gaps" => "height_gaps",
                    "status" or "status-kinship" => "status",
                    _ => "height",
                },
            ],
            KinshipAuto = name.Contains("kinship"),
        };
        inputs = name == "plain" ? inputs : inputs with { Covar = TestPaths.Small("covariates.tsv") };
        var settings = new ScanSettings
        {
            Screen = ScreenKind.Robust,
            FollowUpP = 1,
            Kinship = inputs.KinshipAuto ? KinshipSource.Auto : KinshipSource.None,
        };

        var scan = InProcessScan.Of(inputs, settings, BackEnds.Open(backEnd));

        List<TsvRow> expected = Tsv.Read(TestPaths.Small($"expected-robust-{name}.tsv"));
        Assert.That(scan.Rows.Select(scan.Names), Is.EqualTo(expected.Select(row => row.Genes)));
        foreach ((PairRow row, TsvRow right) in scan.Rows.Zip(expected))
        {
            double[] numbers =
            [
                row.Samples,
                row.Axes1,
                row.Axes2,
                .. new[] { row.LogPScreen, row.LogPModel, row.LogPRobust, row.LogPRank }.Select(Math.Exp),
            ];
            Assert.That(numbers, Is.EqualTo(Numbers(right, withRank: true)).Within(0.01).Percent, $"{right.Genes}");
            Assert.That(row.Verdict.Name(), Is.EqualTo(right["verdict"]), $"{right.Genes}");
        }
    }

    [TestCase(
        "geuvadis",
        "--vcf @chr22.vcf.gz --genes @genes.txt --pheno @expression.tsv "
            + "--trait ENSG00000197077.8 --covar @covariates.tsv"
    )]
    [TestCase(
        "bloom",
        "--bfile @bloom --genes @genes.txt --pheno @traits.tsv " + "--trait Formamide --kinship auto --keep-p 1e-6"
    )]
    [TestCase("arthritis", "--bfile @arthritis --genes @genes.setid")]
    [Category("Slow")]
    public void ThePublicDataMatch(string folder, string options)
    {
        using var scratch = new ScratchFolder();
        IEnumerable<string> arguments = options
            .Split(' ')
            .Select(word => word[0] == '@' ? TestPaths.PublicData(folder, word[1..]) : word);
        Cli.Run(["scan", .. arguments, "--screen", "robust", "--out", scratch.Root]).Succeeded();

        List<TsvRow> rows = Tsv.Parse(Cli.Run("export", scratch.Root).Succeeded().Output);
        List<TsvRow> hits = Tsv.Read(scratch["hits.tsv"]);

        var expected = Tsv.Read(TestPaths.PublicData(folder, "expected-robust.tsv")).ToDictionary(row => row.Genes);
        Assert.That(rows.Select(row => row.Genes), Is.EqualTo(expected.Keys));
        Assert.That(
            rows.SelectMany(row => Numbers(row, withRank: false)),
            Is.EqualTo(expected.Values.SelectMany(row => Numbers(row, withRank: false))).Within(0.01).Percent
        );
        Assert.That(hits, Has.Count.EqualTo(expected.Values.Count(row => row["verdict"] != "none")));
        Assert.That(hits.Select(hit => hit["verdict"]), Is.EqualTo(hits.Select(hit => expected[hit.Genes]["verdict"])));
        Assert.That(
            hits.Select(hit => hit.Number("p_rank")),
            Is.EqualTo(hits.Select(hit => expected[hit.Genes].Number("p_rank"))).Within(0.01).Percent
        );
        Assert.That(hits.Select(hit => hit.Number("p_robust")), Is.Ordered);
    }

    [TestCase("overall", false)]
    [TestCase("overall", true)]
    [TestCase("paper", false)]
    [TestCase("interaction", false)]
    [Category("Slow")]
    public void AKernelScansGenomeWideHitsGetTheSameNumbersAndItsOtherHitsNone(string screen, bool kinship)
    {
        using var scratch = new ScratchFolder();
        string[] related = kinship ? ["--kinship", "auto", "--covar", TestPaths.Small("covariates.tsv")] : [];
        SmallScan.Height(scratch.Root, ["--screen", screen, "--follow-up-p", "1", .. related]);

        ILookup<bool, TsvRow> hits = Tsv.Read(scratch["hits.tsv"])
            .ToLookup(hit => hit["interaction_level"] == "genome-wide");

        var expected = Tsv.Read(TestPaths.Small($"expected-robust-{(kinship ? "kinship" : "plain")}.tsv"))
            .ToDictionary(row => row.Genes);
        Assert.That(hits[true], Is.Not.Empty);
        foreach (TsvRow hit in hits[true])
        {
            TsvRow right = expected[hit.Genes];
            Assert.That(
                Numbers(hit, withRank: true)[4..],
                Is.EqualTo(Numbers(right, withRank: true)[4..]).Within(0.01).Percent
            );
            Assert.That(hit["verdict"], Is.EqualTo(right["verdict"] == "none" ? "fragile" : right["verdict"]));
        }

        Assert.That(
            hits[false].Select(hit => (hit["p_model"], hit["p_robust"], hit["p_rank"], hit["verdict"])),
            Is.All.EqualTo(("NA", "NA", "NA", "none"))
        );
    }

    [TestCase("--pairs", "INTA INTB\nONE WIDE\n", 2)]
    [TestCase("--focus-genes", "INTA\n", 8)]
    public void ChosenPairsKeepTheBackgroundOfAllGenes(string option, string list, int pairs)
    {
        using var scratch = new ScratchFolder();
        SmallScan.Height(
            scratch["run"],
            "--screen",
            "robust",
            "--follow-up-p",
            "1",
            option,
            scratch.Write("list.txt", list)
        );

        List<TsvRow> hits = Tsv.Read(scratch["run/hits.tsv"]);

        var expected = Tsv.Read(TestPaths.Small("expected-robust-plain.tsv")).ToDictionary(row => row.Genes);
        Assert.That(hits, Has.Count.EqualTo(pairs));
        Assert.That(
            hits.SelectMany(hit => Numbers(hit, withRank: true)),
            Is.EqualTo(hits.SelectMany(hit => Numbers(expected[hit.Genes], withRank: true))).Within(0.01).Percent
        );
    }

    private static double[] Numbers(TsvRow row, bool withRank)
    {
        string[] columns = ["n", "axes1", "axes2", "p_screen", "p_model", "p_robust", "p_rank"];
        return [.. columns.SkipLast(withRank ? 0 : 1).Select(row.Number)];
    }
}
