using Spa3G.Coordinator.Input.Bgen;
using Spa3G.Coordinator.Input.Binary;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Tables;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>A BGEN file. All alleles of a site but the first are counted together.</summary>
internal sealed class BgenFile : ISeekableGenotypeFile
{
    /// <summary>Enough for the usual description of a variant, and little of the genotypes after it.</summary>
    private const int DescriptionBytes = 512;

    private readonly BgenHeader _header;
    private readonly InputLog _log;
    private IRecordReader? _reader;

    /// <param name="listed">The samples of --sample, which take the place of the file's own IDs.</param>
    public BgenFile(string path, OxfordSamples? listed, InputLog log)
    {
        Path = path;
        _log = log;
        using var file = new BinaryFile(path, readAhead: 1 << 16);
        _header = BgenHeader.Read(file);
        List<SampleId>? ids = _header.ReadIds(file);
        if (listed is null)
        {
            Samples = ids is null
                ? throw new InputException($"{path} holds no sample IDs. Name its .sample file with --sample.")
                : new SampleIndex(path, ids);
            return;
        }

        Samples = listed.Samples;
        Traits = listed.Traits;
        CheckListedSamples(ids ?? []);
    }

    public string Path { get; }

    public SampleIndex Samples { get; }

    public SampleTable? Traits { get; }

    public OriginalFormat Format => OriginalFormat.Bgen;

    public RecordPlace Place { get; private set; }

    public IEnumerable<Variant> Variants()
    {
        using var file = new BinaryFile(Path, DescriptionBytes);
        using IRecordReader reader = OpenReader();
        _reader = reader;
        var variants = new BgenVariants(file, _header);
        long multiallelic = 0;
        for (long index = 0; index < _header.Variants; index++)
        {
            (Variant variant, RecordPlace place) = variants.Next(index);
            Place = place;
            multiallelic += place.Alleles > 2 ? 1 : 0;
            yield return variant;
        }

        variants.CheckEnd();
        _log.Count(Path, multiallelic, "site", "with several alternative alleles, which are counted together");
    }

    public void Read(Calls calls) => _reader!.Read(Place, calls);

    public static IRecordReader OpenReader(string path)
    {
        using var file = new BinaryFile(path);
        return new Reader(path, BgenHeader.Read(file), sample => $"{sample + 1}");
    }

    public IRecordReader OpenReader() => new Reader(Path, _header, Samples.Name);

    private void CheckListedSamples(List<SampleId> ids)
    {
        if (Samples.Ids.Count != _header.Samples)
        {
            throw new InputException(
                $"{Path} has {Phrase.Count(_header.Samples, "sample")}, but {Samples.Path} lists "
                    + $"{Phrase.Number(Samples.Ids.Count)}. It must list just the file's samples, in their order. "
                    + "If the BGEN files hold different samples, give one --sample for each."
            );
        }

        int[] places = [.. ids.Select((id, sample) => IsNamed(Samples.Ids[sample], id) ? sample : Locate(id))];
        int moved = Enumerable.Range(0, places.Length).FirstOrDefault(i => places[i] >= 0 && places[i] != i, -1);
        if (moved >= 0 && SampleIndex.CountMatched(places) > places.Length / 2)
        {
            throw new InputException(
                $"{Difference(moved)}, which has the same IDs in another order. Leave out --sample."
            );
        }

        if (Array.FindIndex(places, place => place < 0) is >= 0 and var unknown)
        {
            _log.Warn($"{Difference(unknown)}, whose IDs are used.");
        }

        string Difference(int sample) =>
            $"Sample {sample + 1} is {Phrase.Quote(ids[sample].Individual)} in {Path}, "
            + $"but {Phrase.Quote(Samples.Ids[sample].ToString())} in {Samples.Path}";

        static bool IsNamed(SampleId listed, SampleId own) =>
            own.Individual == listed.Individual || own.Individual == listed.Joined || own.Individual == listed.Family;
    }

    /// <summary>PLINK writes FID_IID, though the .sample file may have no FID, or another.</summary>
    private int Locate(SampleId own)
    {
        int sample = Samples.Locate(own.Individual);
        string rest = own.Individual[(own.Individual.IndexOf('_') + 1)..];
        return sample == SampleIndex.None && !Cells.IsNumber(rest) ? Samples.Locate(rest) : sample;
    }

    private sealed class Reader(string path, BgenHeader header, Func<int, string> nameOf) : IRecordReader
    {
        private readonly BgenBlocks _blocks = new(path, header);

        public void Read(in RecordPlace place, Calls calls)
        {
            try
            {
                ReadOnlySpan<byte> block = _blocks.Read(place);
                if (header.Layout == 1)
                {
                    BgenTriples.Decode(block, calls.Steps);
                    calls.UseSteps(BgenTriples.StepsPerCopy);
                }
                else
                {
                    Decode(new BgenProbabilities(block, calls.Samples, place.Alleles), place, calls);
                }
            }
            catch (InvalidDataException error)
            {
                throw place.Damaged(path, error.Message);
            }
        }

        public void Dispose() => _blocks.Dispose();

        private void Decode(BgenProbabilities probabilities, in RecordPlace place, Calls calls)
        {
            int polyploid = probabilities.FindPolyploid();
            if (polyploid >= 0)
            {
                throw place.Error(
                    path,
                    $"sample {Phrase.Quote(nameOf(polyploid))} has more than two copies. "
                        + "Leave the variant out, or give polyploids as VCF dosages scaled to run from 0 to 2."
                );
            }

            if (probabilities.Certain <= DosageSteps.MostPerCopy)
            {
                probabilities.Decode(calls.Steps);
                calls.UseSteps((int)probabilities.Certain);
            }
            else
            {
                probabilities.Decode(calls.Dosages);
                calls.UseDosages();
            }
        }
    }
}
