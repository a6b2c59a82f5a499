using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using Spa3G.Shared.Failures;

namespace Spa3G.Shared.Studies;

/// <summary>
/// A prepared study, with its genotypes mapped into memory. The little-endian file holds a magic word, the format
/// version, the genotype records, the metadata, the metadata's offset, and a checksum of all that.
/// </summary>
public sealed class StudyFile : IDisposable
{
    /// <summary>
    /// A new kind of record needs no new version: an old run must rebuild its study to the same bytes.
    /// </summary>
    public const int FormatVersion = 1;

    private const int HeaderBytes = 12;
    private const int TrailerBytes = 16;

    private readonly MappedGenotypes _genotypes;

    private StudyFile(Study study, Func<Study, IOriginals>? originals)
    {
        Study = study;
        _genotypes = (MappedGenotypes)study.Genotypes;
        _genotypes.Originals = study.Originals.Count > 0 ? originals?.Invoke(study) : null;
    }

    /// <summary>Its genotypes can be read until this file is disposed.</summary>
    public Study Study { get; }

    public static ReadOnlySpan<byte> Magic => "SPA3GSTU"u8;

    /// <summary>Refuses a file that is absent, damaged or of a later format.</summary>
    /// <param name="parts">With these, genotypes are checked as they are read, and not all at once.</param>
    /// <param name="originals">For a study that reads its genotypes in place.</param>
    public static StudyFile Open(string path, FileParts? parts = null, Func<Study, IOriginals>? originals = null)
    {
        using FileStream file = OpenRead(path);
        using var reader = new BinaryReader(file, Encoding.UTF8);
        if (file.Length < HeaderBytes + TrailerBytes || !Magic.SequenceEqual(reader.ReadBytes(Magic.Length)))
        {
            throw Damaged(path);
        }

        if (reader.ReadInt32() is not FormatVersion and var version)
        {
            throw new InputException(
                $"{path} has format version {version}, but this Spa3G reads version {FormatVersion}. "
                    + "Use the version that planned the run."
            );
        }

        file.Position = file.Length - TrailerBytes;
        long metadata = reader.ReadInt64();
        if (parts is null && reader.ReadUInt64() != Checksum(file, file.Length - sizeof(ulong)))
        {
            throw Damaged(path);
        }

        var mapped = new MappedFile(file);
        try
        {
            parts?.Check(mapped, file.Length - TrailerBytes, TrailerBytes);
            parts?.Check(mapped, metadata, file.Length - metadata);
            file.Position = metadata;
            return new StudyFile(
                StudyMetadata.Read(reader, file.Length - TrailerBytes, (samples, offsets) =>
                    new MappedGenotypes(mapped, parts, samples, offsets)
                ),
                originals
            );
        }
        catch (InputException)
        {
            mapped.Dispose();
            throw;
        }
    }

    public void Dispose() => _genotypes.Dispose();

    /// <summary>Of the file's first bytes. Leaves the stream just after them.</summary>
    public static ulong Checksum(Stream file, long length)
    {
        var hash = new XxHash64();
        byte[] buffer = new byte[1 << 16];
        for (file.Position = 0; file.Position < length; )
        {
            int count = (int)Math.Min(buffer.Length, length - file.Position);
            file.ReadExactly(buffer, 0, count);
            hash.Append(buffer.AsSpan(0, count));
        }

        return hash.GetCurrentHashAsUInt64();
    }

    private static FileStream OpenRead(string path)
    {
        try
        {
            return new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite,
                1 << 16,
                FileOptions.SequentialScan
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path} cannot be read: {error.Message}", error);
        }
    }

    private static InputException Damaged(string path) =>
        new($"{path} is truncated or altered. Delete it, and run the scan or plan command again.");

    private sealed class MappedGenotypes(MappedFile file, FileParts? parts, int samples, long[] offsets)
        : IGenotypes,
            IDisposable
    {
        public IOriginals? Originals { get; set; }

        public void Read(int variant, int firstSample, Span<double> dosages) =>
            GenotypeRecord.Decode(Resolved(variant), firstSample, dosages);

        public ReadOnlySpan<byte> HardCalls(int variant) =>
            Record(variant) switch
            {
                [GenotypeRecord.HardCalls, .. var body] => body[..HardCall.Bytes(samples)],
                [GenotypeRecord.Elsewhere, .. var body] when Reference(body).IsHard => Resolved(variant)[1..],
                _ => [],
            };

        public void Dispose()
        {
            Originals?.Dispose();
            file.Dispose();
        }

        private static RecordReference Reference(ReadOnlySpan<byte> body) => MemoryMarshal.Read<RecordReference>(body);

        private ReadOnlySpan<byte> Resolved(int variant)
        {
            ReadOnlySpan<byte> record = Record(variant);
            return record[0] == GenotypeRecord.Elsewhere ? Originals!.Record(variant, Reference(record[1..])) : record;
        }

        private ReadOnlySpan<byte> Record(int variant)
        {
            parts?.Check(file, offsets[variant], GenotypeRecord.LongestLength(samples));
            return file.From(offsets[variant]);
        }
    }
}
