using Spa3G.Coordinator.Input;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Traits;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Input.Traits;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class CasesAndControlsTests : IDisposable
{
    private static readonly List<TsvRow> Statuses = Tsv.Read(TestPaths.Small("status.tsv"));
    private static readonly double[] Outcome = [.. Statuses.Select(row => row.Number("status") - 1)];

    private readonly ScratchFolder _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [TestCase("1", "0")]
    [TestCase("2", "1")]
    [TestCase("TRUE", "FALSE")]
    [TestCase("case", "control")]
    [TestCase("arthritis", "Healthy")]
    [TestCase("Yes", "other")]
    public void AnySpellingGivesTheSameCasesAndSaysWhich(string ill, string well)
    {
        InputSummary summary = Build(Inputs(ill, well), out double[] values);

        int cases = (int)Outcome.Sum();
        Assert.That(new Trait("status", 0, values).CutInTwo(), Is.EqualTo(Outcome));
        Assert.That(
            summary.Lines,
            Has.Some.Contain($"status has {cases} cases ('{ill}') and {240 - cases} controls ('{well}')")
        );
        Assert.That(summary.Warnings, Is.Empty);
    }

    [Test]
    public void OfTwoUnknownWordsTheRarerIsTheCase([Values] bool swapped)
    {
        string?[] labels = swapped ? ["oak", "ash", "ASH", null] : ["ash", "oak", "OAK", null];

        Assert.That(labels.Select(CaseWords.Of(labels).ValueOf), Is.EqualTo([1, 0, 0, double.NaN]));
    }

    [Test]
    public void AFamMayHoldWords()
    {
        File.Copy(TestPaths.Small("small.bed"), _scratch["words.bed"]);
        File.Copy(TestPaths.Small("small.bim"), _scratch["words.bim"]);
        File.WriteAllLines(
            _scratch["words.fam"],
            Statuses.Select(row => $"{row["FID"]} {row["IID"]} 0 0 0 {(row["status"] == "2" ? "TRUE" : "FALSE")}")
        );

        Build(Inputs("1", "0") with { Bfiles = [_scratch["words"]], Pheno = null }, out double[] values);

        Assert.That(values, Is.EqualTo(Outcome));
    }

    [Test]
    public void TransformsAreRefusedWithTheReason()
    {
        InputOptions inputs = Inputs("2", "1");

        Assert.That(
            () => Build(inputs with { Transform = TraitTransform.InverseNormal }, out _),
            Throws.TypeOf<InputException>().With.Message.Contain("leave out --transform")
        );
    }

    [Test]
    public void NoCaseIsAnOutlier()
    {
        Build(Inputs("2", "1") with { OutlierIqr = 0.01 }, out double[] values);

        Assert.That(values, Has.Length.EqualTo(240));
    }

    [Test]
    public void TheKernelScansNameTheRobustOne()
    {
        InputOptions numbers = Inputs("2", "1") with { TwoValuedTraits = TwoValuedTraits.Numbers };
        Assert.That(Build(numbers, out _).Warnings, Has.Some.Match("Only two values.*--screen omnibus"));

        InputOptions words = Inputs("yes", "no") with { TwoValuedTraits = TwoValuedTraits.Numbers };
        Assert.That(
            () => Build(words, out _),
            Throws.TypeOf<InputException>().With.Message.Contain("--screen omnibus")
        );
    }

    private InputOptions Inputs(string ill, string well)
    {
        IEnumerable<string> lines = Statuses.Select(row => $"{row["IID"]}\t{(row["status"] == "2" ? ill : well)}");
        return new InputOptions
        {
            Bfiles = [TestPaths.Small("small")],
            Genes = TestPaths.Small("genes.txt"),
            Pheno = _scratch.Write("status.tsv", string.Join('\n', lines.Prepend("IID\tstatus"))),
            TwoValuedTraits = TwoValuedTraits.Cases,
        };
    }

    private InputSummary Build(InputOptions inputs, out double[] values)
    {
        InputSummary summary = StudyBuilder.Build(inputs, new ImportSite(_scratch["study"], KeepsAllVariants: false));
        using var file = StudyFile.Open(_scratch["study"]);
        values = file.Study.Traits.Single().Values;
        return summary;
    }
}
