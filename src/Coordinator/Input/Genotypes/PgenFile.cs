using Spa3G.Coordinator.Input.Binary;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Pgen;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Tables;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>A PLINK 2 fileset. All alternative alleles of a site are counted together.</summary>
internal sealed class PgenFile : ISeekableGenotypeFile
{
    private readonly string _pvar;
    private readonly InputLog _log;
    private IRecordReader? _reader;

    /// <param name="files">The genotypes, the variants and the samples.</param>
    public PgenFile(string[] files, InputOptions options, InputLog log)
    {
        Path = files[0];
        _pvar = files[1];
        _log = log;
        (Samples, Traits) = Psam.Read(files[2], options, log);
    }

    public string Path { get; }

    public SampleIndex Samples { get; }

    public SampleTable? Traits { get; }

    public OriginalFormat Format => OriginalFormat.Pgen;

    public RecordPlace Place { get; private set; }

    public IEnumerable<Variant> Variants()
    {
        using var index = new PgenIndex(Path, Samples.Ids.Count, Samples.Path);
        using IRecordReader reader = OpenReader();
        _reader = reader;
        long count = 0;
        long multiallelic = 0;
        foreach (Variant variant in Pvar.Variants(_pvar))
        {
            if (count == index.Variants)
            {
                throw Mismatch(index, "more");
            }

            int alleles = 2 + variant.CountedAllele.AsSpan().Count(',');
            (_, long offset, long length) = index[count];
            Place = new RecordPlace(count, variant.Id, alleles, offset, length);
            multiallelic += alleles > 2 ? 1 : 0;
            count++;
            yield return variant;
        }

        if (count < index.Variants)
        {
            throw Mismatch(index, Phrase.Number(count));
        }

        _log.Count(Path, multiallelic, "site", "with several alternative alleles, which are counted together");
    }

    public void Read(Calls calls) => _reader!.Read(Place, calls);

    public static IRecordReader OpenReader(string path, int samples) => new Reader(new PgenDecoder(path, samples));

    public IRecordReader OpenReader() => OpenReader(Path, Samples.Ids.Count);

    private InputException Mismatch(PgenIndex index, string listed) =>
        new(
            $"{Path} has {Phrase.Count(index.Variants, "variant")}, but {_pvar} lists {listed}. "
                + "One is truncated, or they do not belong together; copy them again."
        );

    private sealed class Reader(PgenDecoder decoder) : IRecordReader
    {
        public void Read(in RecordPlace place, Calls calls)
        {
            if (decoder.Decode(place, calls.Packed, calls.Steps))
            {
                calls.UseSteps(PgenDosages.StepsPerCopy);
            }
            else
            {
                calls.UsePacked();
            }
        }

        public void Dispose() => decoder.Dispose();
    }
}
