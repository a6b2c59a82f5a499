using Spa3G.Coordinator.Preparation;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Tests.Support;

namespace Spa3G.Tests.Coordinator.Preparation;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
internal sealed class AxesStageTests : IDisposable
{
    private const string Source = "the study";

    private readonly ScratchFolder _scratch = new();

    private string AxesPath => _scratch[RunFolder.AxesName];

    public void Dispose() => _scratch.Dispose();

    // Two sample sets of two traits each, with a constant gene in the middle.
    [Test]
    public void AFileThatResumesAfterAnyRecordHasTheSameBytes(
        [Values(KinshipSource.None, KinshipSource.Auto)] KinshipSource kinship,
        [Values] bool omnibus
    )
    {
        Study study = TwoSets();
        byte[] whole = Write(study, kinship, out _, omnibus);
        int records = AxesFile.RecordCount(study, omnibus);
        long[] starts = [.. whole[^(8 * records)..].Chunk(8).Select(bytes => BitConverter.ToInt64(bytes))];

        foreach (long cut in starts.Where(start => start > 0).Append(whole.Length - 8 * records))
        {
            Interrupt(whole[..(int)cut], unsaved: 100_000);

            Assert.That(Write(study, kinship, out long kept, omnibus), Is.EqualTo(whole), $"cut at {cut}");
            Assert.That(kept, Is.EqualTo(cut));
        }
    }

    [Test]
    public void DamageToWhatWasKeptStartsItAgain([Values("part", "json")] string extension)
    {
        Study study = TwoSets();
        byte[] whole = Write(study, KinshipSource.None, out _);
        Interrupt(whole[..^(8 * AxesFile.RecordCount(study, omnibus: false))], unsaved: 0);
        string path = Directory.GetFiles(_scratch.Root, $"*.{extension}").Single();
        byte[] bytes = File.ReadAllBytes(path);
        bytes[bytes.Length / 2] ^= 1;
        File.WriteAllBytes(path, bytes);

        Assert.That(Write(study, KinshipSource.None, out long kept), Is.EqualTo(whole));
        Assert.That(kept, Is.Zero);
    }

    [Test]
    public void TheSizeIsForeseenAndListedPairsNeedLittleOfIt(
        [Values(ScreenKind.Robust, ScreenKind.Omnibus)] ScreenKind screen
    )
    {
        RandomStudy random = new RandomStudy(1, 6000).WithGenes(200, GenotypeKind.Diploid, 1, 40);
        random.Traits.Add(random.Noise());
        long foreseen = AxesSize.Estimate(
            random.Build(),
            Content(random.Build()),
            AxesSize.GuessAxes(random.Build(), Content(random.Build()), threads: 2, kept: null)
        );

        long ofAll = Size(random.Build());
        long ofListed = Size(random.Build(pairs: [new(3, 7)]));

        Assert.That(foreseen, Is.EqualTo(ofAll).Within(25).Percent);
        Assert.That(ofListed, Is.LessThan(ofAll / (screen == ScreenKind.Robust ? 10 : 5)));

        AxesContent Content(Study study) => AxesContent.Of(study, new ScanSettings { Screen = screen }, route: null);

        long Size(Study study)
        {
            using var folder = new ScratchFolder();
            new AxesStage(study, Content(study), InProcessScan.Site(folder)).Run();
            return new FileInfo(folder[RunFolder.AxesName]).Length;
        }
    }

    private static Study TwoSets()
    {
        RandomStudy random = new RandomStudy(1, 101).WithGenes(5, GenotypeKind.Gaps, 1, 5);
        random.Genes.Insert(2, [new double[101]]);
        random.Traits.AddRange(
            random.Trait(0, 1, 2, 0),
            [.. random.Trait(3, 4, 2, 0).Select(value => value > 0 ? 1.0 : 0)]
        );
        Study all = random.Build();
        SampleSet fewer = random.Build(analysed: [.. Enumerable.Range(0, 90)]).SampleSets[0];
        return new Study
        {
            SampleIds = all.SampleIds,
            Variants = all.Variants,
            Genotypes = all.Genotypes,
            Genes = all.Genes,
            SampleSets = [all.SampleSets[0], fewer],
            Traits = [.. all.Traits.SelectMany(trait => new[] { trait, new Trait("fewer", 1, trait.Values[..90]) })],
        };
    }

    // As a kill leaves it: a checkpoint, and after it bytes that count for nothing.
    private void Interrupt(byte[] saved, int unsaved)
    {
        ResumableFile.RemoveTraces(AxesPath);
        using var file = new ResumableFile(AxesPath, Source);
        file.Append(saved);
        file.Checkpoint();
        file.Append(new byte[unsaved]);
    }

    private byte[] Write(Study study, KinshipSource kinship, out long kept, bool omnibus = false)
    {
        using var file = new ResumableFile(AxesPath, Source);
        kept = file.KeptBytes;
        new AxesWriter(
            study,
            new AxesContent(kinship, [.. study.Genes.Select(_ => true)], omnibus),
            threads: 2,
            file
        ).Write();
        file.Finish();
        return File.ReadAllBytes(AxesPath);
    }
}
