namespace Spa3G.Shared.Runs;

/// <summary>
/// Writes a file under another name and renames it, so that readers see all of it or none. It takes no lock.
/// </summary>
public static class AtomicFile
{
    private const string Suffix = ".tmp";
    private static readonly HashSet<string> Unfinished = [];

    /// <summary>The stream can also be read and sought. A private file is readable by its owner alone.</summary>
    public static void Write(string path, Action<Stream> write, bool isPrivate = false) =>
        Create(path, temporary => WriteFlushed(temporary, write, isPrivate));

    /// <summary>Writes a new file in place, and flushes it to disk.</summary>
    public static void WriteFlushed(string path, Action<Stream> write, bool isPrivate)
    {
        using FileStream stream = Open(path, FileMode.CreateNew, isPrivate);
        write(stream);
        stream.Flush(flushToDisk: true);
        if (!File.Exists(path))
        {
            // A gather took it for a killed process's leftover. The open stream still has its content.
            stream.Position = 0;
            WriteFlushed(path, stream.CopyTo, isPrivate);
        }
    }

    /// <summary>For a writer that opens and flushes the file itself; it is handed the temporary path.</summary>
    public static void Create(string path, Action<string> writeTo)
    {
        // The leading dot hides the file from Arrow and pandas, which read every other file of a folder.
        string temporary = Path.Combine(
            Path.GetDirectoryName(path) ?? "",
            $".{Path.GetFileNameWithoutExtension(path)}.{Guid.NewGuid():N}{Suffix}"
        );
        lock (Unfinished)
        {
            Unfinished.Add(temporary);
        }

        try
        {
            writeTo(temporary);
            File.Move(temporary, path, overwrite: true);
        }
        catch
        {
            Remove(temporary);
            throw;
        }
        finally
        {
            lock (Unfinished)
            {
                Unfinished.Remove(temporary);
            }
        }
    }

    /// <summary>Removes what this process has half written, just before it exits on a signal.</summary>
    public static void Abandon()
    {
        lock (Unfinished)
        {
            foreach (string temporary in Unfinished)
            {
                Remove(temporary);
            }
        }
    }

    /// <summary>Removes what killed processes left half written in a folder.</summary>
    /// <param name="idleFor">
    /// Spares the files written to more recently, which may belong to a process that lives.
    /// </param>
    public static void RemoveLeftovers(string folder, string name = "*", TimeSpan? idleFor = null)
    {
        foreach (string temporary in Directory.GetFiles(folder, $".{name}.{new string('?', 32)}{Suffix}*"))
        {
            if (idleFor is null || DateTime.UtcNow - File.GetLastWriteTimeUtc(temporary) > idleFor)
            {
                Remove(temporary);
            }
        }
    }

    internal static FileStream Open(string path, FileMode mode, bool isPrivate)
    {
        var options = new FileStreamOptions
        {
            Mode = mode,
            Access = FileAccess.ReadWrite,
            Share = FileShare.ReadWrite | FileShare.Delete,
            BufferSize = 1 << 16,
        };
        if (isPrivate && !OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        return new FileStream(path, options);
    }

    private static void Remove(string temporary)
    {
        try
        {
            File.Delete(temporary);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // A leftover does no harm, and must not hide the failure that caused it.
        }
    }
}
