using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Pgen;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;
using ZstdSharp;
using static Spa3G.Tests.Coordinator.Input.SmallCohort;

namespace Spa3G.Tests.Coordinator.Input.Biobanks;

internal sealed class PgenTests : BiobankTest
{
    [TestCase("--make-pgen", "out")]
    [TestCase("--make-pgen vzs", "out.pvar.zst")]
    [TestCase("--make-pgen pvar-cols=+cm,+qual,+filter psam-cols=parents,sid", "out.pgen")]
    public void PlinksFilesGiveTheExpectedResults(string arguments, string name)
    {
        RunPlink("plink2", arguments);

        Build(Pfile(Folder[name])).AssertExpectedResults();
    }

    [Test]
    public void APlink1FilesetByOtherNamesIsAPgen() => Build(RenamedBed()).AssertExpectedResults();

    [Test]
    public void APvarMayComeFromRWithQuotes()
    {
        RunPlink("plink2", "--make-pgen");
        string[] lines = File.ReadAllLines(Folder["out.pvar"]);
        Folder.Write("out.pvar", Lines(lines.Select(line => line.Split('\t').Select(field => $"\"{field}\"")), " "));

        Build(Pfile(Folder["out"])).AssertExpectedResults();
    }

    [TestCase(255, 300, "0.01 dosage-freq=0.02 phase-freq=0.5")]
    [TestCase(256, 300, "0,0.01,0.999 dosage-freq=0.02")]
    [TestCase(257, 300, "0 dosage-freq=1 phase-freq=1")]
    [TestCase(1001, 300, "0,0.02,0.999 dosage-freq=0.5 phase-freq=0.3")]
    [TestCase(65_536, 12, "0.01 dosage-freq=0.01")]
    [TestCase(9, 66_000, "0.01 dosage-freq=0.01")]
    [Category("Slow")]
    public void DosagesAndPhasesGivePlinksExport(int samples, int variants, string kind)
    {
        Plink2($"--dummy {samples} {variants} {kind} --seed 1 --out dummy");

        AssertSame(ReadAll(Pfile(Folder["dummy"])), Exported(Folder["dummy"]));
    }

    [Test]
    public void EveryWayToStoreCallsIsRead()
    {
        double[] common = Snps[0].Dosages;
        double[][] patterns =
        [
            common,
            common,
            [.. common.Select(dosage => 2 - dosage)],
            [.. common.Select((_, i) => i % 2 + 1.0)],
            .. new[] { 0, 2, double.NaN }.Select(usual => common.Select((_, i) => i == 5 ? 1 : usual).ToArray()),
        ];
        SmallSnp[] snps = [.. patterns.Select((dosages, i) => new SmallSnp("1", $"v{i}", i + 1, [.. dosages]))];
        snps[1].Dosages[7] = double.NaN;
        Plink2("--make-pgen --out out", "--vcf", Folder.Write("calls.vcf", Vcf(snps: snps)));
        using var index = new PgenIndex(
            Folder["out.pgen"],
            Psam.Read(Folder["out.psam"], new InputOptions(), new InputLog()).Samples.Ids.Count,
            "out.psam"
        );

        Assert.That(
            snps.Select((_, i) => index[i].Type.Calls),
            Is.EquivalentTo(Enum.GetValues<CallStorage>().Except([CallStorage.MostlyOne]))
        );
        AssertSame(ReadAll(Pfile(Folder["out"])), [.. snps.Select(snp => snp.Dosages)]);
        AssertSame(ReadAll(Pfile(Folder["out"]), i => i == 2), [snps[2].Dosages]);
    }

    [TestCase(2)]
    [TestCase(3)]
    [TestCase(4)]
    public void FixedWidthRecordsAreRead(byte mode)
    {
        byte[] dosages = [0, 0x10, 0, 0x40, 0xff, 0xff];
        byte[] phases = [0, 0, 0, 0, 0, 0x80];
        byte[] record = [0b11_01_00, .. mode > 2 ? dosages : [], .. mode > 3 ? phases : []];
        WriteBytes("own.pgen", [0x6c, 0x1b, mode, 2, 0, 0, 0, 3, 0, 0, 0, 0xc0, 1, .. record, .. record]);
        Folder.Write("own.psam", "#IID\na\nb\nc\n");
        Folder.Write("own.pvar", "1 x 1 A G\n1 y 2 A G\n");
        double[] expected = [mode > 2 ? 0.25 : 0, 1, double.NaN];

        AssertSame(ReadAll(Pfile(Folder["own"])), [expected, expected]);
    }

