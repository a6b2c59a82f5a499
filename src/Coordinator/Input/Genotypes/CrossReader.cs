using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Tables;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>
/// An R/qtl cross as "csv": a record of names, one of chromosomes that is blank under the traits, an optional one of
/// positions, and then one an individual. In "csvr" the records are columns.
/// </summary>
internal sealed class CrossReader
{
    private const long MostCells = 500_000_000;

    private readonly List<Row> _rows = [];
    private readonly string _path;
    private readonly char _separator;
    private readonly bool _rotated;
    private readonly int _traitCount;
    private readonly int _firstIndividual;

    private CrossReader(string path, InputLog log)
    {
        _path = path;
        using var reader = new RowReader(path, log, fewestFields: 2);
        _separator = reader.Separator;
        reader.SkipTitles(row => row.Filled < 2 || row.Count != reader.Width);
        while (reader.Read() is { } row)
        {
            _rows.Add(
                _rows.Count == 0 || (row.Count >= _rows[0].Filled && row.Filled <= _rows[0].Filled)
                    ? row
                    : throw reader.Error(
                        row,
                        $"{Phrase.Count(row.Count, "field")}, where line {_rows[0].Line} has "
                            + $"{Phrase.Number(_rows[0].Filled)}. "
                            + "The file is truncated, or a value holds the separator."
                    )
            );
            InputLimits.Check(
                _rows.Count,
                (int)Math.Min(InputLimits.Samples, MostCells / _rows[0].Count),
                "lines of this length",
                path
            );
        }

        _rotated = _rows.Count > 1 && _rows[0][1].IsEmpty && !_rows[1][0].IsEmpty;
        while (_rows.Count > 1 && _traitCount < Columns && Cell(1, _traitCount).IsEmpty)
        {
            _traitCount++;
        }

        if (_traitCount == 0 || _traitCount == Columns)
        {
            throw new InputException(
                $"{path} is not an R/qtl csv cross. Its first line must name the traits and then the markers; "
                    + "its second must be blank under the traits, and give each marker's chromosome."
            );
        }

        bool hasPositions =
            Records > 2
            && Enumerable.Range(0, _traitCount).All(column => Cell(2, column).IsEmpty)
            && Cell(2, _traitCount).ContainsAnyInRange('0', '9');
        _firstIndividual = hasPositions ? 3 : 2;
    }

    private int Columns => _rotated ? _rows.Count : _rows[0].Filled;

    private int Records => _rotated ? _rows[0].Count : _rows.Count;

    private IEnumerable<int> Individuals => Enumerable.Range(_firstIndividual, Records - _firstIndividual);

    public static HeldGenotypeFile Read(string path, InputOptions options, InputLog log)
    {
        var cross = new CrossReader(path, log);
        int idColumn = cross.TraitColumn("id", "IID");
        var samples = new SampleIndex(
            path,
            [
                .. cross.Individuals.Select(
                    (record, index) =>
                        new SampleId(
                            null,
                            idColumn < 0 ? $"{index + 1}" : cross.Cell(record, idColumn).ToString(),
                            cross.Line(record, 0)
                        )
                ),
            ]
        );
        if (idColumn < 0)
        {
            log.Note($"{path} has no id column, so its individuals are numbered from 1.");
        }

        double[] positions = cross.Positions();
        List<Variant> markers = cross.Markers(positions, options.Map is null ? log : new InputLog());
        bool isGenetic = cross._firstIndividual > 2 && positions.Max() < CrossTable.LongestMap;
        var table = new CrossTable(
            samples,
            cross.Traits(samples, idColumn),
            markers,
            marker => cross.CellsOf(cross._traitCount + marker),
            (marker, individual) => (path, cross.Line(cross._firstIndividual + individual, cross._traitCount + marker))
        )
        {
            Sexes = cross.CellsOf(cross.TraitColumn("sex")),
            Grandmothers = cross.CellsOf(cross.TraitColumn("pgm")),
            Centimorgans = isGenetic ? positions : null,
            IsInCentimorgans = isGenetic,
        };
        return table.Decode(options, log);
    }

    /// <summary>One an individual; all empty for a column of -1.</summary>
    private string[] CellsOf(int column) =>
        [.. Individuals.Select(record => column < 0 ? "" : Cell(record, column).ToString())];

    private ReadOnlySpan<char> Cell(int record, int column) => _rotated ? _rows[column][record] : _rows[record][column];

    private long Line(int record, int column) => _rows[_rotated ? column : record].Line;

    private InputException Error(int record, int column, string cause) =>
        new($"{_path}, line {Line(record, column)}: marker {Phrase.Quote(Cell(0, column))} {cause}");

    private int TraitColumn(params string[] names) =>
        Enumerable
            .Range(0, _traitCount)
            .FirstOrDefault(column => names.Contains(Cell(0, column).ToString(), StringComparer.OrdinalIgnoreCase), -1);

    private double[] Positions() =>
        [
            .. Enumerable
                .Range(_traitCount, Columns - _traitCount)
                .Select(column =>
                    _firstIndividual == 2 ? 0
                    : Cells.TryNumber(Cell(2, column), out double position) && Math.Abs(position) < 1e12 ? position
                    : throw Error(
                        2,
                        column,
                        $"has the position {Phrase.Quote(Cell(2, column))}, which is not a number. Correct it."
                    )
                ),
        ];

    private List<Variant> Markers(double[] positions, InputLog log)
    {
        int[] columns = [.. Enumerable.Range(_traitCount, Columns - _traitCount)];
        bool centimorgans = positions.Max() < CrossTable.LongestMap;
        if (_firstIndividual > 2)
        {
            log.Note(
                centimorgans
                    ? $"{_path}: positions are taken as centimorgans, and 1 cM as 1,000,000 base pairs; "
                        + "--map gives true positions."
                    : $"{_path}: positions are taken as base pairs."
            );
        }

        return
        [
            .. columns.Select(
                (column, i) =>
                    new Variant(
                        Cell(0, column).ToString(),
                        Cell(1, column).IsEmpty
                            ? throw Error(1, column, "has no chromosome. Traits must come before all markers.")
                            : Cell(1, column).ToString(),
                        _firstIndividual == 2 ? 0 : CrossTable.BasePairs(positions[i], centimorgans),
                        "",
                        ""
                    )
            ),
        ];
    }

    private SampleTable Traits(SampleIndex samples, int idColumn)
    {
        int[] columns =
        [
            .. Enumerable.Range(0, _traitCount).Where(column => column != idColumn && !Cell(0, column).IsEmpty),
        ];
        return new SampleTable
        {
            Path = _path,
            Separator = _separator,
            Ids = samples.Ids,
            Names = [.. columns.Select(column => Cell(0, column).ToString())],
            Rows = [.. (_rotated ? columns : Individuals).Select(index => _rows[index])],
            Fields = _rotated ? [.. Individuals] : columns,
            NamesInRows = _rotated,
            DesignColumns = ["sex", "pgm"],
            MissingCodes = ["-"],
        };
    }
}
