using System.Text.Json.Nodes;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Gathering;

[Category("Slow")]
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class OmnibusOutputTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Test]
    public void TheResultsLeadWithTheAdjustedPAndNameTheTestThatCarriedIt()
    {
        string log = SmallScan.Height(_scratch.Root, "--screen", "omnibus").Error;

        TsvRow locus = Tsv.Read(_scratch["loci.tsv"])[0];
        TsvRow right = Tsv.Read(TestPaths.Small("expected-omnibus-plain.tsv")).MinBy(row => row.Number("p_adjusted"))!;
        JsonNode summary = JsonNode.Parse(File.ReadAllText(_scratch["summary.json"]))!["traits"]![0]!;
        Assert.That(
            (locus.Genes, locus["snp1"], locus["snp2"]),
            Is.EqualTo((right.Genes, right["tag1"], right["tag2"]))
        );
        Assert.That(locus.Number("p_adjusted"), Is.EqualTo(right.Number("p_adjusted")).Within(0.01).Percent);
        Assert.That(
            locus["carried_by"],
            Is.EqualTo(right.Number("p_snps") <= right.Number("p_axes") ? "snps" : "axes")
        );
        Assert.That(summary["lead_genes"]!.ToJsonString(), Is.EqualTo("[\"MAIN\",\"TWIN\"]"));
        Assert.That((double)summary["genome_wide_p"]!, Is.EqualTo(0.5 * 0.05 / 36).Within(1e-12));
        Assert.That(log, Does.Match(@"gene1 +gene2 +p_adjusted +p_robust +verdict +carried by"));
        Assert.That(File.ReadAllText(_scratch["report.html"]), Does.Contain("Every pair was tested."));
    }

    [TestCase(1000, false, "must explain [\\d.]+% of the variance.*excludes almost nothing")]
    [TestCase(1000, true, "odds ratio of [\\d.]+ at allele frequencies of 0.3.*excludes almost nothing")]
    [TestCase(30, false, "no interaction of one SNP pair has 80% power.*excludes nothing")]
    [TestCase(20_000, false, "must explain 0.\\d+% of the variance that the covariates and the background leave\\.\n")]
    public void ANullScanSaysWhatItCouldHaveFound(int samples, bool disease, string sentence)
    {
        RandomStudy random = StudyFiles.Apart(1, samples).WithGenes(3, GenotypeKind.Diploid, 3, 3);
        random.Traits.Add([.. random.Noise().Select(value => disease ? Math.Sign(value - 1) : value)]);

        string log = new StudyFiles(_scratch, random).Scan("--screen", "omnibus", "--alpha", "1e-9");

        Assert.That(log, Does.Contain("No interaction is supported.").And.Match(sentence));
    }

    [Test]
    public void TheStatedEffectIsSupportedFourTimesInFive([Values] bool disease)
    {
        RandomStudy random = StudyFiles.Apart(4, disease ? 2000 : 500);
        random.Genes.AddRange([random.Snp(0.3)], [random.Snp(0.3)]);
        double[] product = [.. random.Genes[0][0].Zip(random.Genes[1][0], (a, b) => (a - 0.6) * (b - 0.6))];
        var stated = DetectableEffect.Of(new Trait("null", 0, Draw(0)), 3e-10, snpPairs: 1);
        double size = disease
            ? Math.Log(stated.OddsRatio)
            : Math.Sqrt(stated.Share / (1 - stated.Share) * product.Length / Vectors.SumOfSquares(product));
        random.Traits.AddRange(Enumerable.Range(0, 200).Select(_ => Draw(size)));

        var scan = InProcessScan.Of(random.Build(), new ScanSettings { Screen = ScreenKind.Omnibus, Alpha = 3e-10 });

        Assert.That(scan.Rows.Count(row => row.Verdict == Verdict.Supported) / 200.0, Is.EqualTo(0.8).Within(0.12));

        double[] Draw(double slope) => Array.ConvertAll(product, value => !disease
                    ? slope * value + random.Random.NextNormal()
                : random.Random.NextDouble() * (1 + Math.Exp(-slope * value)) < 1 ? 1
                : 0);
    }

    [Test]
    public void TheStatedEffectFallsWithTheSamplesAndExistsInALargeStudy(
        [Values(0, 1e-3, 0.3, 0.999)] double cases,
        [Values(1, 1e-3, 1e-12)] double threshold
    )
    {
        double[] sizes = [.. ((int[])[1000, 20_000, 1_000_000]).Select(Size)];

        Assert.That(sizes.SkipWhile(double.IsNaN), Is.Not.Empty.And.Ordered.Descending.And.All.Positive);

        double Size(int samples)
        {
            double[] values =
            [
                .. Enumerable
                    .Range(0, samples)
                    .Select(i =>
                        cases == 0 ? i
                        : i < cases * samples ? 1.0
                        : 0
                    ),
            ];
            var effect = DetectableEffect.Of(new Trait("t", 0, values), threshold, snpPairs: threshold == 1 ? 1 : 2000);
            return cases == 0 ? effect.Share : Math.Log(effect.OddsRatio);
        }
    }

    // Forty copies of a gene make Bonferroni about forty times too strict for its pairs.
    [Test]
    public void PermutationsScaleTheThresholdsAndTheVerdictsFollow()
    {
        RandomStudy random = StudyFiles.Apart(2, 400).WithGenes(2, GenotypeKind.Diploid, 1, 1);
        random.Genes.AddRange(Enumerable.Repeat(random.Genes[1], 39));
        random.Traits.Add(Weakly(random));
        var files = new StudyFiles(_scratch, random);
        string[] options = ["--screen", "omnibus", "--focus-genes", _scratch.Write("focus.txt", "g0\n")];
        files.Scan(options);
        Assert.That(files.Hits, Is.Empty);
        Directory.Delete(_scratch["run"], recursive: true);

        files.Scan([.. options, "--permutations", "999", "--keep-p", "1e-8"]);

        double threshold = (double)files.Summary["permutation_threshold"]!;
        Assert.That(threshold, Is.InRange(0.03, 0.08));
        Assert.That(files.Hits.Select(hit => hit["verdict"]), Has.Exactly(40).EqualTo("supported"));
        List<TsvRow> exported = Tsv.Parse(Cli.Run("export", _scratch["run"]).Succeeded().Output);
        Assert.That(exported, Has.Count.EqualTo(40));
        foreach (TsvRow row in files.Hits.Concat(exported))
        {
            Assert.That(row.Number("threshold"), Is.EqualTo(threshold).Within(1e-8));
            Assert.That(row.Number("p_adjusted"), Is.EqualTo(0.05 * row.Number("p_robust") / threshold).Within(1e-8));
        }
    }

    [Test]
    public void ScreenedPermutationsKeepTheLevelWhateverIsKept()
    {
        RandomStudy random = StudyFiles.Apart(3, 300).WithGenes(70, GenotypeKind.Diploid, 1, 1);
        random.Traits.Add(random.Trait(0, 1, main: 1.5, interaction: 0));
        var settings = new ScanSettings { Screen = ScreenKind.Omnibus, Permutations = 200 };

        var screened = InProcessScan.Of(random.Build(), settings with { KeepP = 1e-9 });
        var loose = InProcessScan.Of(random.Build(), settings with { KeepP = 1 });

        // The pairs are all but independent, so the thresholds hold as they are, with their leads.
        OmnibusPlan plan = screened.Plan.Traits[0].Omnibus!;
        double[] minima = screened.PermutationMinLogP(0);
        Assert.That(plan.Leads, Has.Length.EqualTo(2));
        Assert.That(minima, Is.EqualTo(loose.PermutationMinLogP(0)));
        Assert.That(minima.Count(logP => logP <= Math.Log(4 * plan.Thresholds[0])) / 200.0, Is.InRange(0.09, 0.26));
    }

    [Test]
    public void OnlyTheOmnibusScanTakesExhaustive() =>
        Assert.That(
            Cli.Run(["scan", .. SmallScan.Inputs(), "--exhaustive", "--out", _scratch["run"]]),
            Has.Property("ExitCode").EqualTo(2).And.Property("Error").Contains("--exhaustive needs --screen omnibus")
        );

    [Test]
    public void ASimulatedDiseaseHasItsPrevalenceAndItsOddsRatio()
    {
        string cohort = _scratch["cohort"];
        string[] design = ["--samples", "20000", "--gene-count", "4", "--snps-per-gene", "1", "--prevalence", "0.1"];
        Cli.Run(["simulate", .. design, "--model", "single-snp", "--coefficients", "0,0,0.6", "--out", cohort])
            .Succeeded();

        Cli.Run(
                "scan",
                "--bfile",
                cohort,
                "--genes",
                cohort + ".genes.txt",
                "--screen",
                "omnibus",
                "--out",
                _scratch["run"]
            )
            .Succeeded();

        TsvRow locus = Tsv.Read(_scratch["run/loci.tsv"])[0];
        string[] status = [.. Tsv.Read(cohort + ".traits.tsv").Select(row => row["trait"])];
        Assert.That(status.Distinct(), Is.EquivalentTo((string[])["1", "2"]));
        Assert.That(status.Count(code => code == "2"), Is.EqualTo(2000).Within(130));
        Assert.That(Math.Abs(locus.Number("effect")), Is.EqualTo(0.6).Within(3 * locus.Number("effect_se")));
    }

    [TestCase("--prevalence 1", "above 0 and below 1")]
    [TestCase("--prevalence 1e-9", "gave no cases")]
    [TestCase("--prevalence 0.1 --errors skewed", "cannot go with --prevalence")]
    public void ADiseaseThatCannotBeMadeIsRefused(string options, string cause) =>
        Assert.That(
            Cli.Run(["simulate", .. options.Split(' '), "--out", _scratch["cohort"]]),
            Has.Property("ExitCode").EqualTo(2).And.Property("Error").Contains(cause)
        );

    // Noise without any interaction, and then one of a chi-square near 7.
    private static double[] Weakly(RandomStudy random)
    {
        double[] first = [.. random.Genes[0][0].Select(dosage => dosage - random.Genes[0][0].Average())];
        double[] second = [.. random.Genes[1][0].Select(dosage => dosage - random.Genes[1][0].Average())];
        double[] product = [.. first.Zip(second, (a, b) => a * b)];
        double[] noise = random.Noise();
        double length = Math.Sqrt(Vectors.SumOfSquares(product));
        Vectors.AddScaled((2.65 - Vectors.Dot(product, noise) / length) / length, product, noise);
        return noise;
    }
}
