using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Kinship;

/// <summary>
/// A relationship matrix from the user: its sample IDs at once, and its entries when the analysed samples are known.
/// </summary>
internal sealed class KinshipFile
{
    private readonly string _path;
    private readonly SampleIndex _samples;
    private readonly InputLog _log;
    private readonly bool _labelled;
    private readonly List<SampleId> _ids = [];
    private readonly int[] _matches;

    // By the same indices as the matches; null for a file that has every entry.
    private readonly SparseKinship? _sparse;

    public KinshipFile(string name, SampleIndex samples, int[] inUse, InputLog log)
    {
        string[] files = FileSets.Kinship(name);
        _path = files[0];
        _samples = samples;
        _log = log;
        bool isBinary = _path.EndsWith(".bin", StringComparison.Ordinal);
        bool isIndexed = !isBinary && IndexedPairs.AreIn(_path);
        if (files.Length == 1 && (isBinary || isIndexed))
        {
            string wanted = _path.Contains(".mtx", StringComparison.Ordinal)
                ? $"{_path}.sampleIDs.txt"
                : Path.ChangeExtension(_path, ".id");
            throw new InputException($"{_path} needs its sample IDs beside it, in {wanted}.");
        }

        _sparse = files.Length == 1 ? NamedPairs.TryRead(_path, samples, log) : null;
        if (_sparse is not null)
        {
            _matches = [.. Enumerable.Range(0, samples.Ids.Count)];
        }
        else
        {
            _labelled = files.Length == 1 || (!isBinary && !isIndexed && KinshipText.LabelsOnlyItsRows(_path, samples));
            _ids = _labelled ? KinshipText.HeaderIds(_path, samples, log) : SampleFilter.ReadList(files[1], log);
            string source = _labelled ? _path : files[1];
            _matches = samples.Match(source, _ids, log);
            samples.Report(source, _ids, _matches, inUse, log);
            _sparse = isIndexed ? IndexedPairs.Read(_path, _ids, log) : null;
        }

        Covers = Array.ConvertAll(inUse, sample => _matches[sample] >= 0);
    }

    public bool IsSparse => _sparse is not null;

    /// <summary>For each sample in use, whether the matrix has it.</summary>
    public bool[] Covers { get; }

    /// <param name="analysed">Indices into the genotyped samples, all of them covered.</param>
    /// <returns>Null unless the file is sparse.</returns>
    public SparseKinship? ReadSparse(int[] analysed)
    {
        SparseKinship? matrix = _sparse?.Among(Subset.Of(_matches, analysed));
        _log.Count(_path, matrix?.Pairs.Length ?? 0, "related pair", "among the analysed samples");
        return matrix is { Pairs: [] }
            ? throw new InputException(
                $"{_path} relates no two of the {Phrase.Count(analysed.Length, "analysed sample")}. "
                    + "Leave out --kinship."
            )
            : matrix;
    }

    /// <summary>The same for a file that is not sparse.</summary>
    /// <returns>Analysed samples by analysed samples: symmetric and finite.</returns>
    public double[] Read(int[] analysed)
    {
        InputLimits.Check(analysed.Length, InputLimits.KinshipSamples, "samples with a kinship matrix", _path);
        if (sizeof(double) * (long)analysed.Length * analysed.Length > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            throw new InputException(
                $"{_path}: a matrix of {Phrase.Count(analysed.Length, "sample")} "
                    + $"needs {8e-9 * analysed.Length * analysed.Length:0.0} GB, more than this machine allows. "
                    + "Use fewer samples, or more memory."
            );
        }

        var matrix = new KinshipMatrix(_path, _ids, Subset.Of(_matches, analysed));
        if (_labelled)
        {
            KinshipText.ReadLabelled(matrix, _samples, _log);
        }
        else if (_path.EndsWith(".bin", StringComparison.Ordinal))
        {
            ReadBinary(matrix);
        }
        else
        {
            KinshipText.ReadUnlabelled(matrix, _log);
        }

        return matrix.Checked();
    }

    /// <summary>
    /// GCTA writes the lower triangle in single precision. PLINK may also write the square, and doubles; the size tells
    /// which.
    /// </summary>
    private void ReadBinary(KinshipMatrix matrix)
    {
        using FileStream file = FileSets.OpenRead(_path);
        long count = _ids.Count;
        long triangle = count * (count + 1) / 2;
        bool square = file.Length != 4 * triangle && file.Length != 8 * triangle;
        if (square && file.Length != 4 * count * count && file.Length != 8 * count * count)
        {
            throw new InputException(
                $"{_path} has {Phrase.Count(file.Length, "byte")}, but the {Phrase.Count(count, "sample")} "
                    + $"of its .id file need {Phrase.Number(4 * triangle)} in GCTA's layout. "
                    + "It is truncated, or the two do not belong together."
            );
        }

        int size = (int)(file.Length / (square ? count * count : triangle));
        byte[] buffer = new byte[size * count];
        foreach (int row in matrix.Wanted.Order())
        {
            file.Position = size * (square ? row * count : row * (row + 1L) / 2);
            file.ReadExactly(buffer, 0, size * (square ? _ids.Count : row + 1));
            matrix.SetRow(row, triangular: !square, column =>
                size == sizeof(float)
                    ? BitConverter.ToSingle(buffer, column * size)
                    : BitConverter.ToDouble(buffer, column * size)
            );
        }
    }
}
