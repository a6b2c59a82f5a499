using System.Globalization;

namespace Spa3G.Coordinator.Input.Text;

/// <summary>How numbers and missing values are spelled.</summary>
internal static class Cells
{
    private const int LongestNumber = 400;
    private const long LastPosition = 1_000_000_000_000;

    private static readonly string[] MissingWords = ["NA", "NaN", "-NaN", "N/A", "#N/A", "<NA>", "NULL", "."];

    public static bool IsMissing(ReadOnlySpan<char> cell)
    {
        if (cell.IsEmpty || char.IsAsciiDigit(cell[^1]))
        {
            return cell.IsEmpty;
        }

        foreach (string word in MissingWords)
        {
            if (cell.Equals(word, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>What a failed formula leaves, such as #N/A, #REF! or #NAME?.</summary>
    public static bool IsSpreadsheetError(ReadOnlySpan<char> cell) => cell is "#N/A" or ['#', .., '!' or '?'];

    /// <summary>
    /// A finite number with a decimal point or a decimal comma. <see cref="DecimalMarks"/> judges the commas.
    /// </summary>
    public static bool TryNumber(ReadOnlySpan<char> cell, out double value)
    {
        if (!double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            if (cell.Length > LongestNumber || !cell.ContainsAny(',', '\u2212'))
            {
                return false;
            }

            string plain = cell.ToString().Replace(',', '.').Replace('\u2212', '-');
            return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
                && double.IsFinite(value);
        }

        return double.IsFinite(value);
    }

    public static bool IsNumber(ReadOnlySpan<char> cell) => TryNumber(cell, out _);

    public static bool IsFraction(ReadOnlySpan<char> cell) =>
        TryNumber(cell, out double value) && value != Math.Floor(value);

    /// <summary>A whole number, also as R (1e+05), pandas (1000.0) and genome browsers (1,000) write it.</summary>
    public static bool TryPosition(ReadOnlySpan<char> cell, out long position)
    {
        if (long.TryParse(cell, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out position))
        {
            return position is >= -LastPosition and <= LastPosition;
        }

        // 1.000 is one in some countries and a thousand in others.
        bool whole =
            TryNumber(
                IsGrouped(cell, ',') ? cell.ToString().Replace(",", "", StringComparison.Ordinal) : cell,
                out double value
            )
            && !IsGrouped(cell, '.')
            && value == Math.Floor(value)
            && Math.Abs(value) <= LastPosition;
        position = whole ? (long)value : 0;
        return whole;
    }

    /// <summary>Whether the cell could be a whole number with this mark between its thousands.</summary>
    public static bool IsGrouped(ReadOnlySpan<char> cell, char mark)
    {
        cell = cell.TrimStart('-');
        int first = cell.IndexOf(mark);
        if (first is < 1 or > 3 || cell[0] == '0' || (cell.Length - first) % 4 != 0)
        {
            return false;
        }

        for (int i = 0; i < cell.Length; i++)
        {
            if (i >= first && (i - first) % 4 == 0 ? cell[i] != mark : !char.IsAsciiDigit(cell[i]))
            {
                return false;
            }
        }

        return true;
    }
}
