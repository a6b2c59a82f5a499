using System.Runtime.InteropServices;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Shards;

/// <summary>Any number of rows in the order of their coming. All but the first few wait in a scratch file.</summary>
internal sealed class RowQueue(string scratchFolder) : IDisposable
{
    private const int RowsInMemory = 4096;

    private readonly List<PairRow> _first = [];
    private FileStream? _scratch;

    public void Add(in PairRow row)
    {
        if (_first.Count < RowsInMemory)
        {
            _first.Add(row);
            return;
        }

        _scratch ??= ScratchFile.Open(scratchFolder);
        _scratch.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<PairRow>(in row)));
    }

    /// <summary>Ends the adding.</summary>
    public IEnumerable<PairRow> Rows() => _scratch is null ? _first : _first.Concat(Spilled(_scratch));

    public void Dispose() => _scratch?.Dispose();

    private static IEnumerable<PairRow> Spilled(FileStream scratch)
    {
        var row = new PairRow[1];
        long end = scratch.Position;
        scratch.Position = 0;
        while (scratch.Position < end)
        {
            scratch.ReadExactly(MemoryMarshal.AsBytes(row.AsSpan()));
            yield return row[0];
        }
    }
}
