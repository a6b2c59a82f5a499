using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Gathering;

/// <summary>Adjusting for SNPs. The first SNPs of g0 and g1 interact; g0 has no other.</summary>
[Category("Slow")]
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class ConditionTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();
    private readonly RandomStudy _random = StudyFiles.Apart(2, 300);

    public ConditionTests()
    {
        _random.Genes.Add([_random.Snp(0.4)]);
        _random.WithGenes(4, GenotypeKind.Gaps, 3, 3).WithCovariates(1);
        _random.Traits.Add([.. _random.Trait(0, 1, 0.5, 1.5).Zip(_random.Trait(2, 3, 1.5, 0), (a, b) => a + b / 2)]);
    }

    public void Dispose() => _scratch.Dispose();

    [Test]
    public void ACovariateThatIsASnpIsWarnedOf([Values("robust", "overall")] string screen, [Values] bool asCategories)
    {
        _random.Covariates.Add(new("lead", _random.Genes[0][0]));
        string[] categories = asCategories ? ["--covar-categorical", "lead"] : [];

        string log = new StudyFiles(_scratch, _random).Scan(["--screen", screen, .. categories]);

        Assert.That(log, Does.Match("Warning: A covariate is.*lead.* is v0 of g0.*--condition"));
    }

    // v0 is all of its gene, v5 a part of a background gene with missing calls, and v0 is named twice.
    [Test]
    public void ConditionedSnpsAreFixedEffectsThatStayInTheAxes([Values] bool cases)
    {
        _random.Traits[0] = cases ? [.. _random.Traits[0].Select(value => value > 0 ? 1.0 : 0)] : _random.Traits[0];
        var files = new StudyFiles(_scratch, _random);

        string log = files.ScanRobustly("--condition", "v0,V5", "--condition", "v0", "--follow-up-p", "1");

        var dense = new DenseRobust(
            _random.Traits[0],
            _random.Covariates,
            _random.Genes.Select(gene => DenseModel.Features(gene)),
            Filled(_random.Genes[0][0]),
            Filled(_random.Genes[2][1])
        );
        Assert.That(log, Does.Contain("adjusted for v0, v5").And.Not.Contain("Warning"));
        Assert.That(
            files.Summary["background_genes"]!.AsArray().GetValues<string>(),
            Is.EqualTo(dense.Background.Select(gene => $"g{gene}"))
        );
        Assert.That(files.Hits, Has.Count.EqualTo(10));
        Assert.That((files.Hits[0].Genes, files.Hits[0]["verdict"]), Is.EqualTo((("g0", "g1"), "supported")));
        foreach (TsvRow hit in files.Hits)
        {
            double[] logPs = dense.Test(hit["gene1"][1] - '0', hit["gene2"][1] - '0')[..4];
            double[] found = [.. "p_screen p_model p_robust p_rank".Split(' ').Select(hit.Number)];
            Assert.That(found, Is.EqualTo(logPs.Select(Math.Exp)).Within(0.01).Percent, $"{hit.Genes}");
        }
    }

    // Its dosage is a fixed effect of its own test anyway.
    [Test]
    public void TheOmnibusTestOfAConditionedSnpIsUnchanged()
    {
        var plain = new StudyFiles(_scratch, _random);
        plain.Scan("--screen", "omnibus");
        using var other = new ScratchFolder();
        var conditioned = new StudyFiles(other, _random);

        conditioned.Scan("--screen", "omnibus", "--condition", "v0");

        Assert.That((conditioned.Hits[0]["tag1"], conditioned.Hits[0]["verdict"]), Is.EqualTo(("v0", "supported")));
        Assert.That(
            conditioned.Hits[0].Number("p_snps"),
            Is.EqualTo(plain.Hits[0].Number("p_snps")).Within(0.01).Percent
        );
    }

    [Test]
    public void AKernelTestTakesThemAsCovariatesAndItsVerdictStillSeesThem()
    {
        var files = new StudyFiles(_scratch, _random);
        files.Scan("--screen", "interaction", "--condition", "v0");
        using var other = new ScratchFolder();
        _random.Covariates.Add(new("lead", _random.Genes[0][0]));
        var asCovariate = new StudyFiles(other, _random);

        string log = asCovariate.Scan("--screen", "interaction");

        Assert.That(files.Hits[0]["p_interaction"], Is.EqualTo(asCovariate.Hits[0]["p_interaction"]));
        Assert.That((files.Hits[0]["verdict"], asCovariate.Hits[0]["verdict"]), Is.EqualTo(("supported", "fragile")));
        Assert.That(log, Does.Contain("The robust test could not be run on 1 significant hit"));
    }

    [Test]
    public void ASnpNeedNotPassTheFiltersAndBindsTheRun()
    {
        var files = new StudyFiles(_scratch, _random);
        string[] extract = ["--extract", _scratch.Write("snps.txt", "v1\nv4\nv7\n")];
        files.ScanRobustly([.. extract, "--condition", "v0"]);

        CliResult again = Cli.Run([
            "scan",
            .. files.Inputs,
            "--screen",
            "robust",
            .. extract,
            "--out",
            _scratch["run"],
        ]);

        Assert.That(again, Has.Property("ExitCode").EqualTo(2).And.Property("Error").Contains("--condition was v0"));
    }

    [TestCase("rs404", "names rs404, which no variant of .*small.bed")]
    [TestCase("twice", "'twice' is the ID of two variants, at .* and at ")]
    public void AnUnknownOrAmbiguousIdIsRefused(string id, string message)
    {
        File.Copy(TestPaths.Small("small.bed"), _scratch["small.bed"]);
        File.Copy(TestPaths.Small("small.fam"), _scratch["small.fam"]);
        string[][] bim = [.. File.ReadLines(TestPaths.Small("small.bim")).Select(line => line.Split('\t', ' '))];
        bim[0][1] = "twice";
        bim[^1][1] = "twice";
        File.WriteAllLines(_scratch["small.bim"], bim.Select(fields => string.Join('\t', fields)));
        string[] inputs = ["--bfile", _scratch["small"], .. SmallScan.Inputs()[2..], "--trait", "height"];

        CliResult refused = Cli.Run(["scan", .. inputs, "--condition", id, "--out", _scratch["run"]]);

        Assert.That(refused, Has.Property("ExitCode").EqualTo(2).And.Property("Error").Matches(message));
    }

    private static double[] Filled(double[] snp) => [.. DenseModel.Features([snp]).Column(0)];
}
