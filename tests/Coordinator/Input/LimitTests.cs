using System.Text;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using static Spa3G.Tests.Coordinator.Input.SmallCohort;

namespace Spa3G.Tests.Coordinator.Input;

internal sealed class LimitTests : InputTest
{
    [Test]
    public void AnEndlessLineIsRefusedInBoundedMemory()
    {
        byte[] member = Gzip(new string('x', 1 << 24));
        string bomb = WriteBytes("line.gz", [.. Enumerable.Repeat(member, 64).SelectMany(bytes => bytes)]);
        long before = GC.GetAllocatedBytesForCurrentThread();

        AssertRefused(Options with { Pheno = bomb }, "line.gz, line 1", "64 MiB");
        AssertRefused(WithoutGenotypes with { Vcfs = [bomb] }, "line.gz, line 1", "64 MiB");

        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(200 << 20));
    }

    [Test]
    public void TooManySamples() =>
        AssertRefused(
            WithVcf(Vcf(snps: []).TrimEnd() + new StringBuilder().Insert(0, "\ts", InputLimits.Samples)),
            "calls.vcf",
            "2,000,000 samples"
        );

    [Test]
    [Category("Slow")]
    public void TooManyGenes() =>
        AssertRefused(
            Options with
            {
                Genes = Folder.Write(
                    "g.txt",
                    Lines(Enumerable.Range(0, InputLimits.Genes + 1).Select(gene => $"g{gene} rs1"))
                ),
            },
            "g.txt",
            "1,000,000 genes"
        );

    [Test]
    public void AGeneMayHaveThousandsOfSnpsButNotMoreThanTheLimit()
    {
        SmallSnp[] snps =
        [
            .. Enumerable
                .Range(1, InputLimits.GeneSnps + 1)
                .Select(position => new SmallSnp("1", ".", position, [0, 1, 2, 1])),
        ];
        InputOptions options = WithVcf(Vcf(snps: snps, order: [0, 1, 2, 3])) with
        {
            Covar = null,
            Traits = ["height"],
            Genes = Folder.Write("g.txt", "1 1 2000 LONG\n1 1 5 SHORT\n1 1 900000 HUGE\n"),
        };

        AssertRefused(options, "'HUGE'", "100,000", "--max-gene-snps");
        Assert.That(Build(options with { MaxGeneSnps = 2000 }).SnpIds("LONG"), Has.Length.EqualTo(2000));
    }

    [Test]
    public void AVcfsTextIsNotHeldInMemory()
    {
        string records = Lines(
            Vcf(dosage => Spell(dosage, "0/0", "0/1", "1/1", "./.") + ":12,14:26:99:255,0,255", "GT:AD:DP:GQ:PL")
                .Split('\n')[2..^1]
        );
        InputOptions options = WithVcf(Vcf(snps: []) + new StringBuilder().Insert(0, records, 100));
        long before = GC.GetAllocatedBytesForCurrentThread();

        Build(options);

        Assert.That(
            GC.GetAllocatedBytesForCurrentThread() - before,
            Is.LessThan(new FileInfo(options.Vcfs[0]).Length / 4)
        );
    }
}
