using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Input.Tables;

/// <summary>
/// Where a table of samples has its header and its IDs, judged from its first rows and the genotyped IDs.
/// </summary>
internal sealed class TableLayout
{
    private readonly RowReader _rows;
    private readonly SampleIndex? _known;

    /// <summary>Leaves <paramref name="rows"/> at the first row of data.</summary>
    public TableLayout(RowReader rows, SampleIndex? known, TableRequest? request = null)
    {
        _rows = rows;
        _known = known;
        var finder = new HeaderFinder(rows, known);

        Declared = DeclaredColumns.Find(rows.Head, known);
        if (Declared is not null)
        {
            rows.SkipTo(Declared.FirstDataRow, silently: true);
            Header = rows.Head[Declared.HeaderRow];
            Names = Declared.Names;
            Body = [.. rows.Head.Skip(Declared.FirstDataRow).Where(row => !row.IsComment)];
            FindIdFields(Body);
            return;
        }

        int first = finder.FindFirstRow();
        first -= request?.NamesByNumber != true && finder.HasLoneHeading(first) ? 1 : 0;
        rows.SkipTo(first);
        Row top = rows.Head[first];
        List<Row> body = rows.Head.GetRange(first + 1, rows.Head.Count - first - 1).FindAll(row => !row.IsComment);
        IsBed = HeaderFinder.IsBedHeader(top, body);
        SamplesInHeader = IsBed || finder.HeaderNamesSamples(top, body);
        if (SamplesInHeader || finder.IsHeader(top) || finder.IsHeaderOfNumbers(top, body, request))
        {
            Header = rows.ReadAny();
            Names = ReadNames(top, body);
        }
        else
        {
            body.Insert(0, top);
            Names = new string[rows.Width];
            Array.Fill(Names, "");
        }

        Body = body;
        FindIdFields(body);
    }

    /// <summary>Null where the file has none.</summary>
    public Row? Header { get; }

    /// <summary>One name a field of the data rows; empty where the header gives none.</summary>
    public string[] Names { get; }

    /// <summary>Null where the file does not say what its columns hold.</summary>
    public DeclaredColumns? Declared { get; }

    /// <summary>The first rows of data.</summary>
    public List<Row> Body { get; }

    public bool SamplesInHeader { get; }

    /// <summary>Whether the header starts with chromosome, start and end.</summary>
    public bool IsBed { get; }

    /// <summary>-1 where there are no family IDs.</summary>
    public int FamilyField { get; private set; }

    /// <summary>A first guess, which <see cref="IdColumn"/> weighs against the other columns.</summary>
    public int IndividualField { get; private set; }

    public SampleId IdOf(Row row, int idField) =>
        new(FamilyField < 0 ? null : row.Text(FamilyField), row.Text(idField), row.Line);

    public bool Fits(Row row) => row.Count >= Names.Length && row.Filled <= Names.Length;

    public InputException Misfit(Row row) =>
        _rows.Error(
            row,
            $"{Phrase.Count(row.Count, "field")}, where the table has {Phrase.Number(Names.Length)}: {row}. "
                + "Write NA for a missing value, and quote a value that holds the separator."
        );

    public int Field(params ReadOnlySpan<string> words)
    {
        foreach (string word in words)
        {
            int field = Array.FindIndex(Names, name => name.Equals(word, StringComparison.OrdinalIgnoreCase));
            if (field >= 0)
            {
                return field;
            }
        }

        return -1;
    }

    private static string[] ReadNames(Row header, List<Row> body)
    {
        List<string> names = [.. header.AsNames()];

        // R's write.table gives the row names no header.
        if (
            body.Count > 0
            && names[0].Length > 0
            && body.TrueForAll(row => row.Count > header.Count)
            && body.Exists(row => row.Filled == header.Count + 1)
            && !body.TrueForAll(row => header.Is(0, "FID", "IID") && !IsRowName(row))
        )
        {
            names.Insert(0, "");
        }

        return [.. names];

        bool IsRowName(Row row) =>
            !row[0].ContainsAnyExceptInRange('0', '9')
            || (row[0].SequenceEqual(row[1]) && (header.Is(0, "IID") || !Cells.IsNumber(row[2])));
    }

    private void FindIdFields(List<Row> body)
    {
        FamilyField = Field("FID", "ID_1");
        IndividualField = Field(["IID", .. ColumnWords.Ids]);
        if (IndividualField >= 0)
        {
            return;
        }

        int inFirst = body.Select(row => row.Text(0)).Where(id => _known?.Recognises(id) == true).Distinct().Count();
        int inSecond = body.Where(row =>
                _known?.Knows(row.Text(0), row.Text(1)) == true
                || (inFirst == 0 && _known?.Recognises(row.Text(1)) == true)
            )
            .DistinctBy(row => row.Text(0) + "\t" + row.Text(1))
            .Count();
        int secondValues = body.Select(row => row.Text(1)).Distinct().Count();
        bool doubled = body.TrueForAll(row => row[0].SequenceEqual(row[1]));
        bool secondIsId =
            Names.Length > 2
            && (
                doubled
                || (inSecond > 0 && inSecond >= inFirst && secondValues >= inFirst)
                || (Header is null && inFirst == 0)
            );

        // A column before the IDs may as well be a covariate, which must not vanish.
        FamilyField =
            secondIsId && (doubled || Header is null || Names[0].StartsWith("fam", StringComparison.OrdinalIgnoreCase))
                ? 0
                : -1;
        IndividualField = secondIsId ? 1 : 0;
        if (inFirst == 0 && !secondIsId && _known is not null)
        {
            // Numbers in other columns may equal IDs by chance; words do not.
            IndividualField = Enumerable
                .Range(0, Names.Length)
                .FirstOrDefault(
                    field => body.Exists(row => !Cells.IsNumber(row[field]) && _known.Recognises(row.Text(field))),
                    IndividualField
                );
        }
    }
}
