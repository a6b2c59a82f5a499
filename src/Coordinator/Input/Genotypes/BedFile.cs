using Spa3G.Coordinator.Input.Binary;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Tables;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>A PLINK 1 binary fileset.</summary>
internal sealed class BedFile : ISeekableGenotypeFile
{
    private const int HeaderBytes = 3;

    private readonly string _bim;
    private readonly InputLog _log;
    private Reader? _reader;

    /// <param name="files">The genotypes, the variants and the samples.</param>
    public BedFile(string[] files, InputLog log)
    {
        Path = files[0];
        _bim = files[1];
        _log = log;
        using var rows = new RowReader(files[2], log, PlinkText.PedigreeFields);
        rows.SkipTitles(row =>
            row.Is(1, "IID")
            || (
                rows.Width >= PlinkText.PedigreeFields && !row.Texts().Any(cell => Cells.IsNumber(cell) || cell == "NA")
            )
        );
        var ids = new List<SampleId>();
        var traits = new List<Row?>();
        List<int> traitFields =
        [
            .. Enumerable.Range(PlinkText.PedigreeFields - 1, Math.Max(1, rows.Width - PlinkText.PedigreeFields + 1)),
        ];
        while (rows.ReadAny() is { } row)
        {
            if (row.IsComment && (row.Count != rows.Width || row[0] is "#"))
            {
                continue;
            }

            if (row.Count < PlinkText.PedigreeFields - 1 || row.Count < rows.Width || row.Filled > rows.Width)
            {
                throw rows.Error(row, $"expected FID, IID, father, mother, sex and trait, but found {row}.");
            }

            ids.Add(new SampleId(row.Text(0), row.Text(1), row.Line) { IsMale = SampleId.MaleBy(row[4]) });
            traits.Add(row.Select(traitFields));
            InputLimits.Check(ids.Count, InputLimits.Samples, "samples", rows.Path);
        }

        Samples = new SampleIndex(rows.Path, ids);
        Traits = PlinkText.Trait(Samples, traits);
    }

    public string Path { get; }

    public SampleIndex Samples { get; }

    public SampleTable? Traits { get; }

    public OriginalFormat Format => OriginalFormat.Bed;

    public RecordPlace Place { get; private set; }

    public IEnumerable<Variant> Variants()
    {
        long length = CheckedLength();
        using var reader = new Reader(Path);
        _reader = reader;
        int stride = HardCall.Bytes(Samples.Ids.Count);
        long count = 0;
        foreach (Variant variant in PlinkText.Variants(_bim, _log))
        {
            Place = new RecordPlace(count, variant.Id, Alleles: 2, HeaderBytes + count * stride, stride);
            count++;
            if (Place.Offset + stride <= length)
            {
                yield return variant;
            }
        }

        if (length != HeaderBytes + count * stride)
        {
            throw new InputException(
                $"{Path} has {Phrase.Count(length, "byte")}, but the {Phrase.Count(count, "variant")} "
                    + $"of {_bim} and the {Phrase.Count(Samples.Ids.Count, "sample")} of {Samples.Path} "
                    + $"need {Phrase.Number(HeaderBytes + count * stride)}. "
                    + "It is truncated, or the three files do not belong together; copy them again."
            );
        }
    }

    public void Read(Calls calls) => _reader!.Read(Place, calls);

    public static IRecordReader OpenReader(string path) => new Reader(path);

    public IRecordReader OpenReader() => new Reader(Path);

    private long CheckedLength()
    {
        using FileStream file = FileSets.OpenRead(Path);
        Span<byte> start = stackalloc byte[OtherFormats.SignatureBytes];
        start = start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        if (start is not [0x6c, 0x1b, 1, ..])
        {
            throw start is [0x6c, 0x1b, 0, ..]
                ? new InputException(
                    $"{Path} is in PLINK's old sample-major order. Convert it with: "
                        + $"plink --bfile {Path[..^4]} --make-bed --out converted"
                )
                : OtherFormats.Recognise(Path, start)
                    ?? new InputException(
                        $"{Path} does not start as a PLINK 1 .bed file does. It is truncated, or of another format."
                    );
        }

        return file.Length;
    }

    private sealed class Reader(string path) : IRecordReader
    {
        // Few enough that variants outside genes cost little.
        private const int ReadAhead = 1 << 14;

        private readonly BinaryFile _file = new(path, ReadAhead);

        public void Read(in RecordPlace place, Calls calls)
        {
            _file.Read(place.Offset, place.Length).AsSpan().CopyTo(calls.Packed);
            calls.UsePacked();
        }

        public void Dispose() => _file.Dispose();
    }
}
