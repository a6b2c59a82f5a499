using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Input.Tables;

/// <summary>Tells a table's header from its titles and its data, by its first rows and the genotyped IDs.</summary>
internal sealed class HeaderFinder(RowReader rows, SampleIndex? known)
{
    public static bool IsBedHeader(Row top, List<Row> body) =>
        top.Count > 4
        && top.Is(0, "chr", "chrom", "chromosome", "seqname", "seqnames")
        && top.Find("IID") < 0
        && body.Count > 0
        && body.TrueForAll(row => Cells.TryPosition(row[1], out _) && Cells.TryPosition(row[2], out _));

    private static bool NamesIds(Row row) => row.Is(0, "FID", "IID") || (row.Find("IID") >= 0 && !row.IsComment);

    public int FindFirstRow()
    {
        List<Row> head = rows.Head;
        int named = head.FindIndex(row => NamesIds(row) && row.Count >= rows.Width - 1);
        if (named >= 0 && !head.GetRange(0, named).Exists(row => !row.IsComment && IsSample(row)))
        {
            // A table turned on its side has a row of FIDs above the row of IIDs.
            return head[named].Is(0, "FID") && named + 1 < head.Count && head[named + 1].Is(0, "IID")
                ? named + 1
                : named;
        }

        int first = head.FindIndex(row =>
            !row.IsComment
            && (IsSample(row) || (row.Filled > 1 && row.Count >= rows.Width - 1 && row.Filled <= rows.Width))
        );
        if (first < 0)
        {
            throw new InputException(
                $"{rows.Path} holds no table: "
                    + "it needs a column of sample IDs and a column of values, "
                    + "with tabs, spaces, commas or semicolons between them."
            );
        }

        // A title can have as many words as the table has columns.
        while (
            first + 2 < head.Count
            && IsHeader(head[first])
            && !head[first].Is(0, ColumnWords.Ids)
            && IsHeaderOver(head[first + 1], head[first + 2])
        )
        {
            first++;
        }

        bool commentIsHeader =
            first > 0
            && head[first - 1] is { IsComment: true } comment
            && comment.Count == rows.Width
            && comment[0].Length > 1;
        return
            commentIsHeader
            && (
                !IsHeader(head[first])
                || IsBedHeader(head[first - 1], [head[first]])
                || HeaderNamesSamples(head[first - 1], head[first..])
            )
            ? first - 1
            : first;
    }

    /// <summary>
    /// Whether a row of data has one word above it, as R writes a single column beside its row names.
    /// </summary>
    public bool HasLoneHeading(int first) =>
        rows.Width == 2
        && first > 0
        && rows.Head[first - 1] is { Count: 1, IsComment: false } above
        && known?.Knows(above.Text(0)) != true
        && !IsHeader(rows.Head[first]);

    private bool IsHeaderOver(Row row, Row below) =>
        !row.IsComment
        && IsHeader(row)
        && row.Filled >= rows.Width - 1
        && (
            row.Is(0, ColumnWords.Ids)
            || (
                Cells.IsNumber(below[below.Filled - 1])
                && !Cells.IsNumber(row[row.Filled - 1])
                && !Cells.IsMissing(row[row.Filled - 1])
            )
        );

    private bool IsSample(Row row) =>
        known is not null
        && row.Count == rows.Width
        && (known.Knows(row.Text(0)) || known.Knows(row.Text(0), row.Text(1)));

    public bool IsHeader(Row row)
    {
        if (
            row.IsComment
            || NamesIds(row)
            || row.Is(0, ColumnWords.Ids)
            || row[0].IsEmpty
            || row.Count == rows.Width - 1
        )
        {
            return true;
        }

        for (int field = Math.Min(2, row.Filled - 1); field < row.Filled; field++)
        {
            if (Cells.IsNumber(row[field]))
            {
                return false;
            }
        }

        return !IsSample(row) && !Cells.IsMissing(row[row.Filled - 1]);
    }

    /// <summary>Tells names such as years from the values of a first sample that is not genotyped.</summary>
    public bool IsHeaderOfNumbers(Row top, List<Row> body, TableRequest? request)
    {
        if (body.Count == 0 || request?.NamesByNumber == true || known?.Recognises(top.Text(0)) == true)
        {
            return false;
        }

        if (ColumnWords.NamesSamples(top.Text(0)))
        {
            return !body.Exists(row => row[0].SequenceEqual(top[0]));
        }

        if (IsSample(top) && !Cells.IsNumber(top[1]))
        {
            return false;
        }

        if (request is not null && top.Texts().Skip(1).Any(request.Names))
        {
            return true;
        }

        bool unlikeIds =
            !top[0].ContainsAnyInRange('0', '9') && body.TrueForAll(row => row[0].ContainsAnyInRange('0', '9'));
        int[] fields = [.. Enumerable.Range(1, top.Filled - 1)];
        return fields.All(field => IsFarAbove(top, body, field))
            || (
                unlikeIds && fields.Any(field => IsFarAbove(top, body, field) || IsWholeOverFractions(top, body, field))
            );
    }

    private static bool IsFarAbove(Row top, List<Row> body, int field)
    {
        List<double> below = body.ConvertAll(row => Cells.TryNumber(row[field], out double value) ? value : double.NaN);
        below.RemoveAll(double.IsNaN);
        return below.Count > 2
            && Cells.TryNumber(top[field], out double number)
            && number - below.Max() > below.Max() - below.Min()
            && !Sentinels.IsSuspectLabel(top.Text(field));
    }

    private static bool IsWholeOverFractions(Row top, List<Row> body, int field) =>
        Cells.TryPosition(top[field], out long number)
        && number >= 0
        && 2 * body.Count(row => Cells.IsFraction(row[field])) > body.Count;

    public bool HeaderNamesSamples(Row top, List<Row> body)
    {
        if (known is null)
        {
            return false;
        }

        int across = top.Texts().Where(known.Knows).Distinct().Count();
        int respeltDown = body.Count(row => known.Recognises(row.Text(0)));
        int down = across > respeltDown ? body.Count(row => known.Knows(row.Text(0))) : respeltDown;
        bool labelsDown = body.Count > 0 && 2 * down <= body.Count;

        // R's X1, X2 and X3 are variables as often as respelt samples, so they count only if no column has IDs.
        if (labelsDown && !NamesIds(top))
        {
            int respelt = top.Texts().Where(known.Recognises).Distinct().Count();
            across = respelt > across && respelt > MostIdsInAColumn(body, known) ? respelt : across;
        }

        bool valuesLookLikeIds =
            body.Exists(IsSample) && Cells.IsNumber(top[top.Filled - 1]) && 2 * across < top.Count + 2;
        return across > 2
            && ((top[0].IsEmpty && across >= down) || labelsDown)
            && !valuesLookLikeIds
            && (IsHeader(top) || 2 * across > top.Count);
    }

    private static int MostIdsInAColumn(List<Row> body, SampleIndex known) =>
        Enumerable
            .Range(0, body[0].Count)
            .Max(field => body.Select(row => row.Text(field)).Distinct().Count(known.Knows));
}
