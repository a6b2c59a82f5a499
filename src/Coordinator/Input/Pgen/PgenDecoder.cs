using Spa3G.Coordinator.Input.Binary;

namespace Spa3G.Coordinator.Input.Pgen;

/// <summary>Decodes any record of a .pgen file, for one thread.</summary>
internal sealed class PgenDecoder : IDisposable
{
    private readonly PgenIndex _index;
    private readonly BinaryFile _file;
    private readonly DifferenceList _differences;
    private readonly PgenCalls _anchor;
    private readonly PgenCalls _relative;

    /// <summary>The last variant that is known to have <see cref="_anchor"/> as its anchor.</summary>
    private long _anchoredUpTo = -1;

    public PgenDecoder(string path, int samples)
    {
        _index = new PgenIndex(path, samples, sampleList: "the study");
        _file = new BinaryFile(path, readAhead: 1 << 16);
        _differences = new DifferenceList(samples);
        _anchor = new PgenCalls(samples, _differences);
        _relative = new PgenCalls(samples, _differences);
    }

    /// <returns>Whether the record has dosages, which are then in <paramref name="steps"/>.</returns>
    public bool Decode(in RecordPlace place, Span<byte> hardCalls, Span<int> steps)
    {
        if (_index.HasPlink1Codes)
        {
            _file.Read(place.Offset, place.Length).AsSpan().CopyTo(hardCalls);
            return false;
        }

        try
        {
            return DecodeTracks(place, hardCalls, steps);
        }
        catch (InvalidDataException error)
        {
            throw place.Damaged(_file.Path, error.Message);
        }
    }

    public void Dispose()
    {
        _index.Dispose();
        _file.Dispose();
    }

    private bool DecodeTracks(in RecordPlace place, Span<byte> hardCalls, Span<int> steps)
    {
        PgenRecordType type = _index[place.Index].Type;
        if (type.IsRelative)
        {
            LoadAnchorOf(place.Index);
        }

        _anchoredUpTo = place.Index;
        var cursor = new ByteCursor(_file.Read(place.Offset, place.Length));
        PgenCalls calls = type.IsRelative ? _relative : _anchor;
        calls.Take(ref cursor, type.Calls, _anchor);
        calls.CopyTo(hardCalls);

        // Which alternative allele a call has, and its phase, change no count.
        bool hasDosages = type.Dosages != DosageStorage.None;
        bool endsUnread = place.Alleles > 2 || (hasDosages ? type.HasDosagePhase : type.HasPhase);
        if (hasDosages)
        {
            if (type.HasFurtherAlleles)
            {
                throw place.Error(
                    _file.Path,
                    "it has dosages of several alternative alleles, which the pgen specification leaves open. "
                        + "Split the site, or give it as VCF or BGEN."
                );
            }

            if (type.HasPhase)
            {
                PgenDosages.SkipPhases(ref cursor, calls.CountHeterozygotes());
            }

            PgenDosages.Take(ref cursor, type.Dosages, _differences, hardCalls, steps);
        }

        return endsUnread || cursor.Rest.IsEmpty
            ? hasDosages
            : throw new InvalidDataException("the record is longer than its genotypes");
    }

    /// <summary>The anchor may lie in no gene, or in another thread's batch.</summary>
    private void LoadAnchorOf(long variant)
    {
        long anchor = variant;
        while (anchor != _anchoredUpTo && _index[anchor].Type.IsRelative)
        {
            if (anchor % PgenIndex.BlockVariants == 0)
            {
                throw new InvalidDataException("the record refers to an earlier one, and there is none");
            }

            anchor--;
        }

        if (anchor != _anchoredUpTo)
        {
            (PgenRecordType type, long offset, long length) = _index[anchor];
            var cursor = new ByteCursor(_file.Read(offset, length));
            _anchor.Take(ref cursor, type.Calls, _anchor);
        }
    }
}
