using Spa3G.Coordinator.Input;
using Spa3G.Coordinator.Input.Bgen;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Tests.Coordinator.Input.Biobanks;

/// <summary>Damages pgen and BGEN files at random. Each result must be sound dosages or a clean refusal.</summary>
internal sealed class BiobankMutationTests : BiobankTest
{
    private static readonly int Rounds = int.TryParse(
        Environment.GetEnvironmentVariable("SPA3G_MUTATIONS"),
        out int rounds
    )
        ? rounds
        : 200;

    [TestCase("0.01", "--make-pgen", "out.pgen")]
    [TestCase("0.01 dosage-freq=0.03 phase-freq=0.5", "--make-pgen", "out.pgen")]
    [TestCase("0.01 dosage-freq=0.6", "--make-pgen", "out.pgen")]
    [TestCase("0.01", "--make-pgen", "out.pvar")]
    [TestCase("0.01", "--make-pgen vzs", "out.pvar.zst")]
    [TestCase("0.01", "--make-pgen", "out.psam")]
    [TestCase("0.01", "--export bgen-1.1", "out.bgen")]
    [TestCase("0.01 dosage-freq=0.1", "--export bgen-1.2 bits=8", "out.bgen")]
    [TestCase("0.01 dosage-freq=0.1", "--export bgen-1.3 bits=5", "out.bgen")]
    [TestCase("0.01", "--export bgen-1.2", "out.sample")]
    [Category("Slow")]
    public void AStudyOrACleanRefusal(string kind, string command, string name)
    {
        Plink2($"--dummy 70 24 {kind} scalar-pheno --seed 1 --out dummy");
        Plink2($"--pfile dummy {command} --out out");
        InputOptions options = DummyStudy() with { Pfiles = [Folder["out"]] };
        if (command.StartsWith("--export", StringComparison.Ordinal))
        {
            options = options with { Pfiles = [], Bgens = [Folder["out.bgen"]], SampleFiles = [Folder["out.sample"]] };
        }

        Damage(name, () =>
        {
            StudyBuilder.Build(options, new ImportSite(Folder["mutant.bin"], KeepsAllVariants: true));
            using var file = StudyFile.Open(Folder["mutant.bin"]);
            return [.. file.Study.Variants.Select((_, variant) => file.Study.Dosages(variant))];
        });
    }

    // A checksum stops most damage to compressed data before it reaches the probabilities.
    [Test]
    public void UncompressedProbabilitiesGiveDosagesOrACleanRefusal([Values(5, 8, 16, 32)] int bits)
    {
        long[] values = [.. Enumerable.Range(0, 34).Select(i => (long)(i % 16))];
        byte[] block = BgenWriter.Block([.. Enumerable.Repeat((byte)2, 17)], 2, false, bits, values);
        string path = WriteBytes("own.bgen", BgenWriter.File(17, 2, BgenCompression.None, block));

        Damage("own.bgen", () => ReadAll(Bgen(path)));
    }

    private static byte[] Mutate(byte[] whole, Random random)
    {
        // Headers decide the most, so they get more than their share.
        int at = random.Next(random.Next(4) == 0 ? 60 : whole.Length);
        int end = Math.Min(whole.Length, at + random.Next(1, 5));
        return random.Next(8) switch
        {
            0 => whole[..at],
            1 => [.. whole[..at], .. whole[end..]],
            2 => [.. whole[..end], .. whole[at..]],
            3 => [.. whole[..at], .. Enumerable.Repeat((byte)255, end - at), .. whole[end..]],
            4 => [.. whole[..at], .. new byte[end - at], .. whole[end..]],
            5 => [.. whole[..at], (byte)random.Next(256), .. whole[(at + 1)..]],
            _ => [.. whole[..at], (byte)(whole[at] ^ (1 << random.Next(8))), .. whole[(at + 1)..]],
        };
    }

    private void Damage(string name, Func<List<double[]>> read)
    {
        byte[] whole = File.ReadAllBytes(Folder[name]);
        Assert.That(read(), Is.Not.Empty);
        var random = new Random(whole.Length);
        int refused = 0;
        for (int round = 0; round < Rounds; round++)
        {
            WriteBytes(name, Mutate(whole, random));
            Task<List<double[]>> attempt = Task.Run(read);
            Assert.That(Task.WaitAny([attempt], TimeSpan.FromMinutes(1)), Is.Zero, $"round {round} hangs");
            if (attempt.Exception?.InnerException is InputException refusal)
            {
                Assert.That(refusal.Message, Does.Contain(Folder.Root), $"round {round}");
                refused++;
                continue;
            }

            Assert.That(attempt.Exception, Is.Null, $"round {round}");
            Assert.That(attempt.Result.SelectMany(row => row).Where(x => x is < 0 or > 2), Is.Empty, $"round {round}");
        }

        Assert.That(refused, Is.Positive, "the damage must reach the parser");
    }
}
