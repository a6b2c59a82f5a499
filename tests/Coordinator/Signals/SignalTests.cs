using Spa3G.Coordinator.Tallies;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Signals;

[Category("Slow")]
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
[Parallelizable(ParallelScope.All)]
internal sealed class SignalTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    private List<TsvRow> Signals => Tsv.Read(_scratch["run/signals.tsv"]);

    public void Dispose() => _scratch.Dispose();

    // g0, g1 and g2 lie on one chromosome, and g3 and g4 on another. g1 is too weakly linked to share g0's locus.
    [Test]
    public void ARepeatJoinsItsSignalAndASecondSignalStays(
        [Values("omnibus", "robust", "interaction")] string screen,
        [Values] bool cases
    )
    {
        var random = new RandomStudy(1, 6000)
        {
            Place = i => new Variant($"v{i}", i < 3 ? "1" : "2", 10_000_000L * (i + 1), "A", "G"),
        };
        double[][] snps = [.. Enumerable.Range(0, 5).Select(_ => random.Snp(0.5))];
        snps[1] = [.. snps[0].Zip(snps[1], (own, other) => random.Random.NextDouble() < 0.38 ? own : other)];
        random.Genes.AddRange(snps.Select(snp => new[] { snp }));
        double[] trait = [.. random.Trait(0, 3, 0, 1.2).Zip(random.Trait(2, 4, 0, 0.6), (x, y) => x + y)];
        random.Traits.Add(cases ? Sibships.AsCases(trait, 0.5) : trait);
        var files = new StudyFiles(_scratch, random);

        string log = files.Scan("--screen", screen, "--alpha", "1e-3");

        Assert.That(Signals.Select(signal => signal.Genes), Is.EqualTo([("g0", "g3"), ("g2", "g4")]));
        Assert.That(
            Tsv.Read(_scratch["run/loci.tsv"]).Select(pair => (pair.Genes, pair["signal"])),
            Is.EquivalentTo([(("g0", "g3"), "1"), (("g1", "g3"), "1"), (("g2", "g4"), "2")])
        );
        Assert.That(log, Does.Contain("2 supported signals, seen in 3 gene pairs"));
        Assert.That((int)files.Summary["supported_signals"]!, Is.EqualTo(2));
    }

    [Test]
    public void WithManyTraitsEachSignalSaysWhetherItSurvivesTheirNumber()
    {
        RandomStudy random = StudyFiles.Apart(2, 500).WithGenes(2, GenotypeKind.Diploid, 1, 1);
        random.Traits.AddRange(Enumerable.Range(0, 40).Select(trait => random.Trait(0, 1, 0, 0.03 * trait)));

        string log = new StudyFiles(_scratch, random).Scan("--screen", "omnibus");

        Assert.That(
            Signals.Select(signal => signal["survives_traits"]),
            Is.EqualTo(Signals.Select(signal => signal.Number("p_adjusted") <= 0.05 / 40 ? "TRUE" : "FALSE"))
        );
        Assert.That(Signals.Select(signal => signal["survives_traits"]), Does.Contain("TRUE").And.Contain("FALSE"));
        Assert.That(log, Does.Contain("after a correction for the 40 traits"));
    }

    // A batch of controls has lost both SNPs' alleles. A true interaction in a rare disease leaves the controls alone.
    [Test]
    public void GenesThatAreDependentAmongTheControlsGetAWarning([Values] bool batch)
    {
        RandomStudy random = StudyFiles.Apart(3, 4000);
        double[] status = [.. Enumerable.Range(0, 4000).Select(i => 1.0 * (i % 2))];
        double[][] snps = [random.Snp(0.4), random.Snp(0.4)];
        for (int i = batch ? 0 : 1; i < 800; i += 2)
        {
            (snps[0][i], snps[1][i]) = batch ? (0, 0) : (snps[0][i], snps[0][i]);
        }

        random.Genes.AddRange(snps.Select(snp => new[] { snp }));
        random.Traits.Add(status);

        string log = new StudyFiles(_scratch, random).Scan("--screen", "omnibus");

        Assert.That(Signals.Single().Number("p_controls") < 1e-3, Is.EqualTo(batch));
        Assert.That(log.Contains("dependent among the controls: g0 x g1"), Is.EqualTo(batch));
    }

    [Test]
    public void SkippedPairsAreNamedAndNoOtherGenes()
    {
        string others = string.Concat(Enumerable.Range(0, 50).Select(gene => $"9 {gene + 1} {gene + 2} EMPTY{gene}\n"));
        string genes = _scratch.Write("genes.txt", File.ReadAllText(TestPaths.Small("genes.txt")) + others);
        string[] scan = ["scan", .. SmallScan.Inputs(genes), "--trait", "height", "--screen", "omnibus", "--pairs"];

        CliResult some = Cli.Run([
            .. scan,
            _scratch.Write("some.txt", "INTA INTB\nINTA EMPTY40\nMAIN NOWHERE\n"),
            "--out",
            _scratch["a"],
        ]);
        CliResult all = Cli.Run([.. scan, _scratch.Write("all.txt", "INTA EMPTY40\n"), "--out", _scratch["b"]]);

        Assert.That(
            some.Succeeded().Error,
            Does.Match("Warning: .*INTA x EMPTY40").And.Match("Warning: .*MAIN x NOWHERE")
        );
        Assert.That(
            (all.ExitCode, all.Error.Contains("EMPTY40"), all.Error.Contains("EMPTY1")),
            Is.EqualTo((2, true, false))
        );
    }

    [TestCase(16, 219, 300)]
    [TestCase(3, 2, 6)]
    [TestCase(20, 7, 100)]
    public void NoCellOfAMapSpansTwoChromosomes(int chromosomes, int genes, int wanted)
    {
        string[] names =
        [
            .. Enumerable
                .Range(0, chromosomes)
                .SelectMany(number => Enumerable.Repeat($"{number}", genes + number % 3)),
        ];

        var bins = new GenomeBins(names, wanted);

        Assert.That(bins.OfRank.Zip(names).Distinct().Count(), Is.EqualTo(bins.Starts.Length));
        Assert.That(bins.Starts.Length, Is.EqualTo(wanted).Within(chromosomes));
    }

    [Test]
    public void ThousandsOfScaffoldsShareCells() =>
        Assert.That(
            new GenomeBins([.. Enumerable.Range(0, 5000).Select(gene => $"{gene}")], 300).Starts,
            Has.Length.InRange(250, 350)
        );
}
