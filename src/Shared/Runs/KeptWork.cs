using System.Buffers;
using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Spa3G.Shared.Runs;

/// <summary>
/// Finished pieces of an unfinished plan, by name. Each process appends to a private file of its own and reads those of
/// all earlier ones, so none needs a lock. A piece that is torn or damaged reads as absent. Many threads may use it.
/// </summary>
public sealed class KeptWork : IDisposable
{
    public const string FolderName = "planning";

    private static readonly int HeaderBytes = Unsafe.SizeOf<Header>();

    private readonly string _stem;
    private readonly List<FileStream> _earlier = [];
    private readonly Dictionary<UInt128, List<(SafeFileHandle File, long Offset, Header Header)>> _pieces = [];
    private FileStream? _own;

    /// <param name="source">Names all that decides the pieces. Those of another source are not seen.</param>
    public KeptWork(string runFolder, string source)
    {
        string folder = Path.Combine(runFolder, FolderName);
        _stem = Path.Combine(folder, Checksum.Of(Encoding.UTF8.GetBytes(source)));
        try
        {
            foreach (string path in Directory.GetFiles(folder, $"{Path.GetFileName(_stem)}.*.bin"))
            {
                _earlier.Add(Checksum.OpenForReading(path));
                Index(_earlier[^1]);
            }
        }
        catch (Exception absence) when (absence is DirectoryNotFoundException or FileNotFoundException)
        {
            // Nothing was kept, or another process has just finished the plan.
        }
    }

    public static void Remove(string runFolder)
    {
        try
        {
            Directory.Delete(Path.Combine(runFolder, FolderName), recursive: true);
        }
        catch (IOException)
        {
            // It is absent, or another process still has its files open on a network file system.
        }
    }

    /// <summary>Without reading it, so it may yet prove damaged.</summary>
    public bool Has(string name) => _pieces.ContainsKey(KeyOf(name));

    /// <summary>Null unless an earlier process has left it whole.</summary>
    public byte[]? Find(string name) => Find(name, piece => piece.ToArray());

    /// <summary>The same for a large piece, which lasts only while it is used.</summary>
    public T? Find<T>(string name, Func<ReadOnlySpan<byte>, T> use)
        where T : class => FindAll(name, use).FirstOrDefault();

    public IEnumerable<T> FindAll<T>(string name, Func<ReadOnlySpan<byte>, T> use)
        where T : class =>
        (_pieces.GetValueOrDefault(KeyOf(name)) ?? [])
            .Select(piece => Read(piece.File, piece.Offset, piece.Header, use))
            .OfType<T>();

    public void Keep(string name, ReadOnlySpan<byte> piece)
    {
        var header = new Header(KeyOf(name), piece.Length, XxHash3.HashToUInt64(piece));
        lock (_earlier)
        {
            _own ??= AtomicFile.Open(NewPath("bin"), FileMode.CreateNew, isPrivate: true);
            _own.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<Header>(in header)));
            _own.Write(piece);
            _own.Flush();
        }
    }

    /// <summary>A name in the folder that no other process uses.</summary>
    public string NewPath(string extension)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(_stem)!);
        return $"{_stem}.{Guid.NewGuid():N}.{extension}";
    }

    public void Dispose()
    {
        _earlier.ForEach(file => file.Dispose());
        try
        {
            _own?.Dispose();
        }
        catch (IOException)
        {
            // A full disk fails the last flush too, and must not hide the first failure.
        }
    }

    private static UInt128 KeyOf(string name) => XxHash128.HashToUInt128(Encoding.UTF8.GetBytes(name));

    private static T? Read<T>(SafeFileHandle file, long offset, Header header, Func<ReadOnlySpan<byte>, T> use)
        where T : class
    {
        using IMemoryOwner<byte> memory = MemoryPool<byte>.Shared.Rent((int)header.Bytes);
        Span<byte> piece = memory.Memory.Span[..(int)header.Bytes];
        bool isWhole =
            RandomAccess.Read(file, piece, offset) == piece.Length && XxHash3.HashToUInt64(piece) == header.Checksum;
        return isWhole ? use(piece) : null;
    }

    private void Index(FileStream file)
    {
        byte[] bytes = new byte[HeaderBytes];
        long length = file.Length;
        long offset = 0;
        while (RandomAccess.Read(file.SafeFileHandle, bytes, offset) == HeaderBytes)
        {
            Header header = MemoryMarshal.Read<Header>(bytes);
            offset += HeaderBytes;
            if (header.Bytes < 0 || header.Bytes > Math.Min(length - offset, Array.MaxLength))
            {
                return;
            }

            _pieces.TryAdd(header.Key, []);
            _pieces[header.Key].Add((file.SafeFileHandle, offset, header));
            offset += header.Bytes;
        }
    }

    private readonly record struct Header(UInt128 Key, long Bytes, ulong Checksum);
}
