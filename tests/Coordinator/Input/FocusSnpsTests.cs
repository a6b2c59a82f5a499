using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Input;

[Parallelizable(ParallelScope.All)]
internal sealed class FocusSnpsTests
{
    // The gene ONE is the SNP one_1, so that SNP has ONE's results when it lies in no gene.
    [TestCase("one_1")]
    [TestCase("1:1000:G:A")]
    public void ASnpOutsideTheGenesIsPairedWithEach(string listed)
    {
        using var scratch = new ScratchFolder();
        string genes = scratch.Write(
            "genes.txt",
            string.Join(
                '\n',
                File.ReadLines(TestPaths.Small("genes.txt"))
                    .Where(line => !line.EndsWith("ONE", StringComparison.Ordinal))
            )
        );
        SmallScan.Height(scratch["all"], "--screen", "omnibus");

        string log = Cli.Run([
                "scan",
                .. SmallScan.Inputs(genes),
                "--trait",
                "height",
                "--screen",
                "omnibus",
                "--focus-snps",
                scratch.Write("snps.txt", $"{listed}\nrs404\n"),
                "--out",
                scratch["run"],
            ])
            .Succeeded()
            .Error;

        var expected = Rows(scratch["all"])
            .Where(row => row["gene1"] == "ONE")
            .ToDictionary(row => row["gene2"], row => row.Number("p_model"));
        List<TsvRow> rows = Rows(scratch["run"]);
        Assert.That(rows.Select(row => row.Genes), Is.EquivalentTo(expected.Keys.Select(gene => (gene, listed))));
        Assert.That(
            rows.Select(row => row.Number("p_model")),
            Is.EqualTo(rows.Select(row => expected[row["gene1"]])).Within(1e-4).Percent
        );
        Assert.That(log, Does.Contain("rs404"));
    }

    [Test]
    public void AListOfUnknownSnpsIsRefused()
    {
        using var scratch = new ScratchFolder();
        string list = scratch.Write("snps.txt", "rs404\n");

        CliResult result = Cli.Run([
            "scan",
            .. SmallScan.Inputs(),
            "--trait",
            "height",
            "--focus-snps",
            list,
            "--out",
            scratch["run"],
        ]);

        Assert.That(result.ExitCode, Is.EqualTo(2));
        Assert.That(result.Error, Does.Contain($"{list} names rs404"));
    }

    private static List<TsvRow> Rows(string folder) => Tsv.Parse(Cli.Run("export", folder).Succeeded().Output);
}
