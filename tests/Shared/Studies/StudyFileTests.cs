using Spa3G.Coordinator.Input;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Coordinator.Input;

namespace Spa3G.Tests.Shared.Studies;

internal sealed class StudyFileTests : InputTest
{
    [Test]
    public void TheFileIsPrivateCompactAndTheSameEachTime()
    {
        Study study = Build(SmallCohort.Options with { Kernel = KernelKind.Ibs, Weighting = SnpWeighting.Beta });
        Build(SmallCohort.Options with { Kernel = KernelKind.Ibs, Weighting = SnpWeighting.Beta });

        Assert.That(File.ReadAllBytes(Folder["study0.bin"]), Is.EqualTo(File.ReadAllBytes(Folder["study1.bin"])));
        Assert.That((study.Kernel, study.Weighting), Is.EqualTo((KernelKind.Ibs, SnpWeighting.Beta)));
        Assert.That(study.Genotypes.HardCalls(0).Length, Is.EqualTo((study.SampleIds.Count + 3) / 4));
        if (!OperatingSystem.IsWindows())
        {
            Assert.That(
                File.GetUnixFileMode(Folder["study0.bin"]),
                Is.EqualTo(UnixFileMode.UserRead | UnixFileMode.UserWrite)
            );
        }
    }

    [Test]
    public void AnyTruncationOrAlteredByteIsRefused()
    {
        StudyBuilder.Build(SmallCohort.Options, new ImportSite(Folder["study.bin"], KeepsAllVariants: false));
        byte[] whole = File.ReadAllBytes(Folder["study.bin"]);
        var random = new Random(1);
        foreach (
            int at in Enumerable
                .Range(0, 14)
                .Concat(Enumerable.Range(whole.Length - 17, 17))
                .Concat(Enumerable.Range(0, 50).Select(_ => random.Next(whole.Length)))
        )
        {
            Assert.Throws<InputException>(() => StudyFile.Open(WriteBytes("cut.bin", whole[..at])));
            Assert.Throws<InputException>(() =>
                StudyFile.Open(WriteBytes("altered.bin", [.. whole[..at], (byte)(whole[at] ^ 4), .. whole[(at + 1)..]]))
            );
        }
    }

    [Test]
    public void GenotypesInMemoryUsePlinksLayout()
    {
        var genotypes = new InMemoryGenotypes([
            [2, double.NaN, 1, 0, 1],
            [0, 0.5, 1, 1, 1],
        ]);

        Assert.That(genotypes.HardCalls(0).ToArray(), Is.EqualTo((byte[])[0b11_10_01_00, 0b10]));
        Assert.That(genotypes.HardCalls(1).IsEmpty);
    }

    [Test]
    public void AStudyWithoutTraitsHasEverySample()
    {
        StudyBuilder.BuildGenotypesOnly(SmallCohort.Options with { Pheno = null }, Folder["study.bin"]);
        using var file = StudyFile.Open(Folder["study.bin"]);

        Assert.That(file.Study.SampleIds, Is.EqualTo(SmallCohort.Samples));
        Assert.That(file.Study.Dosages(0), Is.EqualTo(SmallCohort.Snps[0].Dosages));
    }
}
