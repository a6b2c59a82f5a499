using Spa3G.Shared.Runs;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Gathering;

/// <summary>Scans of related samples, as a user makes them.</summary>
[Category("Slow")]
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
[Parallelizable(ParallelScope.All)]
internal sealed class RelativesTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Test]
    public void PairAndTheEffectAgreeWithTheScan([Values] bool cases, [Values("matrix", "iterative")] string route)
    {
        RandomStudy random = Sibships.Of(3, samples: 1000, siblings: 4, snps: 60);
        double[] trait = [.. random.Trait(0, 1, 1.5, 1.6).Zip(random.Polygenic(), (x, y) => x + y)];
        random.Traits.Add(cases ? Sibships.AsCases(trait, 0.4) : trait);
        var files = new StudyFiles(_scratch, random);
        string[] model = ["--kinship", "auto", "--kinship-fit", route];

        string log = files.Scan(["--screen", "omnibus", .. model]);
        string text = Cli.Run(["pair", .. files.Inputs, .. model, "g0", "g1", "--out", _scratch["pair"]])
            .Succeeded()
            .Output;

        TsvRow hit = files.Hits.Single(row => row.Genes == ("g0", "g1"));
        TsvRow locus = Tsv.Read(_scratch["run/loci.tsv"]).Single(row => row.Genes == hit.Genes);
        TsvRow ofPair = Tsv.Read(_scratch["pair/omnibus.tsv"]).Single();
        string basis = (string)files.Summary["heritability_basis"]!;
        Assert.That(ofPair["p_model"], Is.EqualTo(hit["p_model"]));
        Assert.That((ofPair["effect"], ofPair["effect_se"]), Is.EqualTo((locus["effect"], locus["effect_se"])));
        Assert.That(
            Tsv.Read(_scratch["pair/snp_pairs.tsv"]).Single().Number("p_interaction"),
            Is.EqualTo(Tsv.Read(_scratch["pair/robust.tsv"]).Single().Number("p_model")).Within(0.01).Percent
        );
        Assert.That(basis, Does.Contain("taken out"));
        Assert.That(
            new[] { log, text },
            Has.All.Contain($"heritability {(double)files.Summary["heritability"]!:F3}, {basis}")
        );
        Assert.That(log.Contains("conjugate gradients, on 60 of the 60 SNPs"), Is.EqualTo(route == "iterative"));
        Assert.That(File.ReadAllText(_scratch["run/report.html"]).Contains("quasi-likelihood"), Is.EqualTo(cases));
    }

    [Test]
    public void TheVarianceRatioIsReportedAndPairFindsTheSame([Values] bool given)
    {
        RandomStudy random = Sibships.Of(4, samples: 800, siblings: 8, snps: 150);
        double[] trait = [.. random.Trait(0, 1, 0, 4).Zip(random.Polygenic(noise: 0), (x, y) => x + 3 * y)];
        random.Traits.Add(Sibships.AsCases(trait, 0.4));
        var files = new StudyFiles(_scratch, random);
        string[] model = ["--kinship", "auto", .. given ? ["--variance-ratio", "0.8"] : Array.Empty<string>()];

        string log = files.Scan(["--screen", "omnibus", .. model]);
        CliResult pair = Cli.Run(["pair", .. files.Inputs, .. model, "g0", "g1", "--out", _scratch["pair"]]);

        double ratio = (double)files.Summary["variance_ratio"]!;
        Assert.That(ratio, given ? Is.EqualTo(0.8) : Is.InRange(0.5, 0.95));
        Assert.That(
            new[] { log, pair.Succeeded().Output, File.ReadAllText(_scratch["run/report.html"]) },
            Has.All.Match($"ariance ratio (of )?{ratio:0.###}")
        );
        Assert.That(
            Tsv.Read(_scratch["pair/omnibus.tsv"]).Single()["p_model"],
            Is.EqualTo(files.Hits.Single(hit => hit.Genes == ("g0", "g1"))["p_model"])
        );
    }

    // Without kinship, dozens of the windows have a main effect.
    [Test]
    public void FewWindowsOfTheMiceHaveAMainEffectInTheMixedModel()
    {
        string Mice(string name) => TestPaths.PublicData("mice", name);
        string[] inputs = ["--bfile", Mice("mice"), "--genes", Mice("windows.setid"), "--pheno", Mice("traits.tsv")];
        string[] model =
        [
            "--trait",
            "BMI",
            "--covar",
            Mice("covariates.tsv"),
            "--covar-name",
            "Sex",
            "--kinship",
            "auto",
        ];

        Cli.Run(["scan", .. inputs, .. model, "--screen", "omnibus", "--out", _scratch.Root]).Succeeded();

        List<TsvRow> windows = Tsv.Read(_scratch["genes.tsv"]);
        Assert.That(windows.Count(window => window["main_effect"] == "TRUE"), Is.AtMost(15));
        Assert.That(windows.Count(window => window.Number("p_gene") < 0.5), Is.EqualTo(windows.Count / 2).Within(100));
    }

    // The polygenic residual is shrunk by about half here, and the effect must not be.
    [Test]
    public void AnEffectUnderKinshipIsInTheTraitsUnit()
    {
        RandomStudy random = Sibships.Of(5, samples: 1000, siblings: 2, snps: 1500);
        double[] product = [.. random.Genes[0][0].Zip(random.Genes[1][0], (x, y) => x * y)];
        random.Traits.Add([.. random.Polygenic().Zip(product, (x, y) => 10 * x + 12 * y)]);
        var files = new StudyFiles(_scratch, random);

        files.Scan("--screen", "omnibus", "--kinship", "auto", "--pairs", _scratch.Write("pairs.txt", "g0 g1\n"));

        TsvRow locus = Tsv.Read(_scratch["run/loci.tsv"]).Single();
        Assert.That((double)files.Summary["heritability"]!, Is.GreaterThan(0.3));
        Assert.That(locus.Number("effect_se"), Is.LessThan(1.2));
        Assert.That(locus.Number("effect"), Is.EqualTo(12).Within(2.5 * locus.Number("effect_se")));
    }

    [Test]
    public void AnIterativeFitIsRebuiltToTheSameBytesOnOtherThreadsAndMemory()
    {
        RandomStudy random = Sibships.Of(3, samples: 400, siblings: 4, snps: 40);
        random.Traits.AddRange(random.Polygenic(), Sibships.AsCases(random.Polygenic(), 0.3));
        var files = new StudyFiles(_scratch, random);
        string[] options = ["--screen", "robust", "--kinship", "auto", "--kinship-fit", "iterative"];
        files.Scan([.. options, "--threads", "1"]);
        File.Delete(_scratch["run/axes.bin"]);

        string log = files.Scan([.. options, "--threads", "3", "--memory", "900M"]);

        Assert.That(log, Does.Contain("is being rebuilt"));
        Assert.That(RunFolder.Open(_scratch["run"]).FindDamagedFile(), Is.Null);
    }

    [Test]
    public void PastTheMatrixsLimitOnlyAScanOnAxesGoesOn()
    {
        RandomStudy random = Sibships.Of(3, samples: 20_004, siblings: 4, snps: 12);
        random.Traits.Add(random.Polygenic());
        var files = new StudyFiles(_scratch, random);

        CliResult refused = Cli.Run(["scan", .. files.Inputs, "--kinship", "auto", "--out", _scratch["kernel"]]);
        string log = files.Scan("--screen", "omnibus", "--kinship", "auto", "--memory", "1G");
        CliResult pair = Cli.Run(["pair", .. files.Inputs, "--kinship", "auto", "g0", "g1", "--out", _scratch["pair"]]);

        Assert.That((refused.ExitCode, refused.Error.Contains("Use --screen omnibus")), Is.EqualTo((2, true)));
        Assert.That(new[] { log, pair.Succeeded().Error }, Has.All.Contain("20,004 samples by conjugate gradients"));
    }

    [Test]
    public void AVarianceAtItsLimitGetsAWarning([Values] bool cases)
    {
        RandomStudy lines = Sibships.Of(1, samples: 12, siblings: 1, snps: 2);
        RandomStudy random = Clones(lines, 240);
        random.Traits.Add(Cloned(cases ? Sibships.AsCases(lines.Noise(), 0.5) : lines.Noise(), 240));
        var files = new StudyFiles(_scratch, random);
        IEnumerable<string> rows = Enumerable
            .Range(0, 240)
            .Select(i =>
                $"s{i}\t" + string.Join('\t', Enumerable.Range(0, 240).Select(j => i % 12 == j % 12 ? 0.5 : 0))
            );
        string header = string.Join('\t', Enumerable.Range(0, 240).Select(i => $"s{i}").Prepend("IID"));

        string log = files.ScanRobustly(
            "--kinship",
            _scratch.Write("lines.tsv", string.Join('\n', rows.Prepend(header)))
        );

        Assert.That(log, Does.Contain("reached its upper limit for t0"));
    }

    [TestCase("--screen omnibus", "repeat the scan with --kinship auto")]
    [TestCase("--screen paper", "This scan cannot allow for relatedness")]
    [TestCase("--permutations 20", "This scan cannot allow for relatedness")]
    [TestCase("--screen omnibus --kinship auto --variance-ratio 1", "The test is conservative")]
    public void TheAdviceFitsTheScan(string options, string advice)
    {
        RandomStudy lines = Sibships.Of(9, samples: 250, siblings: 1, snps: 400);
        RandomStudy random = Clones(lines, 750);
        random.Traits.Add([.. Cloned(lines.Polygenic(noise: 0), 750).Zip(random.Noise(), (x, y) => x + y)]);

        string log = new StudyFiles(_scratch, random).Scan(options.Split(' '));

        Assert.That(log, Does.Contain(advice));
        Assert.That(
            log.Contains("repeat the scan with --kinship"),
            Is.EqualTo(advice.StartsWith("repeat", StringComparison.Ordinal))
        );
    }

    [Test]
    public void AKernelScansVerdictOfCasesIsTheLogisticOne()
    {
        string[] inputs =
        [
            .. SmallScan.Inputs(traits: TestPaths.Small("status.tsv")),
            "--covar",
            TestPaths.Small("covariates.tsv"),
        ];

        Cli.Run([
                "scan",
                .. inputs,
                "--kinship",
                "auto",
                "--screen",
                "interaction",
                "--alpha",
                "0.9",
                "--out",
                _scratch.Root,
            ])
            .Succeeded();

        List<TsvRow> hits = Tsv.Read(_scratch["hits.tsv"]);
        var expected = Tsv.Read(TestPaths.Small("expected-robust-status-kinship.tsv")).ToDictionary(row => row.Genes);
        Assert.That(
            hits.Select(hit => hit.Number("p_robust")),
            Is.Not.Empty.And.EqualTo(hits.Select(hit => expected[hit.Genes].Number("p_robust"))).Within(0.1).Percent
        );
    }

    // Identical members of each line.
    private static RandomStudy Clones(RandomStudy lines, int samples)
    {
        RandomStudy clones = StudyFiles.Apart(1, samples);
        clones.Genes.AddRange(lines.Genes.Select(gene => new[] { Cloned(gene[0], samples) }));
        return clones;
    }

    private static double[] Cloned(double[] values, int samples) =>
        [.. Enumerable.Range(0, samples).Select(i => values[i % values.Length])];
}
