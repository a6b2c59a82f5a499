using System.IO.Hashing;
using System.Text;
using Microsoft.Win32.SafeHandles;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input;

/// <summary>Writes a study file, genotypes first. The file takes its name only when it is whole.</summary>
internal sealed class StudyWriter : IDisposable
{
    private const int FlushBytes = 32 << 20;

    private readonly string _path;
    private readonly string _partialPath;
    private readonly FileStream _file;
    private readonly XxHash64 _checksum = new();
    private readonly PartedChecksum? _ofFile;
    private Task _flush = Task.CompletedTask;
    private long _flushedTo;
    private bool _finished;

    /// <param name="ofFile">Is given every byte, which saves reading the file again.</param>
    public StudyWriter(string path, PartedChecksum? ofFile = null)
    {
        _ofFile = ofFile;
        _path = path;
        _partialPath = path + ".tmp";
        File.Delete(_partialPath);
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            BufferSize = 1 << 18,
        };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        _file = new FileStream(_partialPath, options);
        Append(StudyFile.Magic);
        Append(BitConverter.GetBytes(StudyFile.FormatVersion));
    }

    /// <summary>The offset of the next record.</summary>
    public long Position { get; private set; }

    public void Append(ReadOnlySpan<byte> bytes)
    {
        _checksum.Append(bytes);
        _ofFile?.Append(bytes);
        _file.Write(bytes);
        Position += bytes.Length;
        if (Position - _flushedTo >= FlushBytes && _flush.IsCompletedSuccessfully)
        {
            // The disk then works while variants are decoded, and little is left for the last flush.
            SafeFileHandle handle = _file.SafeFileHandle;
            _flush = Task.Factory.StartNew(() => RandomAccess.FlushToDisk(handle), TaskCreationOptions.LongRunning);
            _flushedTo = Position;
        }
    }

    /// <param name="study">Its genotypes are not read: they are the records at these offsets.</param>
    public void Finish(Study study, long[] offsets)
    {
        using (var writer = new BinaryWriter(_file, Encoding.UTF8, leaveOpen: true))
        {
            StudyMetadata.Write(writer, study, offsets);
            writer.Write(Position);
            _file.Position = Position;
            _checksum.Append(_file);
            writer.Write(_checksum.GetCurrentHashAsUInt64());
        }

        _file.Position = Position;
        _ofFile?.Append(_file);
        _flush.GetAwaiter().GetResult();
        _file.Flush(flushToDisk: true);
        _file.Dispose();
        File.Move(_partialPath, _path, overwrite: true);
        _finished = true;
    }

    public void Dispose()
    {
        if (_finished)
        {
            return;
        }

        Task.WaitAny(_flush);
        try
        {
            _file.Dispose();
        }
        catch (IOException)
        {
            // A full disk fails the last flush too, and must not hide the first failure.
        }

        File.Delete(_partialPath);
    }
}
