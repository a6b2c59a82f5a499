namespace Spa3G.Coordinator.Pages;

/// <summary>
/// One kind of row in a page's data. The columns are named once for all rows, which keeps the page small, and the
/// scripts read each cell by its name.
/// </summary>
internal sealed class PageTable<T>(params (string Name, Func<T, object?> Cell)[] columns)
{
    public IEnumerable<string> Names => columns.Select(column => column.Name);

    /// <summary>Missing cells at the end are left out.</summary>
    public object?[] Row(T item)
    {
        object?[] cells = Array.ConvertAll(columns, column => column.Cell(item));
        return cells[..(Array.FindLastIndex(cells, cell => cell is not (null or double.NaN)) + 1)];
    }

    /// <summary>The cells of many short rows in one list.</summary>
    public IEnumerable<object?> Joined(IEnumerable<T> items) =>
        items.SelectMany(_ => columns, (item, column) => column.Cell(item));
}