    [Test]
    public void TheIndexMayBeAFileOfItsOwn()
    {
        RunPlink("plink2", "--make-pgen");
        byte[] whole = File.ReadAllBytes(Folder["out.pgen"]);
        int first = BitConverter.ToInt32(whole, 12);
        WriteBytes("out.pgen", [0x6c, 0x1b, 0x20, .. whole[first..]]);
        WriteBytes("out.pgen.pgi", [0x6c, 0x1b, 0x30, .. whole[3..12], 3, 0, 0, 0, 0, 0, 0, 0, .. whole[20..first]]);

        Build(Pfile(Folder["out"])).AssertExpectedResults();
    }

    [Test]
    public void TraitsComeFromThePsamWhereZeroIsMissingOnlyAmongCodes()
    {
        InputOptions options = RenamedBed() with { Pheno = null, Covar = null, Traits = [], AllTraits = true };
        IEnumerable<string> rows = Samples.Select((id, i) => $"{id}\t{1 + i % 2}\t{i % 3}\t{i % 5}");
        Folder.Write("own.psam", "#IID\tSEX\tstatus\tcount\n" + Lines(rows));

        Study study = Build(options);

        Assert.That(
            study.Traits.Select(trait => (trait.Name, trait.Values.Length)),
            Is.EqualTo([("status", 160), ("count", 240)])
        );
    }

    [Test]
    public void FilesThatDoNotBelongTogetherAreRefused()
    {
        RunPlink("plink2", "--make-pgen");
        string[] sites = File.ReadAllLines(Folder["out.pvar"]);
        File.WriteAllLines(Folder["out.pvar"], sites[..^1]);
        AssertRefused(Pfile(Folder["out"]), "out.pgen has", $"out.pvar lists {Snps.Length - 1}");
        File.WriteAllLines(Folder["out.pvar"], [.. sites, sites[^1]]);
        AssertRefused(Pfile(Folder["out"]), "out.pgen has", "out.pvar lists more");
        File.WriteAllLines(Folder["out.psam"], File.ReadAllLines(Folder["out.psam"])[..^1]);
        AssertRefused(Pfile(Folder["out"]), "240 samples", "out.psam lists 239");
    }

    [TestCase('\n', "lines without a variant")]
    [TestCase('A', "bytes in a line")]
    public void ACompressedPvarWithoutEndIsRefused(char filling, string cause)
    {
        InputOptions options = RenamedBed();
        File.Delete(Folder["own.pvar"]);
        using var compressor = new Compressor();
        byte[] frame = compressor.Wrap([.. Enumerable.Repeat((byte)filling, 1 << 22)]).ToArray();
        WriteBytes("own.pvar.zst", [.. Enumerable.Repeat(frame, 5000).SelectMany(bytes => bytes)]);

        AssertRefused(options, "own.pvar.zst", cause);
    }

    [Test]
    public void AFalseNumberOfVariantsIsRefused()
    {
        RunPlink("plink2", "--make-pgen");
        byte[] whole = File.ReadAllBytes(Folder["out.pgen"]);
        WriteBytes("out.pgen", [.. whole[..3], 0xff, 0xff, 0xff, 0xff, .. whole[7..]]);

        AssertRefused(Pfile(Folder["out"]), "out.pgen, byte", "the file ends");
    }

    private InputOptions RenamedBed()
    {
        WriteBytes("own.pgen", File.ReadAllBytes(TestPaths.Small("gaps.bed")));
        WriteBytes("own.pvar", File.ReadAllBytes(TestPaths.Small("gaps.bim")));
        WriteBytes("own.psam", File.ReadAllBytes(TestPaths.Small("gaps.fam")));
        return Pfile(Folder["own"]);
    }
}
