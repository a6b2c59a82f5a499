using System.Text;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Formatting;

/// <summary>Writes a table cell by cell. <see cref="Flush"/> must follow the last row.</summary>
internal sealed class TsvWriter(Stream stream)
{
    private readonly byte[] _buffer = new byte[1 << 16];
    private int _used;

    /// <summary>
    /// A user's name as a cell that stays text: an apostrophe goes before whatever a spreadsheet would run as a
    /// formula, and quotation marks are doubled inside quotes, as R and pandas expect. Null is NA.
    /// </summary>
    public static byte[] Encode(string? text)
    {
        text = (text ?? "NA").Replace('\t', ' ').Replace('\r', ' ').Replace('\n', ' ');
        if (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..])
        {
            text = "'" + text;
        }

        return Encoding.UTF8.GetBytes(text.Contains('"') ? "\"" + text.Replace("\"", "\"\"") + "\"" : text);
    }

    /// <summary>A whole table, which takes its name only when it is complete.</summary>
    public static void WriteFile<T>(string path, string header, IEnumerable<T> rows, Action<TsvWriter, T> writeCells) =>
        AtomicFile.Write(path, file =>
        {
            var table = new TsvWriter(file);
            table.Header(header);
            foreach (T row in rows)
            {
                writeCells(table, row);
                table.EndRow();
            }

            table.Flush();
        });

    /// <param name="names">Column names, separated by spaces.</param>
    public void Header(string names)
    {
        Cell(Encoding.UTF8.GetBytes(names.Replace(' ', '\t')));
        EndRow();
    }

    public void Text(string? text) => Cell(Encode(text));

    /// <summary>Text that is safe as it stands, or has been through <see cref="Encode"/>.</summary>
    public void Cell(ReadOnlySpan<byte> encoded)
    {
        if (encoded.Length >= _buffer.Length)
        {
            Flush();
            stream.Write(encoded);
            encoded = default;
        }

        encoded.CopyTo(Room(encoded.Length));
        EndCell(encoded.Length);
    }

    public void Missing() => Cell("NA"u8);

    public void Integer(long value) => EndCell(NumberText.WriteInteger(value, Room(NumberText.MaxLength)));

    public void Number(double value) => EndCell(NumberText.Write(value, Room(NumberText.MaxLength)));

    /// <summary>A p-value, from its natural logarithm.</summary>
    public void P(double logP) => EndCell(NumberText.WriteP(logP, Room(NumberText.MaxLength)));

    // The last cell's tab is still in the buffer, since room is made before a cell and never after it.
    public void EndRow() => _buffer[_used - 1] = (byte)'\n';

    public void Flush()
    {
        stream.Write(_buffer, 0, _used);
        _used = 0;
    }

    private Span<byte> Room(int length)
    {
        if (_used + length >= _buffer.Length)
        {
            Flush();
        }

        return _buffer.AsSpan(_used);
    }

    private void EndCell(int length)
    {
        _used += length;
        _buffer[_used++] = (byte)'\t';
    }
}
