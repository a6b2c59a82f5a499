using System.Text;

namespace Spa3G.Coordinator.Formatting;

/// <summary>A small table with aligned columns, for a terminal or a log.</summary>
internal sealed class TextTable(params string[] header)
{
    private readonly List<string[]> _rows = [header];

    public void Add(params string[] cells) => _rows.Add(cells);

    /// <summary>Indented lines, each with its line end.</summary>
    public override string ToString()
    {
        int[] widths = new int[_rows[0].Length];
        foreach (string[] row in _rows)
        {
            for (int column = 0; column < row.Length; column++)
            {
                widths[column] = Math.Max(widths[column], row[column].Length);
            }
        }

        var text = new StringBuilder();
        foreach (string[] row in _rows)
        {
            for (int column = 0; column < row.Length; column++)
            {
                text.Append("  ").Append(row[column].PadRight(column == row.Length - 1 ? 0 : widths[column]));
            }

            text.Append('\n');
        }

        return text.ToString();
    }
}
