using Spa3G.Coordinator.Input.Logging;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Input.Text;

/// <summary>
/// Streams the rows of a delimited file, skipping blank ones. Its first rows can be inspected beforehand.
/// </summary>
internal sealed class RowReader : IDisposable
{
    /// <summary>How many title lines may stand above a header.</summary>
    public const int TitleLines = 10;

    private const int HeadLines = 40;
    private const int HeadCharacters = 1 << 20;
    private const int HeadComments = 1000;
    private const int LinesInOneCell = 100;

    private readonly LineReader _lines;
    private readonly InputLog _log;
    private readonly FieldSplitter _splitter;
    private readonly Queue<NumberedLine> _ahead = new();
    private readonly bool _lenient;
    private readonly bool _hasRowNames;
    private int _next;
    private long _commentedRows;
    private Row? _firstCommentedRow;

    /// <param name="separator">Null to detect it.</param>
    /// <param name="lenient">Lets a quote stay open, for a first look at a file of unknown format.</param>
    /// <param name="isName">For a file of names: knows them, so that none is cut at a mark of its own.</param>
    /// <param name="dropsRowNames">For a list: leaves out a first column that R or pandas has added.</param>
    public RowReader(
        string path,
        InputLog log,
        int fewestFields = 1,
        char? separator = null,
        bool lenient = false,
        Predicate<string>? isName = null,
        bool dropsRowNames = false
    )
    {
        _log = log;
        _lenient = lenient;
        _lines = new LineReader(path);
        try
        {
            separator ??= LookAhead();
            separator ??= Separators.Detect([.. _ahead.Select(line => line.Text)], fewestFields, isName);
            _splitter = new FieldSplitter(separator.Value);
            while (_ahead.Count > 0 && ReadRow() is { } row)
            {
                Head.Add(row);
            }
        }
        catch
        {
            _lines.Dispose();
            throw;
        }

        if (dropsRowNames && RowNames.AreIn(Head))
        {
            log.Note($"{path}: the first column is taken as row names, and the first line as a header.");
            Head = RowNames.Drop(Head);
            _hasRowNames = true;
        }

        var counts = new List<int>();
        Head.FindAll(row => !row.IsComment).ForEach(row => counts.Add(row.Count));
        Width = Separators.Commonest(counts);
    }

    public string Path => _lines.Path;

    public char Separator => _splitter.Separator;

    /// <summary>The first rows, comments included. Empty if the separator was given.</summary>
    public List<Row> Head { get; } = [];

    /// <summary>The usual number of fields in <see cref="Head"/>.</summary>
    public int Width { get; }

    /// <summary>The next row that is not a comment, or null at the end.</summary>
    public Row? Read()
    {
        Row? row = ReadAny();
        for (; row is { IsComment: true }; row = ReadAny())
        {
            PassOver(row);
        }

        return row;
    }

    public Row? ReadAny() => _next < Head.Count ? Head[_next++] : ReadRow();

    /// <summary>Reports a comment that looks like data, since a spreadsheet's #N/A would hide its row.</summary>
    public void PassOver(Row comment)
    {
        bool isLikeData = comment.Count == Width && comment[0] is ['#', not ('#' or ' '), ..];
        if (isLikeData || Cells.IsSpreadsheetError(comment[0]))
        {
            CountCommented(comment);
        }
    }

    /// <summary>Passes over the rows of <see cref="Head"/> before this one, and says so.</summary>
    public void SkipTo(int headRow, bool silently = false)
    {
        for (; _next < headRow; _next++)
        {
            if (Cells.IsSpreadsheetError(Head[_next][0]))
            {
                CountCommented(Head[_next]);
            }
            else if (!silently && !Head[_next].IsComment)
            {
                _log.Note($"{Path}: line {Head[_next].Line} is taken as a title or header: {Head[_next]}.");
            }
        }
    }

    /// <summary>Passes over the leading rows that are titles or headers, provided that data follows them.</summary>
    public void SkipTitles(Predicate<Row> isTitle)
    {
        int first = Head.FindIndex(row => !row.IsComment && !isTitle(row));
        if (first > 0 && Head.GetRange(0, first).FindAll(row => !row.IsComment).Count <= TitleLines)
        {
            SkipTo(first);
        }
    }

    public InputException Error(Row row, string cause) => new($"{Path}, line {row.Line}: {cause}");

    public void Dispose()
    {
        if (
            _firstCommentedRow is not null
            && (_commentedRows > 1 || Cells.IsSpreadsheetError(_firstCommentedRow[0]) || _firstCommentedRow != Head[0])
        )
        {
            _log.Warn(
                $"{Path}: skipped {Phrase.Count(_commentedRows, "row")} that # marks as a comment, "
                    + $"first line {_firstCommentedRow.Line}: {_firstCommentedRow}."
            );
        }

        if (_lines.GuessedEncoding)
        {
            _log.Warn($"{Path} is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8.");
        }

        _lines.Dispose();
    }

    private void CountCommented(Row row)
    {
        _firstCommentedRow ??= row;
        _commentedRows++;
    }

    /// <returns>The separator, if the file declares it as Excel allows.</returns>
    private char? LookAhead()
    {
        char? declared = null;
        long characters = 0;
        int data = 0;
        while (
            data < HeadLines
            && (data < 4 || characters < HeadCharacters)
            && characters < 2L * InputLimits.LineBytes
            && _lines.ReadText() is { } text
        )
        {
            if (_ahead.Count == 0 && text.Trim('"') is ['s', 'e', 'p', '=', var mark])
            {
                declared = mark;
            }
            else if (
                !text.AsSpan().Trim(" \t,;\"\x1a").IsWhiteSpace() && (text[0] != '#' || _ahead.Count < HeadComments)
            )
            {
                _ahead.Enqueue(new NumberedLine(_lines.Number, text));
                characters += text.Length;
                data += text[0] == '#' ? 0 : 1;
            }
        }

        return declared;
    }

    private NumberedLine? ReadLine() =>
        _ahead.Count > 0 ? _ahead.Dequeue()
        : _lines.ReadText() is { } text ? new NumberedLine(_lines.Number, text)
        : null;

    private Row? ReadRow()
    {
        while (ReadLine() is { } line)
        {
            string text = line.Text;
            Row row = _splitter.Split(text, line.Number);

            // A spreadsheet's quoted cell may hold line breaks.
            for (int joined = 0; _splitter.OpenQuote && !_lenient && !row.IsComment; joined++)
            {
                if (
                    joined == LinesInOneCell
                    || text.Length > HeadCharacters
                    || ReadLine() is not { } more
                    || CountsAsRow(more.Text, row)
                )
                {
                    throw Error(row, "a quote is opened and never closed. Close or remove it.");
                }

                text += " " + more.Text;
                row = _splitter.Split(text, line.Number);
            }

            if (row.Filled > 0 && row[0] is not "\x1a")
            {
                return _hasRowNames ? row.WithoutFirst() : row;
            }
        }

        return null;
    }

    // Otherwise two stray quotes would swallow the rows between them.
    private bool CountsAsRow(string text, Row open) =>
        Separator == FieldSplitter.Blanks
        || text.Split('"')[0].AsSpan().Count(Separator) >= Math.Max(1, open.Count - 1);

    private sealed record NumberedLine(long Number, string Text);
}
