using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Scheduling;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
[Parallelizable(ParallelScope.All)]
internal sealed class InPlaceTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    private string Folder => _scratch["run"];

    public void Dispose() => _scratch.Dispose();

    [TestCase("--bfile", "--screen omnibus --maf 0.1 --kinship auto --kinship-fit iterative")]
    [TestCase("--pfile", "--screen omnibus --burden 0.1 --with-common")]
    [TestCase("--bgen", "--screen robust --geno 0.03")]
    [TestCase("--bgen", "--screen overall")]
    [Category("Slow")]
    public void TheResultsAreThoseOfACopyWithOrWithoutTasks(string format, string options)
    {
        string[] inputs = [.. Untidy(format), .. options.Split(' '), "--follow-up-p", "0.2"];
        string[] shared = [.. inputs, "--in-place", "--out", _scratch["shared"]];

        string ofCopy = Cli.Run(["scan", .. inputs, "--out", _scratch["copy"]]).Succeeded().Error;
        Cli.Run(["scan", .. inputs, "--in-place", "--out", Folder]).Succeeded();
        Array.ForEach(["1", "0"], task => Cli.Run(["plan", .. shared, "--task", task, "--tasks", "2"]).Succeeded());
        string ofShared = Cli.Run(["scan", .. shared]).Succeeded().Error;

        foreach (string table in (string[])["hits.tsv", "loci.tsv", "genes.tsv"])
        {
            string right = File.ReadAllText(_scratch[$"copy/{table}"]);
            Assert.That(File.ReadAllText(_scratch[$"run/{table}"]), Is.EqualTo(right), table);
            Assert.That(File.ReadAllText(_scratch[$"shared/{table}"]), Is.EqualTo(right), table);
        }

        Assert.That(Tsv.Read(_scratch["copy/hits.tsv"]), Has.Count.AtLeast(10));
        Assert.That(Counts(ofShared), Is.Not.Empty.And.EqualTo(Counts(ofCopy)));
        Assert.That(Bytes("run/study.bin"), Is.LessThan(Bytes("copy/study.bin")));
        Assert.That(Bytes("shared/study.bin"), Is.EqualTo(Bytes("run/study.bin")));

        static string[] Counts(string log) =>
            Array.FindAll(log.Split('\n'), line =>
                line.Contains("missing call", StringComparison.Ordinal)
                || line.Contains("left out", StringComparison.Ordinal)
            );
    }

    [Test]
    public void AMovedFileIsRefusedUntilThePlanIsToldWhereItIs()
    {
        string[] plan = Plan(CopyOfSmall("first"));
        Cli.Run(plan).Succeeded();
        Cli.Run("work", Folder, "--task", "0", "--tasks", "2").Succeeded();
        Directory.Move(_scratch["first"], _scratch["second"]);

        CliResult refused = Cli.Run("work", Folder);
        Cli.Run(Plan(_scratch["second/small"])).Succeeded();
        int kept = SampleScan.Shards(Folder).Length;
        Cli.Run("work", Folder, "--gather").Succeeded();

        Assert.That(
            refused,
            Has.Property("ExitCode")
                .EqualTo(2)
                .And.Property("Error")
                .Match("first/small.bed in place.*not there.*repeat the plan")
        );
        Assert.That(kept, Is.Positive);
        SampleScan.Small.AssertSameResults(Folder);
    }

    [Test]
    public void AChangedFileIsRefused([Values("work", "gather", "plan")] string command)
    {
        string prefix = CopyOfSmall("data");
        Cli.Run(Plan(prefix)).Succeeded();
        Flip($"{prefix}.bed", 1000);

        CliResult refused = Cli.Run(command == "plan" ? Plan(prefix) : [command, Folder]);

        Assert.That(refused, Has.Property("ExitCode").EqualTo(2).And.Property("Error").Match("small.bed.*has changed"));
    }

    // Its checksum takes only pieces of it, so its time and the variants' own checksums must tell.
    [Test]
    [Category("Slow")]
    public void AChangeAnywhereInALargeFileIsNoticed()
    {
        string prefix = _scratch["large"];
        Cli.Run("simulate", "--samples", "40000", "--gene-count", "2", "--snps-per-gene", "5", "--out", prefix)
            .Succeeded();
        string[] variants = File.ReadAllLines($"{prefix}.bim");
        const int Before = 20;
        const int After = 7000;
        byte[] calls = File.ReadAllBytes($"{prefix}.bed");
        File.WriteAllBytes(
            $"{prefix}.bed",
            [.. calls[..3], .. new byte[Before * 10_000], .. calls[3..], .. new byte[After * 10_000]]
        );
        File.WriteAllLines($"{prefix}.bim", [.. Padding(Before), .. variants, .. Padding(After)]);
        string[] plan =
        [
            "plan",
            "--bfile",
            prefix,
            "--genes",
            $"{prefix}.genes.txt",
            "--screen",
            "omnibus",
            "--in-place",
            "--out",
            Folder,
        ];
        Cli.Run(plan).Succeeded();
        DateTime planned = File.GetLastWriteTimeUtc($"{prefix}.bed");
        const int InAGene = (Before + 1) * 10_000;

        Flip($"{prefix}.bed", InAGene);
        string[] refusals = [Cli.Run("work", Folder).Error, Cli.Run(plan).Error];
        File.SetLastWriteTimeUtc($"{prefix}.bed", planned);
        CliResult read = Cli.Run("work", Folder);
        Flip($"{prefix}.bed", InAGene);
        Cli.Run(plan).Succeeded();

        Assert.That(refusals[0], Does.Contain("has been written to"));
        Assert.That(refusals[1], Does.Contain("genotypes differ"));
        Assert.That(read, Has.Property("ExitCode").EqualTo(2).And.Property("Error").Contains("genotypes have changed"));
        Cli.Run("work", Folder, "--gather").Succeeded();

        static IEnumerable<string> Padding(int count) =>
            Enumerable.Range(1, count).Select(place => $"22\t.\t0\t{place}\tA\tG");
    }

    [Test]
    public void AFormatThatCannotBeReadAtRandomSaysSo() =>
        Assert.That(
            Cli.Run(
                "scan",
                "--vcf",
                _scratch.Write("calls.vcf", ""),
                "--windows",
                "1Mb",
                "--in-place",
                "--out",
                Folder
            ),
            Has.Property("ExitCode").EqualTo(2).And.Property("Error").Contains("read at random")
        );

    [Test]
    public void ALargeCopyIsAdvisedAgainstBeforeItIsWritten()
    {
        string prefix = CopyOfSmall("data");
        using (FileStream bed = File.OpenWrite($"{prefix}.bed"))
        {
            bed.SetLength((2L << 30) + 1);
        }

        Assert.That(
            Cli.Run([.. Plan(prefix).Where(word => word != "--in-place")]).Error,
            Does.Contain("may take 2.0 GB. With --in-place")
        );
    }

    private static void Flip(string path, int place)
    {
        using FileStream file = File.Open(path, FileMode.Open);
        file.Position = place;
        int before = file.ReadByte();
        file.Position = place;
        file.WriteByte((byte)~before);
    }

    private long Bytes(string name) => new FileInfo(_scratch[name]).Length;

    private string[] Plan(string prefix) =>
        ["plan", "--bfile", prefix, .. SampleScan.SmallInputs()[2..], "--in-place", "--out", Folder];

    private string CopyOfSmall(string folder)
    {
        Directory.CreateDirectory(_scratch[folder]);
        Array.ForEach(["bed", "bim", "fam"], ending =>
            File.Copy(TestPaths.Small($"small.{ending}"), _scratch[$"{folder}/small.{ending}"])
        );
        return _scratch[$"{folder}/small"];
    }

    // Missing calls, dosages, overlapping genes, variants outside them, and two traits that lack different samples.
    private string[] Untidy(string format)
    {
        const int Samples = 901;
        string prefix = _scratch["source"];
        Plink2($"--dummy {Samples} 200 0.02 acgt dosage-freq=0.3 --seed 1");
        Plink2(
            format == "--bgen" ? "--export bgen-1.2 bits=8 ref-first id-paste=iid" : "--make-bed",
            "--pfile",
            prefix
        );
        var random = new Random(1);
        IEnumerable<string> members =
            from gene in Enumerable.Range(0, 20)
            from snp in Enumerable.Range(8 * gene, 10)
            select $"g{gene} snp{snp}";
        IEnumerable<string> traits = Enumerable
            .Range(0, Samples)
            .Select(sample => $"per{sample} {Value(sample % 7)} {Value(sample % 14 * (sample % 5))}");
        return
        [
            format,
            format == "--bgen" ? $"{prefix}.bgen" : prefix,
            "--genes",
            _scratch.Write("genes.setid", string.Join('\n', members)),
            "--pheno",
            _scratch.Write("traits.txt", string.Join('\n', traits.Prepend("IID a b"))),
            "--all-traits",
        ];

        string Value(int present) => present == 0 ? "NA" : $"{random.NextDouble():F4}";

        void Plink2(string options, params string[] more) =>
            Cli.Run(
                    Cli.StartInfo(
                        Prerequisite.Program("plink2"),
                        [.. options.Split(' '), .. more, "--threads", "1", "--memory", "1000", "--out", prefix]
                    )
                )
                .Succeeded();
    }
}
