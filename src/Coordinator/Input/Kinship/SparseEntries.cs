using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Kinship;

/// <summary>Collects the entries of a sparse relationship matrix, by the file's own indices.</summary>
internal sealed class SparseEntries(RowReader rows)
{
    // An entry that is given in both orders may differ by rounding.
    private const double Asymmetry = 2e-5;

    private readonly Dictionary<(int, int), double> _entries = [];
    private readonly DecimalMarks _marks = new(';');

    /// <summary>How many lines have given one.</summary>
    public long Lines { get; private set; }

    public void Add(Row row, int first, int second, int field)
    {
        _marks.See(row[field], row.Line);
        if (!Cells.TryNumber(row[field], out double value) || (first == second && value <= 0))
        {
            throw rows.Error(
                row,
                $"field {field + 1} is {Phrase.Quote(row[field])}, which is no relationship. Correct it, "
                    + "or remove the line."
            );
        }

        (int, int) key = (Math.Min(first, second), Math.Max(first, second));
        if (!_entries.TryAdd(key, value) && Math.Abs(_entries[key] - value) > Asymmetry)
        {
            throw rows.Error(row, $"this pair had the value {_entries[key]} on an earlier line. Give each pair once.");
        }

        InputLimits.Check(++Lines, InputLimits.ListedPairs, "pairs", rows.Path);
    }

    /// <summary>The diagonal is NaN where no line gave it. </summary>
    public SparseKinship Of(int samples)
    {
        _marks.Check(rows.Path, "the matrix");
        return new SparseKinship(
            [
                .. Enumerable
                    .Range(0, samples)
                    .Select(sample => _entries.GetValueOrDefault((sample, sample), double.NaN)),
            ],
            [
                .. _entries
                    .Where(entry => entry.Key.Item1 != entry.Key.Item2 && entry.Value != 0)
                    .Select(entry => new RelatedPair(entry.Key.Item1, entry.Key.Item2, entry.Value)),
            ]
        );
    }
}
