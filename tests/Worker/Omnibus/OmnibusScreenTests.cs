using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;
using Spa3G.Worker.ComponentScan;
using Spa3G.Worker.Omnibus;

namespace Spa3G.Tests.Worker.Omnibus;

/// <summary>The first pass: what it keeps, what it discards, and the ways in which a simpler one would fail.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class OmnibusScreenTests
{
    // Enough for a first pass.
    private const int Genes = 46;
    private const int Pairs = Genes * (Genes - 1) / 2;

    private static readonly ScanSettings AtAGenomesThreshold = new()
    {
        Screen = ScreenKind.Omnibus,
        Alpha = 3e-10 * Pairs,
    };

    [Test]
    public void RowsDoNotDependOnBlocksWidthsOrMemory(
        [ValueSource(typeof(BackEnds), nameof(BackEnds.Widths))] SimdWidth width
    )
    {
        RandomStudy random = StudyFiles.Apart(1, 2100).WithGenes(130, GenotypeKind.Gaps, 1, 24).WithCovariates(1);
        random.Traits.AddRange(
            random.Trait(3, 90, 0.5, 0.4),
            [.. random.Trait(0, 1, 0, 0.5).Select(value => value > 1.5 ? 1.0 : 0)]
        );
        var settings = new ScanSettings { Screen = ScreenKind.Omnibus, KeepP = 1e-3 };

        var whole = InProcessScan.Of(random.Build(), settings with { BlockGenes = 130 });
        var cut = InProcessScan.Of(
            random.Build(),
            settings with
            {
                BlockGenes = 37,
            },
            screenWidth: width,
            mostColumnBytes: 60_000
        );

        Assert.That(cut.Rows, Has.Length.GreaterThan(8).And.EqualTo(whole.Rows));
        Assert.That(cut.ExactTests, Is.EqualTo(whole.ExactTests).And.LessThan(2 * 8385 / 20));
    }

    [TestCase(GenotypeKind.Diploid, KernelKind.AlleleMatching)]
    [TestCase(GenotypeKind.Dosages, KernelKind.AlleleMatching)]
    [TestCase(GenotypeKind.Gaps, KernelKind.Ibs)]
    [TestCase(GenotypeKind.Haploid, KernelKind.Ibs)]
    public void ItKeepsTheHitsOfAnExhaustiveScanAndTestsFewOthers(GenotypeKind kind, KernelKind kernel)
    {
        RandomStudy random = StudyFiles.Apart(2, 3000).WithGenes(Genes, kind, 1, 8);
        int[] analysed = [.. Enumerable.Range(0, 3000).Where(sample => sample % 7 != 0)];

        // A covariate that explains much of a causal SNP must come out of its tag.
        double[] covariate =
        [
            .. random.Genes[0][0].Zip(random.Noise(0.7), (dosage, noise) => 9 + noise + (dosage >= 0 ? dosage : 1)),
        ];
        random.Covariates.Add(new("near", [.. analysed.Select(sample => covariate[sample])]));
        for (int gene = 0; gene < 12; gene += 2)
        {
            double[] trait = random.Trait(gene, gene + 1, 0, kind == GenotypeKind.Haploid ? 0.4 : 0.75);
            random.Traits.Add([
                .. analysed.Select(sample => trait[sample] + 0.3 * Math.Exp(random.Random.NextNormal())),
            ]);
        }

        GenePair[] planted = [.. Enumerable.Range(0, 6).Select(pair => new GenePair(2 * pair, 2 * pair + 1))];
        var scan = InProcessScan.Of(random.Build(kernel: kernel, analysed: analysed), AtAGenomesThreshold);
        var tested = InProcessScan.Of(
            random.Build(kernel: kernel, analysed: analysed, pairs: planted),
            Exhaustive(planted.Length)
        );

        Assert.That(Supported(tested), Has.Length.AtLeast(4));
        Assert.That(Supported(scan), Is.EqualTo(Supported(tested)));
        Assert.That(scan.ExactTests, Is.LessThan(20));
    }

    // The cases alone would show the correlation that ancestry gives every two genes.
    [Test]
    public void InAStructuredCohortARareDiseasePassesFewPairsAndKeepsATrueOne()
    {
        const int samples = 16_000;
        RandomStudy random = StudyFiles.Apart(3, samples);
        random.Genes.AddRange(Enumerable.Range(0, Genes).Select(_ => new[] { ByAncestry(random, 0.2, 0.55) }));
        random.Traits.Add(Disease(random, _ => -3.6, -0.9));

        var scan = InProcessScan.Of(random.Build(), AtAGenomesThreshold);

        Assert.That(
            scan.Rows.Where(row => row.Verdict == Verdict.Supported).Select(row => row.Genes),
            Does.Contain(new GenePair(0, 1))
        );
        Assert.That(scan.ExactTests, Is.LessThan(10));
    }

    [Test]
    public void TheWeightsOfARareDiseaseSumToZeroOverFewSamples()
    {
        RandomStudy random = new RandomStudy(1, 40_000).WithGenes(2, GenotypeKind.Diploid, 1, 1);
        random.Traits.AddRange(
            [.. Enumerable.Range(0, 40_000).Select(sample => sample < 800 ? 1.0 : 0)],
            random.Noise()
        );
        Study study = random.Build();
        var models = TraitModels.OnDemand(study, _ => null, threads: 1);

        var cases = ScreenSamples.Of(study, study.Traits[0], models.Trait(0).Fit.Response);
        var normal = ScreenSamples.Of(study, study.Traits[1], models.Trait(1).Fit.Response);

        Assert.That(cases.Chosen, Has.Length.InRange(4 * 800, 5 * 800).And.SupersetOf(Enumerable.Range(0, 800)));
        Assert.That(cases.Weights.Sum() / cases.Weights.Max(), Is.Zero.Within(1e-6));
        Assert.That(
            cases.Chosen[800..].Average(),
            Is.EqualTo(20_400).Within(1000),
            "controls come from the whole file"
        );
        Assert.That(normal.Chosen.Length / 40_000.0, Is.EqualTo(1.0 / 3).Within(0.02));
    }

    [Test]
    public void GenesThatVaryOnlyInALowRiskAncestryAreKept()
    {
        const int samples = 60_000;
        RandomStudy random = StudyFiles.Apart(4, samples);
        random.Genes.AddRange([ByAncestry(random, 0.5, 0)], [ByAncestry(random, 0.5, 0)]);
        random.WithGenes(Genes - 2, GenotypeKind.Diploid, 1, 1);
        random.Covariates.Add(new("ancestry", [.. Enumerable.Range(0, samples).Select(sample => sample % 2.0)]));
        double[] first = random.Genes[0][0];
        double[] second = random.Genes[1][0];
        random.Traits.Add(
            Disease(random, sample => sample % 2 == 0 ? -5.5 + 1.4 * (first[sample] - 1) * (second[sample] - 1) : 0, 0)
        );

        PairRow row = InProcessScan.Of(random.Build(), AtAGenomesThreshold).Rows.Single();

        Assert.That((row.Genes, row.Verdict), Is.EqualTo((new GenePair(0, 1), Verdict.Supported)));
        Assert.That(row.LogPRobust, Is.GreaterThan(Math.Log(1e-25)), "so weak that an unscaled score would miss it");
    }

    [Test]
    public void AFewCarriersOfARareAlleleAreEnough([Values(0, 1)] int rareGene)
    {
        const int samples = 20_000;
        RandomStudy random = StudyFiles.Apart(5, samples).WithGenes(Genes, GenotypeKind.Haploid, 1, 1);
        random.Genes[rareGene] =
        [
            [.. Enumerable.Range(0, samples).Select(sample => sample % 300 == 0 ? 1.0 : 0)],
        ];
        random.Genes[1 - rareGene] =
        [
            [.. Enumerable.Range(0, samples).Select(_ => 2.0 * random.Random.Next(2))],
        ];
        random.Traits.Add(random.Trait(0, 1, 0, 1.6));

        PairRow row = InProcessScan.Of(random.Build(), AtAGenomesThreshold).Rows.Single();

        Assert.That((row.Genes, row.Verdict), Is.EqualTo((new GenePair(0, 1), Verdict.Supported)));
    }

    // Log odds that add can nearly give "both genes or nothing", so the residual shows little.
    [Test]
    public void TwoLeadsAreTestedHoweverLittleTheyLeave()
    {
        RandomStudy random = StudyFiles.Apart(6, 1500).WithGenes(Genes, GenotypeKind.Diploid, 1, 1);
        random.Genes[0] =
        [
            [.. random.Snp(0.3).Select(dosage => dosage > 0 ? 2.0 : 0)],
        ];
        random.Genes[1] =
        [
            [.. random.Snp(0.3).Select(dosage => dosage > 0 ? 2.0 : 0)],
        ];
        random.Traits.Add(
            Disease(random, sample => random.Genes[0][0][sample] * random.Genes[1][0][sample] > 0 ? 2 : -5, 0)
        );

        PairRow row = InProcessScan
            .Of(random.Build(), AtAGenomesThreshold with { Alpha = 0.05, KeepP = 0 })
            .Rows.Single(row => row.Leads == 2);

        Assert.That(row.Verdict, Is.EqualTo(Verdict.Supported));
        Assert.That(row.Threshold, Is.GreaterThan(0.0125));
    }

    [Test]
    public void TwoLeadsOfADiseaseAreTestedEvenWithoutASignOfInteraction()
    {
        RandomStudy random = StudyFiles.Apart(6, 1500).WithGenes(Genes, GenotypeKind.Diploid, 1, 1);
        random.Traits.Add(
            Disease(random, sample => 1.5 * (random.Genes[0][0][sample] - random.Genes[1][0][sample]), 0)
        );

        var scan = InProcessScan.Of(random.Build(), AtAGenomesThreshold with { Alpha = 1e-4 });

        Assert.That(scan.Plan.Traits[0].Omnibus!.Leads, Is.EqualTo((int[])[0, 1]));
        Assert.That((scan.ExactTests, scan.Rows.Length), Is.EqualTo((1, 0)));
    }

    [TestCase(2e-6, true)]
    [TestCase(5e-7, false)]
    public void PairsOfLeadsSkipTheFirstPassWhileTheirThresholdIsLoose(double threshold, bool skipped)
    {
        var plan = new TraitPlan(1_000_000, 1e-5, 1e-9, 0, null)
        {
            Omnibus = new([], [1e-9, 1e-8, threshold], true, 1, 1e-5, 1),
        };

        Assert.That(PassLimits.Of(plan, leads: 2, isTied: true) is null, Is.EqualTo(skipped));
        Assert.That(PassLimits.Of(plan, leads: 2, isTied: false)?.SkipsProduct, Is.EqualTo(skipped));
        Assert.That(PassLimits.Of(plan, leads: 1, isTied: true), Is.EqualTo((1e-5, false)));
    }

    // The limit that the manual states.
    [Test]
    public void ATagOutsideTheAxesIsFoundOnlyByAnExhaustiveScan()
    {
        RandomStudy random = StudyFiles.Apart(7, 2000).WithGenes(Genes, GenotypeKind.Diploid, 1, 1);
        random.Genes[0] = [random.Snp(0.3), .. Enumerable.Repeat(random.Snp(0.4), 20)];
        random.Traits.Add(random.Trait(0, 1, 0, 0.8));

        var screened = InProcessScan.Of(random.Build(), AtAGenomesThreshold);
        var tested = InProcessScan.Of(random.Build(), Exhaustive(Pairs));

        Assert.That(Supported(screened), Is.Empty);
        Assert.That(Supported(tested).Select(hit => hit.Genes), Is.EqualTo((GenePair[])[new(0, 1)]));
        Assert.That(tested.ExactTests, Is.EqualTo(Pairs));
    }

    private static ScanSettings Exhaustive(int pairs) =>
        AtAGenomesThreshold with
        {
            Alpha = 3e-10 * pairs,
            Exhaustive = true,
        };

    private static (int Trait, GenePair Genes, double LogP)[] Supported(InProcessScan scan) =>
        [
            .. scan
                .Rows.Where(row => row.Verdict == Verdict.Supported)
                .Select(row => (row.Trait, row.Genes, row.LogPRobust)),
        ];

    // The even samples have one ancestry, and the odd ones another.
    private static double[] ByAncestry(RandomStudy random, double even, double odd) =>
        [
            .. random
                .Snp(even)
                .Zip(random.Snp(odd))
                .Select((dosages, sample) => sample % 2 == 0 ? dosages.First : dosages.Second),
        ];

    // The first two genes interact.
    private static double[] Disease(RandomStudy random, Func<int, double> logOdds, double interaction)
    {
        double[] first = random.Genes[0][0];
        double[] second = random.Genes[1][0];
        (double firstMean, double secondMean) = (first.Average(), second.Average());
        return [.. first.Select((_, sample) => random.Random.NextDouble() < Risk(sample) ? 1.0 : 0)];

        double Risk(int sample) =>
            1
            / (
                1
                + Math.Exp(-logOdds(sample) - interaction * (first[sample] - firstMean) * (second[sample] - secondMean))
            );
    }
}
