using System.Diagnostics;
using Spa3G.Shared.Statistics;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Manual;

[Category("Slow")]
internal sealed class WorkflowTests
{
    [Test]
    public void ItEndsWellWithoutASignalAndFollowsAChangedInput()
    {
        using var scratch = new ScratchFolder();
        var random = new SeededRandom(1);
        List<TsvRow> samples = Tsv.Read(TestPaths.Small("traits.tsv"));
        WriteTrait(_ => random.NextNormal());
        string options = $"bfile: {TestPaths.Small("small")}, genes: {TestPaths.Small("genes.txt")}";
        scratch.Write(
            "config.yaml",
            $$"""
            spa3g: {{Cli.Executable}}
            shares: 1
            discovery: { {{options}}, pheno: traits.tsv, screen: omnibus }
            replication: { second: { {{options}}, pheno: traits.tsv } }
            """
        );

        Assert.That(Snakemake().Error, Does.Contain("mem_mb=8000").And.Contain("runtime=240"));
        Assert.That(File.ReadAllLines(scratch["results/replication/second/replication.tsv"]), Has.Length.EqualTo(1));
        Assert.That(File.ReadAllLines(scratch["results/pooled/meta.tsv"]), Has.Length.EqualTo(1));
        Assert.That(Snakemake().Error, Does.Contain("Nothing to be done"));

        WriteTrait(row => row.Number("height"));
        Snakemake();

        Assert.That(
            Tsv.Read(scratch["results/replication/second/replication.tsv"]).Select(row => row.Genes),
            Is.Not.Empty.And.EqualTo(Tsv.Read(scratch["results/discovery/signals.tsv"]).Select(row => row.Genes))
        );

        void WriteTrait(Func<TsvRow, double> valueOf) =>
            scratch.Write(
                "traits.tsv",
                "IID\ty\n" + string.Concat(samples.Select(row => $"{row["IID"]}\t{valueOf(row)}\n"))
            );

        CliResult Snakemake()
        {
            ProcessStartInfo start = Cli.StartInfo(
                Prerequisite.Program("snakemake"),
                "--snakefile",
                Path.Combine(TestPaths.Repository, "workflow", "Snakefile"),
                "--configfile",
                "config.yaml",
                "--cores",
                "1"
            );
            start.WorkingDirectory = scratch.Root;
            return Cli.Run(start).Succeeded();
        }
    }
}
