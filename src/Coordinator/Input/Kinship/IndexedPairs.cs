using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Kinship;

/// <summary>
/// A sparse matrix whose lines hold two indices into a list of samples, and a value: GCTA's .grm.sp, which counts from
/// 0, or SAIGE's Matrix Market file, which counts from 1.
/// </summary>
internal static class IndexedPairs
{
    private const string Banner = "%%MatrixMarket";

    public static bool AreIn(string path) =>
        path.EndsWith(".sp", StringComparison.Ordinal)
        || path.EndsWith(".sp.gz", StringComparison.Ordinal)
        || IsMatrixMarket(path);

    public static SparseKinship Read(string path, List<SampleId> ids, InputLog log)
    {
        bool isMarket = IsMatrixMarket(path);
        using var rows = new RowReader(
            path,
            log,
            fewestFields: 3,
            separator: isMarket ? FieldSplitter.Blanks : null,
            dropsRowNames: true
        );
        rows.SkipTitles(row => !Cells.IsNumber(row[0]) || !Cells.IsNumber(row[2]));
        long? promised = isMarket ? ReadSize(rows, ids.Count) : null;
        int start = isMarket ? 1 : 0;
        var entries = new SparseEntries(rows);
        while (rows.Read() is { } row)
        {
            entries.Add(row, Index(row, 0), Index(row, 1), field: 2);
        }

        SparseKinship matrix = entries.Of(ids.Count);
        string? lack =
            promised is long count && count != entries.Lines
                ? $"has {entries.Lines:N0} entries where its header says {count:N0}"
            : Array.FindIndex(matrix.Diagonal, double.IsNaN) is >= 0 and var sample
                ? $"has no diagonal entry for sample {Phrase.Quote(ids[sample].ToString())}"
            : null;
        return lack is null
            ? matrix
            : throw new InputException(
                $"{path} {lack}. It is truncated, or its list of samples belongs to another matrix."
            );

        int Index(Row row, int field) =>
            row.Filled == 3
            && Cells.TryPosition(row[field], out long index)
            && index >= start
            && index < start + ids.Count
                ? (int)index - start
                : throw rows.Error(
                    row,
                    $"expected two indices from {start} to {start + ids.Count - 1} and a value, but found {row}. "
                        + "Check that the list of samples belongs to this matrix."
                );
    }

    private static bool IsMatrixMarket(string path)
    {
        using var lines = new LineReader(path);
        return lines.ReadText()?.TrimStart().StartsWith(Banner, StringComparison.OrdinalIgnoreCase) == true;
    }

    // Returns the number of entries.
    private static long ReadSize(RowReader rows, int samples)
    {
        Row banner = rows.Read()!;
        if (!banner.Is(2, "coordinate") || !banner.Is(3, "real", "integer"))
        {
            throw rows.Error(
                banner,
                "only a Matrix Market file of real coordinates is read, as Matrix::writeMM writes it."
            );
        }

        Row size = banner;
        while (size[0] is ['%', ..])
        {
            size = rows.Read() ?? throw new InputException($"{rows.Path} ends after its header. It is truncated.");
        }

        return
            Cells.TryPosition(size[0], out long order)
            && order == samples
            && Cells.TryPosition(size[2], out long entries)
            ? entries
            : throw rows.Error(
                size,
                $"the matrix has the size {size}, but its list has {Phrase.Count(samples, "sample")}."
            );
    }
}
