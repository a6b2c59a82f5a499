using Spa3G.Coordinator.Input.Options;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Worker.KernelScan;

/// <summary>The scan against the expected files, which a dense implementation in Python made.</summary>
internal sealed class ReferenceTests
{
    private static readonly ScanSettings Everything = new() { FollowUpP = 1 };

    private static InputOptions Yeast =>
        new()
        {
            Bfiles = [TestPaths.PublicData("yeast", "yeast")],
            Genes = TestPaths.PublicData("yeast", "genes.txt"),
            WindowKb = 0.155,
            Pheno = TestPaths.PublicData("yeast", "bat2.tsv"),
        };

    private static InputOptions MouseHdl =>
        new()
        {
            Bfiles = [TestPaths.PublicData("mice", "mice")],
            Genes = TestPaths.PublicData("mice", "windows.setid"),
            Pheno = TestPaths.PublicData("mice", "traits.tsv"),
            Traits = ["HDL"],
            Covar = TestPaths.PublicData("mice", "covariates.tsv"),
            CovarNames = ["Sex"],
        };

    [Test]
    public void TheSmallCohortMatches(
        [Values("plain", "covariates", "gaps", "inverse-maf")] string name,
        [ValueSource(typeof(BackEnds), nameof(BackEnds.Names))] string backEnd
    )
    {
        var scan = InProcessScan.Of(Small(name), Everything, BackEnds.Open(backEnd));
        Assert.That(scan.Rows, Has.Length.EqualTo(36));
        AssertMatches(scan, TestPaths.Small($"expected-{name}.tsv"));
    }

    [Test]
    [Category("Slow")]
    public void BackEndsAgreeTo1eMinus9([ValueSource(typeof(BackEnds), nameof(BackEnds.Names))] string backEnd)
    {
        static double[] Numbers(InProcessScan scan) =>
            [
                .. scan.Rows.SelectMany(row =>
                    new[]
                    {
                        row.MaxR2,
                        row.Score,
                        row.Scale,
                        row.Df,
                        Math.Exp(row.LogPOverall),
                        Math.Exp(row.LogPOverallPaper),
                        Math.Exp(row.LogPInteraction),
                        Math.Exp(row.LogPInteractionPaper),
                        row.Sigma2,
                        row.Tau1,
                        row.Tau2,
                        row.Tau3,
                    }
                ),
            ];
        Assert.That(
            Numbers(InProcessScan.Of(Small("gaps"), Everything, BackEnds.Open(backEnd))),
            Is.EqualTo(Numbers(InProcessScan.Of(Small("gaps"), Everything, BackEnds.Open("Portable"))))
                .Within(1e-7)
                .Percent
        );
    }

    [Test]
    public void OverlapIsFlaggedAndThePureInteractionComesFirst()
    {
        var scan = InProcessScan.Of(Small("plain"), new ScanSettings { Screen = ScreenKind.Interaction });
        PairRow nested = scan.Rows.Single(row => scan.Names(row) == ("INTB", "NESTED"));
        Assert.That(scan.Names(scan.Rows.MinBy(row => row.LogPInteraction)), Is.EqualTo(("INTA", "INTB")));
        Assert.That(nested.SharedSnps, Is.EqualTo(3));
        Assert.That(nested.MaxR2, Is.EqualTo(1).Within(1e-12));
        Assert.That(scan.Rows.Count(row => row.SharedSnps > 0), Is.EqualTo(1));
    }

    [TestCase(ScreenKind.Overall, 685, 239)]
    [TestCase(ScreenKind.Paper, 554, 223)]
    public void YeastGivesTheKnownHits(ScreenKind screen, int hits, int interacting)
    {
        var scan = InProcessScan.Of(Yeast, new ScanSettings { Screen = screen });
        PairRow[] followed = [.. scan.Rows.Where(row => row.FollowedUp)];
        Assert.That(scan.Plan.Traits[0].Pairs, Is.EqualTo(1_072_380));
        Assert.That(followed, Has.Length.EqualTo(hits));
        Assert.That(
            followed.Count(row =>
                (screen == ScreenKind.Paper ? row.LogPInteractionPaper : row.LogPInteraction) < Math.Log(0.05)
            ),
            Is.EqualTo(interacting)
        );
        AssertMatches(scan with { Rows = followed }, TestPaths.PublicData("yeast", "expected-bat2.tsv"));
        if (screen == ScreenKind.Overall)
        {
            Assert.That(scan.Rows, Has.Length.EqualTo(32_700));
        }
    }

