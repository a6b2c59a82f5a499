using System.Runtime.InteropServices;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Runs;

/// <summary>
/// axes.bin, mapped into memory: what the robust test computes once. It holds a magic word, <see cref="AxesRecords"/>
/// for genes and traits, and their 64-bit offsets: those of each sample set's genes, then those of the traits.
/// </summary>
public sealed class AxesFile : IDisposable
{
    /// <summary>The offset of a gene that does not vary in the set, or whose axes could not be computed.</summary>
    public const long Absent = 0;

    private readonly MappedFile _file;
    private readonly long[] _offsets;
    private readonly Study _study;
    private readonly FileParts? _parts;

    // Where the records start, in order, and where the last ends.
    private readonly long[] _edges;
    private readonly bool[] _checked;

    /// <param name="parts">Null for a file that is known to be whole.</param>
    public AxesFile(string path, Study study, FileParts? parts = null)
    {
        using FileStream stream = Checksum.OpenForReading(path);
        _file = new MappedFile(stream);
        _study = study;
        long indexStart = _file.Length - sizeof(long) * (long)RecordCount(study);
        _parts = parts;
        _parts?.Check(_file, indexStart, _file.Length - indexStart);
        _offsets = MemoryMarshal.Cast<byte, long>(_file.From(indexStart)).ToArray();
        _edges = [.. _offsets, indexStart];
        Array.Sort(_edges);
        _checked = new bool[_offsets.Length];
    }

    public static ReadOnlySpan<byte> Magic => "SPA3GAX1"u8;

    public static int RecordCount(Study study) => PlaceOfTrait(study, study.Traits.Count);

    public static int PlaceOfGene(Study study, int sampleSet, int gene) =>
        checked(sampleSet * study.Genes.Count + gene);

    public static int PlaceOfTrait(Study study, int trait) => PlaceOfGene(study, study.SampleSets.Count, trait);

    public bool Has(int sampleSet, int gene) => _offsets[PlaceOfGene(_study, sampleSet, gene)] != Absent;

    /// <summary>One an axis; none for an absent gene.</summary>
    public ReadOnlySpan<double> Weights(int sampleSet, int gene) =>
        Has(sampleSet, gene) ? AxesRecords.Weights(Record(sampleSet, gene)) : [];

    /// <summary>Whether a gene varies in the set, and yet has no axes.</summary>
    public bool IsEmpty(int sampleSet, int gene) => Has(sampleSet, gene) && Weights(sampleSet, gene).IsEmpty;

    /// <summary>Whether it has rounded axes. A gene that is in no listed pair needs none.</summary>
    public bool IsScreenable(int sampleSet, int gene) =>
        Has(sampleSet, gene) && !Rounded(sampleSet, gene).Steps.IsEmpty;

    public RoundedAxes Rounded(int sampleSet, int gene) => AxesRecords.Rounded(Record(sampleSet, gene));

    /// <exception cref="ArithmeticException">The gene is absent.</exception>
    public AxesRecipe Recipe(int sampleSet, int gene) => AxesRecords.Recipe(Record(sampleSet, gene));

    public RobustTrait Trait(int trait) => AxesRecords.Trait(RecordAt(PlaceOfTrait(_study, trait)));

    public void Dispose() => _file.Dispose();

    private ReadOnlySpan<byte> Record(int sampleSet, int gene) =>
        Has(sampleSet, gene)
            ? RecordAt(PlaceOfGene(_study, sampleSet, gene))
            : throw new ArithmeticException($"Gene {_study.Genes[gene].Name} has no axes.");

    private ReadOnlySpan<byte> RecordAt(int place)
    {
        long start = _offsets[place];
        if (!_checked[place])
        {
            long end = _edges[Array.BinarySearch(_edges, start) + 1];
            _parts?.Check(_file, start, end - start);
            _checked[place] = true;
        }

        return _file.From(start);
    }
}
