using System.Collections.Concurrent;
using Spa3G.Coordinator.Input.Binary;
using Spa3G.Coordinator.Input.Genotypes;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Importing;

/// <summary>
/// Decodes variants from the files of --in-place, exactly as a copy would hold them, and keeps the latest.
/// </summary>
internal sealed class OriginalReader : IOriginals
{
    // Of the memory, for variants that are slow to decode.
    private const double SpareShare = 0.125;

    private readonly Study _study;
    private readonly Lazy<string[]> _paths;
    private readonly long _mostBytes;
    private readonly byte[]?[] _records;
    private readonly Queue<(int Variant, int Bytes)> _oldestFirst = new();
    private readonly ConcurrentStack<Decoder> _idle = new();
    private long _bytes;

    /// <param name="paths">They are asked for when the first variant is read.</param>
    public OriginalReader(Study study, Func<string[]> paths, int threads, long memoryBytes)
    {
        _study = study;
        _paths = new(paths);
        double needed = DecodedGenotypes.SharedBytes(study) + threads * DecodedGenotypes.BytesPerThread(study);
        bool isCompressed = study.Originals.Any(file => file.Format != OriginalFormat.Bed);
        _mostBytes = (long)Math.Max(needed, isCompressed ? SpareShare * memoryBytes : 0);
        _records = new byte[study.Variants.Count][];
    }

    public byte[] Record(int variant, in RecordReference reference) => _records[variant] ?? Load(variant, reference);

    public void Dispose()
    {
        while (_idle.TryPop(out Decoder? decoder))
        {
            decoder.Dispose();
        }
    }

    private byte[] Load(int variant, in RecordReference reference)
    {
        Decoder decoder = _idle.TryPop(out Decoder? idle) ? idle : new Decoder(_study, _paths.Value);
        byte[] record;
        try
        {
            record = decoder.Decode(_study.Variants[variant].Name, reference);
        }
        finally
        {
            _idle.Push(decoder);
        }

        lock (_oldestFirst)
        {
            _records[variant] = record;
            _oldestFirst.Enqueue((variant, record.Length));
            _bytes += record.Length;
            while (_bytes > _mostBytes)
            {
                (int oldest, int bytes) = _oldestFirst.Dequeue();
                _records[oldest] = null;
                _bytes -= bytes;
            }
        }

        return record;
    }

    // For one thread at a time. It opens a file when it first needs it.
    private sealed class Decoder(Study study, string[] paths) : IDisposable
    {
        private readonly IRecordReader?[] _readers = new IRecordReader[paths.Length];
        private readonly Dictionary<int, Calls> _callsOfSize = [];
        private readonly Calls _picked = new(study.SampleIds.Count);
        private readonly byte[] _record = new byte[GenotypeRecord.LongestLength(study.SampleIds.Count)];

        public byte[] Decode(string name, in RecordReference reference)
        {
            (OriginalFile file, string path) = (study.Originals[reference.File], paths[reference.File]);
            var place = new RecordPlace(reference.Index, name, reference.Alleles, reference.Offset, reference.Length);
            if (!_callsOfSize.TryGetValue(file.Samples, out Calls? calls))
            {
                calls = _callsOfSize[file.Samples] = new Calls(file.Samples);
            }

            (_readers[reference.File] ??= Open(file, path)).Read(place, calls);
            Span<byte> record = _record.AsSpan(0, calls.Pick(file.Pick, _picked).Encode(_record));
            return VariantSurvey.ChecksumOf(record) == reference.Checksum
                ? record.ToArray()
                : throw place.Error(
                    path,
                    "its genotypes have changed since the run was planned. Restore the file, or plan into a new folder."
                );
        }

        public void Dispose() => Array.ForEach(_readers, reader => reader?.Dispose());

        private static IRecordReader Open(OriginalFile file, string path) =>
            file.Format switch
            {
                OriginalFormat.Bed => BedFile.OpenReader(path),
                OriginalFormat.Pgen => PgenFile.OpenReader(path, file.Samples),
                _ => BgenFile.OpenReader(path),
            };
    }
}
