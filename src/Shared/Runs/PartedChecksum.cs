using System.IO.Hashing;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Runs;

/// <summary>
/// The <see cref="Checksum"/> of a file and those of its <see cref="FileParts"/>, as its bytes go by.
/// </summary>
public sealed class PartedChecksum
{
    private readonly XxHash3 _whole = new();
    private readonly XxHash3 _part = new();
    private readonly List<string> _parts = [];
    private int _inPart;

    public CheckedFile Result =>
        new(Checksum.Text(_whole), _inPart > 0 ? [.. _parts, Checksum.Text(_part)] : [.. _parts]);

    public void Append(ReadOnlySpan<byte> bytes)
    {
        _whole.Append(bytes);
        while (!bytes.IsEmpty)
        {
            int taken = Math.Min(bytes.Length, FileParts.PartBytes - _inPart);
            _part.Append(bytes[..taken]);
            bytes = bytes[taken..];
            _inPart += taken;
            if (_inPart == FileParts.PartBytes)
            {
                _parts.Add(Checksum.Text(_part));
                _part.Reset();
                _inPart = 0;
            }
        }
    }

    /// <summary>The rest of a stream.</summary>
    public void Append(Stream stream) => Checksum.Feed(stream, long.MaxValue, Append);
}
