using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Gathering;

/// <summary>A run whose batches interleave, with more traits than get figures or every gene's test.</summary>
internal sealed class ManyTraitsTests : IDisposable
{
    private const int Traits = 24;

    private readonly ScratchFolder _scratch = new();
    private readonly string[] _inputs;

    public ManyTraitsTests()
    {
        _inputs = SmallScan.Inputs(traits: SmallScan.WriteTraits(_scratch, Traits));
        Cli.Run(["scan", .. _inputs, "--all-traits", "--block-genes", "2", "--out", _scratch["run"]]).Succeeded();
    }

    public void Dispose() => _scratch.Dispose();

    [Test]
    public void TheExportIsOrderedByTraitAndGenes()
    {
        List<TsvRow> pairs = Tsv.Read(TestPaths.Small("expected-plain.tsv"));
        Assert.That(
            Tsv.Parse(Cli.Run("export", _scratch["run"]).Succeeded().Output)
                .Select(row => (row["trait"], row["n"], row.Genes)),
            Is.EqualTo(
                Enumerable
                    .Range(0, Traits)
                    .SelectMany(trait => pairs.Select(pair => ($"t{trait:D2}", $"{240 - (trait % 2)}", pair.Genes)))
            )
        );
    }

    [Test]
    public void ATraitHasTheResultsOfItsOwnScan()
    {
        Cli.Run(["scan", .. _inputs, "--trait", "t13", "--out", _scratch["alone"]]).Succeeded();
        Assert.That(
            Column("run/hits.tsv", "p_interaction"),
            Is.Not.Empty.And.EqualTo(Column("alone/hits.tsv", "p_interaction")).Within(1e-6).Percent
        );
        Assert.That(Column("run/loci.tsv", "hits").Sum(), Is.EqualTo(Column("alone/hits.tsv", "n").Length));
        Assert.That(
            Column("run/genes.tsv", "p_gene"),
            Is.EqualTo(Column("alone/genes.tsv", "p_gene", row => row["hits"] != "0")).Within(1e-6).Percent
        );
        Assert.That(Tsv.Read(_scratch["run/hits.tsv"]).Select(hit => hit["trait"]), Is.Ordered);

        double[] Column(string file, string name, Func<TsvRow, bool>? wanted = null) =>
            [
                .. Tsv.Read(_scratch[file])
                    .Where(row => row["trait"] == "t13" && wanted?.Invoke(row) != false)
                    .Select(row => row.Number(name))
                    .Order(),
            ];
    }

    [Test]
    public void ReportRepeatsGathersPageOrDrawsChosenTraits()
    {
        Cli.Run("report", _scratch["run"], "--html", _scratch["again.html"], "--threads", "3").Succeeded();
        Cli.Run("report", _scratch["run"], "--trait", "t05,t02").Succeeded();
        CliResult unknown = Cli.Run("report", _scratch["run"], "--trait", "weight");

        Assert.That(
            File.ReadAllText(_scratch["again.html"]),
            Is.EqualTo(File.ReadAllText(_scratch["run/report.html"]))
        );
        Assert.That(
            File.ReadAllText(_scratch["run/report-t02-t05.html"]),
            Does.Contain("\"t02\"").And.Contain("\"t05\"").And.Not.Contain("\"t03\"")
        );
        Assert.That(
            (
                unknown.ExitCode,
                unknown.Error.Contains("no trait 'weight'. Its traits are t00, t01", StringComparison.Ordinal)
            ),
            Is.EqualTo((2, true)),
            unknown.Error
        );
    }
}
