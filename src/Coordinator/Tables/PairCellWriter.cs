using Spa3G.Coordinator.Formatting;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Tables;

/// <summary>Writes the cells of some of <see cref="PairColumns"/> as text.</summary>
internal sealed class PairCellWriter(Study study, IReadOnlyList<PairColumn> columns)
{
    private readonly PairColumn[] _columns = [.. columns];

    // For each column of names, its names as cells. They are made when first needed, since few variants ever are.
    private readonly byte[]?[]?[] _cells = new byte[columns.Count][][];
    private readonly string?[]?[] _names = new string[columns.Count][];

    /// <summary>The columns' names, separated by spaces.</summary>
    public string Header => string.Join(' ', _columns.Select(column => column.Name));

    /// <summary>Leaves the row open.</summary>
    public void Write(TsvWriter table, in PairRow row)
    {
        for (int place = 0; place < _columns.Length; place++)
        {
            switch (_columns[place])
            {
                case PColumn p:
                    table.P(p.Read(row));
                    break;
                case NameColumn name:
                    table.Cell(CellOf(place, name, name.Read(row)));
                    break;
                case CountColumn count:
                    WriteCount(table, count.Read(row));
                    break;
                case NumberColumn number:
                    table.Number(number.Read(row));
                    break;
            }
        }
    }

    private byte[] CellOf(int place, NameColumn column, int index)
    {
        string?[] names = _names[place] ??= column.Names(study);
        byte[]?[] cells = _cells[place] ??= new byte[names.Length][];
        return cells[index] ??= TsvWriter.Encode(names[index]);
    }

    private static void WriteCount(TsvWriter table, int count)
    {
        if (count < 0)
        {
            table.Missing();
        }
        else
        {
            table.Integer(count);
        }
    }
}
