using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Gathering;

/// <summary>A test that did not run never reads as a negative result. Genes g0 and g1 interact.</summary>
[Category("Slow")]
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class UntestedPairTests : IDisposable
{
    private const int Samples = 1200;

    private readonly ScratchFolder _scratch = new();
    private readonly RandomStudy _random = StudyFiles.Apart(1, Samples);

    public UntestedPairTests() =>
        _random.Genes.AddRange(Enumerable.Range(0, 9).Select(_ => new[] { _random.Snp(0.4) }));

    public void Dispose() => _scratch.Dispose();

    [Test]
    public void GenesOfSingletonsAreNamedAndTheOthersAreTested([Values("1", "0.01")] string keepP)
    {
        _random.Genes.AddRange(Singletons(first: 0), Singletons(first: 200));
        _random.Traits.Add(_random.Trait(0, 1, 0, 1));
        var files = new StudyFiles(_scratch, _random);

        string log = files.ScanRobustly("--memory", "400M", "--keep-p", keepP);

        Assert.That(log, Does.Match("Warning: Left without principal.*genes g9, g10.*singletons"));
        Assert.That(log, Does.Contain("19 of 55 pairs could not be tested"));
        Assert.That((int)files.Summary["untestable"]!, Is.EqualTo(19));
        Assert.That(files.Hits.Select(hit => (hit.Genes, hit["verdict"])), Is.EqualTo([(("g0", "g1"), "supported")]));
    }

    [Test]
    public void ACovariateThatRestatesTheDiagnosisIsNamed([Values("1", "0.01")] string keepP)
    {
        double[] cases = Cases();
        _random
            .WithCovariates(1)
            .Covariates.Add(new("score", [.. cases.Select(ill => ill + _random.Random.NextDouble() / 2)]));
        var files = new StudyFiles(_scratch, _random);

        string log = files.ScanRobustly("--keep-p", keepP);

        Assert.That(log, Does.Contain("separated by the covariate score, so no pair can be tested"));
        Assert.That(log, Does.Contain("No pair could be tested").And.Not.Contain("No interaction is supported"));
        Assert.That((int)files.Summary["untestable"]!, Is.EqualTo(36));
    }

    [Test]
    public void CovariatesThatSeparateOnlyTogetherAreNamedTogether()
    {
        double[] cases = Cases();
        double[] noise = _random.Noise(3);
        _random.Covariates.AddRange(
            new("a", noise),
            new("b", [.. noise.Zip(cases, (x, ill) => x + ill + _random.Random.NextDouble() / 2)])
        );

        Assert.That(new StudyFiles(_scratch, _random).ScanRobustly(), Does.Contain("the covariates a, b together"));
    }

    [Test]
    public void ABackgroundGeneThatSeparatesIsNamedByScanAndByPair()
    {
        _random.Traits.Add([.. _random.Genes[4][0].Select(dosage => dosage == 2 ? 1.0 : 0)]);
        var files = new StudyFiles(_scratch, _random);

        string log = files.ScanRobustly();
        CliResult pair = Cli.Run(["pair", .. files.Inputs, "g0", "g1", "--out", _scratch["pair"]]).Succeeded();

        Assert.That(new[] { log, pair.Error }, Is.All.Contain("separated by the background gene g4"));
        Assert.That((int)files.Summary["untestable"]!, Is.EqualTo(36));
        Assert.That(pair.Output, Does.Contain("could not be run").And.Not.Contain("The verdict is"));
    }

    [Test]
    public void WhereOnlySomeAreSeparatedTheRestStillShowTheInteraction()
    {
        double[] cases = Cases();
        double[] exposed = [.. Enumerable.Range(0, Samples).Select(i => i % 2.0)];
        _random.Traits[0] = [.. cases.Zip(exposed, Math.Min)];
        _random.Covariates.Add(new("exposed", exposed));
        var files = new StudyFiles(_scratch, _random);

        string log = files.ScanRobustly();

        Assert.That(log, Does.Contain("the covariate exposed: 0 cases and 600 controls are predicted perfectly"));
        Assert.That((int)files.Summary["untestable"]!, Is.Zero);
        Assert.That((files.Hits[0].Genes, files.Hits[0]["verdict"]), Is.EqualTo((("g0", "g1"), "supported")));
    }

    [Test]
    public void OrdinaryCovariatesAndATiedTraitGiveNoWarning()
    {
        Cases();
        _random.Traits.Add([.. _random.Trait(0, 1, 0, 2).Select(value => Math.Max(0, value))]);
        _random.WithCovariates(2);

        string log = new StudyFiles(_scratch, _random).ScanRobustly();

        Assert.That(log, Does.Not.Contain("Warning").And.Not.Contain("could not be tested"));
        Assert.That(log, Does.Match(@"1 trait is tied.*: t1 \(\d+%\)"));
    }

    private static double[][] Singletons(int first) =>
        [
            .. Enumerable
                .Range(first, 200)
                .Select(carrier => Enumerable.Range(0, Samples).Select(i => i == carrier ? 1.0 : 0).ToArray()),
        ];

    private double[] Cases()
    {
        _random.Traits.Add([.. _random.Trait(0, 1, 0, 2).Select(liability => liability > 0 ? 1.0 : 0)]);
        return _random.Traits[0];
    }
}
