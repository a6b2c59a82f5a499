using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Input.Crosses;

/// <summary>One of R/qtl2's tables: a line an ID and a column a name, or the other way round.</summary>
internal sealed class Qtl2Sheet
{
    private readonly List<Row> _rows = [];
    private readonly bool _isTransposed;
    private readonly Dictionary<string, int> _placeOf = [];

    public Qtl2Sheet(string path, bool isTransposed, string comment, InputLog log)
    {
        Path = path;
        _isTransposed = isTransposed;
        using var reader = new RowReader(path, log, fewestFields: 2);
        reader.SkipTitles(row => row.Filled < 2 || row.Count != reader.Width);
        Separator = reader.Separator;
        while (reader.Read() is { } row)
        {
            if (!row[0].StartsWith(comment, StringComparison.Ordinal))
            {
                _rows.Add(
                    _rows.Count == 0 || (row.Count >= _rows[0].Filled && row.Filled <= _rows[0].Filled)
                        ? row
                        : throw reader.Error(
                            row,
                            $"{Phrase.Count(row.Count, "field")}, "
                                + $"where line {_rows[0].Line} has {Phrase.Number(_rows[0].Filled)}. "
                                + "The file is truncated, or a value holds the separator."
                        )
                );
            }
        }

        string[] down =
            _rows.Count > 1
                ? [.. _rows.Skip(1).Select(row => row.Text(0))]
                : throw new InputException($"{path} has no line below its header.");
        string[] across = _rows[0].Texts()[1.._rows[0].Filled];
        (Ids, Names) = isTransposed ? (across, down) : (down, across);
        foreach ((int place, string id) in Ids.Index())
        {
            if (!_placeOf.TryAdd(id, place))
            {
                throw new InputException(
                    $"{path}, line {Line(place, -1)}: {Phrase.Quote(id)} appears twice. Remove or rename one."
                );
            }
        }
    }

    public string Path { get; }

    public char Separator { get; }

    public string[] Ids { get; }

    public string[] Names { get; }

    /// <summary>-1 for an ID that it lacks.</summary>
    public int PlaceOf(string id) => _placeOf.GetValueOrDefault(id, -1);

    /// <summary>Empty for the place -1.</summary>
    public string Cell(int place, int name) =>
        place < 0 ? ""
        : _isTransposed ? _rows[name + 1].Text(place + 1)
        : _rows[place + 1].Text(name + 1);

    public long Line(int place, int name) => _rows[1 + (_isTransposed ? name : place)].Line;
}
