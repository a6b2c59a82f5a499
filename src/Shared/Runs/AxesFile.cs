using System.Runtime.InteropServices;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Runs;

/// <summary>
/// axes.bin, mapped into memory: what the robust test computes once. It holds a magic word, <see cref="AxesRecords"/>
/// for genes and traits, and their 64-bit offsets: those of each sample set's genes, then those of the traits. In an
/// omnibus scan the rounded axes have records of their own, which hold only the samples that the first pass reads.
/// Their offsets come last: for each set, that of the list of those samples, and then one a gene.
/// </summary>
public sealed class AxesFile : IDisposable
{
    /// <summary>The offset of a gene that does not vary in the set, or whose axes could not be computed.</summary>
    public const long Absent = 0;

    public const int MagicBytes = 8;

    private readonly MappedFile _file;
    private readonly long[] _offsets;
    private readonly Study _study;
    private readonly FileParts? _parts;

    // Where the records start, in order, and where the last ends.
    private readonly long[] _edges;
    private readonly bool[] _checked;
    private readonly int?[] _typicalTags;

    /// <param name="parts">Null for a file that is known to be whole.</param>
    public AxesFile(string path, Study study, FileParts? parts = null)
    {
        using FileStream stream = Checksum.OpenForReading(path);
        _file = new MappedFile(stream);
        _study = study;
        _parts = parts;
        _parts?.Check(_file, 0, MagicBytes);
        IsOmnibus = _file.From(0).StartsWith(Magic(omnibus: true));
        long indexStart = _file.Length - sizeof(long) * (long)RecordCount(study, IsOmnibus);
        _parts?.Check(_file, indexStart, _file.Length - indexStart);
        _offsets = MemoryMarshal.Cast<byte, long>(_file.From(indexStart)).ToArray();
        _edges = [.. _offsets, indexStart];
        Array.Sort(_edges);
        _checked = new bool[_offsets.Length];
        _typicalTags = new int?[study.SampleSets.Count];
    }

    /// <summary>Whether genes have tags, and traits have lead genes.</summary>
    public bool IsOmnibus { get; }

    public static ReadOnlySpan<byte> Magic(bool omnibus) => omnibus ? "SPA3GAX2"u8 : "SPA3GAX1"u8;

    public static int RecordCount(Study study, bool omnibus) =>
        PlaceOfScreenedSamples(study, omnibus ? study.SampleSets.Count : 0);

    public static int PlaceOfGene(Study study, int sampleSet, int gene) =>
        checked(sampleSet * study.Genes.Count + gene);

    public static int PlaceOfTrait(Study study, int trait) => PlaceOfGene(study, study.SampleSets.Count, trait);

    public static int PlaceOfScreenedSamples(Study study, int sampleSet) =>
        checked(PlaceOfTrait(study, study.Traits.Count) + sampleSet * (1 + study.Genes.Count));

    public static int PlaceOfScreenedGene(Study study, int sampleSet, int gene) =>
        PlaceOfScreenedSamples(study, sampleSet) + 1 + gene;

    public bool Has(int sampleSet, int gene) => _offsets[PlaceOfGene(_study, sampleSet, gene)] != Absent;

    /// <summary>One an axis; none for an absent gene.</summary>
    public ReadOnlySpan<double> Weights(int sampleSet, int gene) =>
        Has(sampleSet, gene) ? AxesRecords.Weights(Record(sampleSet, gene)) : [];

    /// <summary>Whether a gene varies in the set, and yet has no axes.</summary>
    public bool IsEmpty(int sampleSet, int gene) => Has(sampleSet, gene) && Weights(sampleSet, gene).IsEmpty;

    /// <summary>Whether it has rounded axes. A gene that is in no listed pair needs none.</summary>
    public bool IsScreenable(int sampleSet, int gene) =>
        Has(sampleSet, gene) && !Rounded(sampleSet, gene).Steps.IsEmpty;

    public RoundedAxes Rounded(int sampleSet, int gene)
    {
        int place = IsOmnibus ? PlaceOfScreenedGene(_study, sampleSet, gene) : PlaceOfGene(_study, sampleSet, gene);
        return _offsets[place] == Absent ? default : AxesRecords.Rounded(RecordAt(place));
    }

    /// <summary>In an omnibus scan, the ascending places in the set of the samples that have rounded axes.</summary>
    public ReadOnlySpan<int> ScreenedSamples(int sampleSet) =>
        AxesRecords.Samples(RecordAt(PlaceOfScreenedSamples(_study, sampleSet)));

    /// <exception cref="ArithmeticException">The gene is absent.</exception>
    public AxesRecipe Recipe(int sampleSet, int gene) => AxesRecords.Recipe(Record(sampleSet, gene), IsOmnibus);

    /// <summary>The median number of tags of the genes that have any.</summary>
    public int TypicalTags(int sampleSet) =>
        _typicalTags[sampleSet] ??= TagSet.TypicalCount(
            Enumerable
                .Range(0, _study.Genes.Count)
                .Where(gene => Has(sampleSet, gene))
                .Select(gene => Recipe(sampleSet, gene).Tags)
        );

    public RobustTrait Trait(int trait) => AxesRecords.Trait(RecordAt(PlaceOfTrait(_study, trait)), IsOmnibus);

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
