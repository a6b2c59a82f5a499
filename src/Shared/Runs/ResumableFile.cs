using System.IO.Hashing;
using System.Text;
using System.Text.Json.Serialization;
using Spa3G.Shared.Failures;

namespace Spa3G.Shared.Runs;

/// <summary>
/// A long private file that is written from start to end, and goes on from its last checkpoint after a kill. It has
/// another name until it is whole. Two processes with one source write the same bytes, so it takes no lock.
/// </summary>
public sealed class ResumableFile : IDisposable
{
    private readonly string _path;
    private readonly string _source;
    private readonly FileStream _file;
    private readonly XxHash3 _hash = new();

    /// <param name="source">Names all that decides the content.</param>
    public ResumableFile(string path, string source)
    {
        _path = path;
        _source = source;
        _file = AtomicFile.Open(PartPath(path, source), FileMode.OpenOrCreate, isPrivate: true);
        if (ReadCheckpoint(path, source) is { } checkpoint)
        {
            Checksum.Feed(_file, checkpoint.Bytes, _hash.Append);
            if (Checksum.Text(_hash) == checkpoint.Checksum)
            {
                KeptBytes = checkpoint.Bytes;
                Notes = [.. checkpoint.Notes];
            }
            else
            {
                _hash.Reset();
            }
        }

        _file.Position = 0;
    }

    /// <summary>What an earlier try wrote. The caller reads its way through these before it appends.</summary>
    public long KeptBytes { get; }

    /// <summary>
    /// What the caller must know again to read those bytes; each checkpoint keeps them. Lock it to add.
    /// </summary>
    public HashSet<int> Notes { get; } = [];

    /// <summary>For reading the kept bytes.</summary>
    public Stream Reader => _file;

    public long Position => _file.Position;

    public string ChecksumSoFar => Checksum.Text(_hash);

    /// <summary>Null unless an earlier try finished the file from this source, and it is still whole.</summary>
    public static CheckedFile? Finished(string path, string source) =>
        ReadCheckpoint(path, source) is { } checkpoint
        && File.Exists(path)
        && Checksum.OfFileAndParts(path) is var found
        && found.Checksum == checkpoint.Checksum
            ? found
            : null;

    /// <summary>Removes the unfinished files and the checkpoints, but for those of one source.</summary>
    public static void RemoveTraces(string path, string? butSource = null)
    {
        string[] spared = butSource is null ? [] : [PartPath(path, butSource), CheckpointPath(path, butSource)];
        string pattern = $"{Path.GetFileName(path)}.{new string('?', Checksum.Digits)}.*";
        foreach (string trace in Directory.GetFiles(Path.GetDirectoryName(path)!, pattern))
        {
            bool isTrace = Path.GetExtension(trace) is ".part" or ".json";
            if (isTrace && !spared.Select(Path.GetFileName).Contains(Path.GetFileName(trace)))
            {
                File.Delete(trace);
            }
        }
    }

    public void Append(ReadOnlySpan<byte> bytes)
    {
        _file.Write(bytes);
        _hash.Append(bytes);
    }

    public void Checkpoint()
    {
        _file.Flush(flushToDisk: true);
        WriteCheckpoint();
    }

    /// <summary>Gives the file its name.</summary>
    public CheckedFile Finish()
    {
        _file.SetLength(Position);
        _file.Flush(flushToDisk: true);
        try
        {
            File.Move(PartPath(_path, _source), _path, overwrite: true);
        }
        catch (FileNotFoundException)
        {
            // Another process has finished it.
        }

        WriteCheckpoint();
        CheckedFile? written = File.Exists(_path) ? Checksum.OfFileAndParts(_path) : null;
        return written?.Checksum == ChecksumSoFar
            ? written
            : throw new IncompleteRunException(
                $"{_path} changed while it was written. Let one plan at a time use the folder, and run it again."
            );
    }

    public void Dispose()
    {
        try
        {
            _file.Dispose();
        }
        catch (IOException)
        {
            // A full disk fails the last flush too, and must not hide the first failure.
        }
    }

    private static string PartPath(string path, string source) => $"{Stem(path, source)}.part";

    private static string CheckpointPath(string path, string source) => $"{Stem(path, source)}.json";

    private static string Stem(string path, string source) => $"{path}.{Checksum.Of(Encoding.UTF8.GetBytes(source))}";

    private static FileCheckpoint? ReadCheckpoint(string path, string source) =>
        SealedFile.Read(CheckpointPath(path, source), source, CheckpointJson.Default.FileCheckpoint);

    private void WriteCheckpoint()
    {
        lock (Notes)
        {
            SealedFile.Write(
                CheckpointPath(_path, _source),
                _source,
                new FileCheckpoint(Position, ChecksumSoFar, [.. Notes]),
                CheckpointJson.Default.FileCheckpoint
            );
        }
    }
}

internal sealed record FileCheckpoint(long Bytes, string Checksum, int[] Notes);

[JsonSerializable(typeof(FileCheckpoint))]
internal sealed partial class CheckpointJson : JsonSerializerContext;
