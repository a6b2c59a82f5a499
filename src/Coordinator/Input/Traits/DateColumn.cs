using System.Globalization;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Tables;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Input.Traits;

/// <summary>A covariate that holds dates. A few are categories, as batches are; more are a number of days.</summary>
internal static class DateColumn
{
    private const int MostCategories = 10;
    private const int CellsLookedAt = 5;

    private static readonly string[] Plain =
    [
        "yyyy-M-d",
        "yyyy/M/d",
        "yyyy.M.d",
        "MMM d, yyyy",
        "MMMM d, yyyy",
        "MMM d yyyy",
        "d MMM yyyy",
        "d MMMM yyyy",
        "d-MMM-yyyy",
        "d-MMM-yy",
        "ddMMMyyyy",
    ];
    private static readonly string[] DayFirst = WithTimes([.. Plain, "d/M/yyyy", "d/M/yy", "d-M-yyyy", "d.M.yyyy"]);
    private static readonly string[] MonthFirst = WithTimes([.. Plain, "M/d/yyyy", "M/d/yy", "M-d-yyyy"]);

    public static bool IsIn(MatchedTable table, int column) =>
        table.CountValues(column, CellsLookedAt).Keys is var cells && 2 * cells.Count(IsDate) > cells.Count;

    /// <param name="asCategories">Whether they are categories however many there are.</param>
    public static CovariateColumn Read(MatchedTable table, int column, bool asCategories, InputLog log)
    {
        (string path, string name) = (table.Table.Path, table.Table.Names[column]);
        string subject = $"{path}: {Phrase.Quote(name)} holds dates";
        string?[] cells = table.Categories(column, anyCase: false);
        string[] spellings = [.. cells.OfType<string>().Distinct()];
        DateTime?[][] readings =
        [
            .. new[] { DayFirst, MonthFirst }
                .Select(formats => Array.ConvertAll(spellings, cell => Parse(cell, formats)))
                .Where(dates => !dates.Contains(null)),
        ];
        if (readings.Length == 0)
        {
            string cause = Array.Find(spellings, cell => !IsDate(cell)) is { } odd
                ? $"but {Phrase.Quote(odd)} is none"
                : "some with the day first and some with the month";
            throw new InputException($"{subject}, {cause}. Write each as in 2021-05-03, or NA if it is missing.");
        }

        DateTime[] distinct = [.. readings[0].OfType<DateTime>().Distinct().Order()];
        asCategories |= distinct.Length <= MostCategories;
        if (!asCategories && !readings[0].SequenceEqual(readings[^1]))
        {
            throw new InputException(
                $"{subject} such as {Phrase.Quote(spellings[0])}, which may start with the day or with the month. "
                    + "Write each as in 2021-05-03."
            );
        }

        log.Warn(
            asCategories
                ? $"{subject}, which are taken as {distinct.Length:N0} categories."
                : $"{subject}, which are taken as a number of days. "
                    + "To make each date a category, name the column in --covar-categorical."
        );
        var valueOf = spellings
            .Zip(readings[0].OfType<DateTime>(), (cell, date) =>
                (cell, asCategories ? Array.BinarySearch(distinct, date) : (date - distinct[0]).TotalDays)
            )
            .ToDictionary();
        return new CovariateColumn(
            path,
            name,
            Array.ConvertAll(cells, cell => cell is null ? double.NaN : valueOf[cell]),
            asCategories ? Array.ConvertAll(distinct, LabelOf) : null
        );

        string LabelOf(DateTime date) => spellings[Array.IndexOf(readings[0], date)];
    }

    private static string[] WithTimes(string[] days) =>
        [.. days.SelectMany(day => new[] { day, $"{day} H:mm", $"{day} H:mm:ss", $"{day}THH:mm:ss" })];

    private static bool IsDate(string cell) =>
        !Cells.IsNumber(cell) && (Parse(cell, DayFirst) ?? Parse(cell, MonthFirst)) is not null;

    private static DateTime? Parse(string cell, string[] formats) =>
        DateTime.TryParseExact(cell, formats, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime date)
            ? date
            : null;
}