    [Test]
    public void YeastGivesTheKnownInteractions()
    {
        var scan = InProcessScan.Of(Yeast, new ScanSettings { Screen = ScreenKind.Interaction });
        List<TsvRow> expected = Tsv.Read(TestPaths.PublicData("yeast", "expected-bat2-interaction.tsv"));
        Assert.That(scan.Rows.Select(scan.Names), Is.EqualTo(expected.Select(row => row.Genes)));
        Assert.That(
            scan.Rows.Select(row => row.LogPInteraction),
            Is.EqualTo(expected.Select(row => Math.Log(row.Number("p_interaction")))).Within(1e-5)
        );
    }

    [Test]
    public void TheMiceMatch()
    {
        using var folder = new ScratchFolder();
        string expected = TestPaths.PublicData("mice", "expected-hdl.tsv");
        string pairs = folder.Write(
            "pairs.txt",
            string.Concat(Tsv.Read(expected).Select(row => $"{row["gene1"]} {row["gene2"]}\n"))
        );
        var scan = InProcessScan.Of(MouseHdl with { Pairs = pairs }, Everything);
        Assert.That(scan.Rows, Has.Length.EqualTo(3));
        AssertMatches(scan, expected);
    }

    [Test]
    [Category("Slow")]
    public void KinshipRemovesTheMicesInflation()
    {
        var scan = InProcessScan.Of(
            MouseHdl with
            {
                KinshipAuto = true,
            },
            new ScanSettings
            {
                Kinship = KinshipSource.Auto,
                KeepP = 1e-12,
                FollowUpP = 1e-15,
            }
        );
        PairRow known = scan.Rows.Single(row => scan.Names(row) == ("chr1_w77", "chr11_w30"));
        Assert.That(scan.Plan.Traits[0].Heritability, Is.EqualTo(0.466).Within(0.0005));
        Assert.That(Math.Exp(known.LogPOverall), Is.EqualTo(2.2e-16).Within(0.05e-16));
        Assert.That(Math.Exp(known.LogPInteraction), Is.EqualTo(0.049).Within(0.0005));
        Assert.That(ChiSquare.Inflation(scan.InflationLogP(0)), Is.InRange(0.75, 1.2));
    }

    private static InputOptions Small(string name) =>
        new()
        {
            Bfiles = [TestPaths.Small(name == "gaps" ? "gaps" : "small")],
            Genes = TestPaths.Small("genes.txt"),
            Pheno = TestPaths.Small("traits.tsv"),
            Traits = [name == "gaps" ? "height_gaps" : "height"],
            Covar = name is "gaps" or "covariates" ? TestPaths.Small("covariates.tsv") : null,
            Weighting = name == "inverse-maf" ? SnpWeighting.InverseMaf : SnpWeighting.Equal,
        };

    private static void AssertMatches(InProcessScan scan, string expectedFile)
    {
        Dictionary<(string, string), TsvRow> expected = Tsv.Read(expectedFile).ToDictionary(row => row.Genes);
        using IDisposable scope = Assert.EnterMultipleScope();
        foreach (PairRow row in scan.Rows)
        {
            TsvRow right = expected[scan.Names(row)];
            (string Column, double Value, double Tolerance)[] cells =
            [
                ("n", scan.Study.SampleSets[0].Samples.Length, 0),
                ("snps1", row.Snps1, 0),
                ("snps2", row.Snps2, 0),
                ("score", row.Score, 1e-8),
                ("scale", row.Scale, 1e-8),
                ("df", row.Df, 1e-8),
                ("p_overall_paper", Math.Exp(row.LogPOverallPaper), 1e-8),
                ("p_overall", Math.Exp(row.LogPOverall), 1e-5),
                ("p_interaction", Math.Exp(row.LogPInteraction), 1e-5),
                ("p_interaction_paper", Math.Exp(row.LogPInteractionPaper), 1e-3),
            ];
            foreach ((string column, double value, double tolerance) in cells)
            {
                Assert.That(
                    value,
                    Is.EqualTo(right.Number(column)).Within(100 * tolerance).Percent,
                    $"{right.Genes} {column}"
                );
            }

            foreach (
                (string column, double value) in new[]
                {
                    ("sigma2", row.Sigma2),
                    ("tau1", row.Tau1),
                    ("tau2", row.Tau2),
                    ("tau3", row.Tau3),
                }.Where(cell => right[cell.Item1] != "NA")
            )
            {
                double tolerance = Math.Max(0.005 * right.Number(column), 0.001 * right.Number("sigma2"));
                Assert.That(value, Is.EqualTo(right.Number(column)).Within(tolerance), $"{right.Genes} {column}");
            }

            Assert.That(
                row.Status,
                Is.EqualTo(right["p_interaction"] == "NA" ? PairStatus.Untestable : PairStatus.Ok),
                $"{right.Genes}"
            );
        }
    }
}
