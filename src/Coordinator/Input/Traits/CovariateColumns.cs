using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Tables;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Traits;

/// <summary>The chosen covariates, over all samples in use, and their design columns for any subset of those.</summary>
internal sealed class CovariateColumns
{
    private const int MostLevels = 1000;

    private readonly List<CovariateColumn> _columns = [];
    private readonly InputLog _log;

    /// <param name="traits">Left out of "all columns", for a file that holds traits and covariates alike.</param>
    /// <param name="traitTable">An exposure may be a column of this too.</param>
    public CovariateColumns(
        List<MatchedTable> tables,
        MatchedTable traitTable,
        InputOptions options,
        IReadOnlyList<string> traits,
        InputLog log
    )
    {
        _log = log;
        Source? exposure = options.Exposure is { } name ? FindExposure(name, [.. tables, traitTable]) : null;
        List<string> declared = CommaList.Resolve(
            options.CategoricalCovars,
            [.. tables.SelectMany(table => table.Table.Names)]
        );
        if (exposure is not null)
        {
            Exposure = Read(exposure, declared.Contains(options.Exposure, StringComparer.OrdinalIgnoreCase));
            log.Note($"Exposure: {Described(Exposure)}.");
        }

        declared.RemoveAll(one => options.IsExposure(one) && !tables.Exists(table => table.Table.Has(one)));
        if (tables.Count == 0 && declared.Count > 0)
        {
            throw new InputException("--covar-categorical needs --covar or --covar-name.");
        }

        List<Source> categorical = Find(declared, tables);
        List<Source> chosen =
            options.CovarNames.Count > 0
                ? [.. Find(options.CovarNames, tables), .. categorical]
                : [.. tables.SelectMany(table => AllOf(table, table.Table.Path == options.Pheno ? traits : []))];
        foreach (Source source in chosen.Distinct().Where(source => source != exposure))
        {
            Add(source, categorical.Contains(source));
        }

        if (_columns.Count > 0)
        {
            log.Note($"Covariates: {Phrase.List(_columns.Select(Described), 30)}.");
        }

        foreach (MatchedTable table in tables)
        {
            log.Count(
                table.Table.Path,
                table.MissingCells,
                "covariate value",
                "missing; samples that lack one are left out"
            );
            table.ReportSuspects();
        }
    }

    /// <summary>Null unless one was asked for. It is none of the covariates.</summary>
    public CovariateColumn? Exposure { get; }

    public bool Has(string path, string name) => _columns.Exists(column => column.Path == path && column.Name == name);

    /// <summary>Each covariate that some samples lack, with those samples.</summary>
    public List<(string Name, int[] Samples)> Gaps() =>
        [
            .. _columns
                .Select(column =>
                    (
                        column.Name,
                        Samples: Enumerable
                            .Range(0, column.Values.Length)
                            .Where(i => double.IsNaN(column.Values[i]))
                            .ToArray()
                    )
                )
                .Where(gap => gap.Samples.Length > 0),
        ];

    public bool IsComplete(int sample)
    {
        foreach (CovariateColumn column in _columns)
        {
            if (double.IsNaN(column.Values[sample]))
            {
                return false;
            }
        }

        return true;
    }

    public IEnumerable<Covariate> Design(int[] samples) => _columns.SelectMany(column => column.Design(samples));

    /// <summary>Of a file that declares some columns to be covariates, only those.</summary>
    private static IEnumerable<Source> AllOf(MatchedTable table, IReadOnlyList<string> traits) =>
        (table.Table.DesignColumns.Count > 0 ? table.Table.DesignColumns : table.Table.Names)
            .Where(name => !traits.Contains(name, StringComparer.OrdinalIgnoreCase))
            .Select(name => new Source(table, table.Table.Column(name, "covariate")));

    private static List<Source> Find(IReadOnlyList<string> given, List<MatchedTable> tables)
    {
        List<string> names = [.. tables.SelectMany(table => table.Table.Names)];
        var sources = new List<Source>();
        foreach (string name in CommaList.Resolve(given, names))
        {
            List<MatchedTable> holders = tables.Count == 1 ? tables : tables.FindAll(table => table.Table.Has(name));
            if (holders.Count == 0)
            {
                throw new InputException(
                    $"No --covar file has a covariate named {Phrase.Quote(name)}. They have: {Phrase.List(names, 30)}."
                );
            }

            sources.AddRange(holders.Select(table => new Source(table, table.Table.Column(name, "covariate"))));
        }

        return sources;
    }

    private static Source FindExposure(string name, List<MatchedTable> tables) =>
        tables.Find(table => table.Table.Has(name)) is { } holder
            ? new Source(holder, holder.Table.Column(name, "exposure"))
            : throw new InputException(
                $"--exposure {Phrase.Quote(name)} names no column of "
                    + $"{string.Join(" or ", tables.Select(table => table.Table.Path).Distinct())}. "
                    + $"The columns are {Phrase.List(tables.SelectMany(table => table.Table.Names).Distinct(), 30)}."
            );

    private static string Described(CovariateColumn column) =>
        column.Levels is null ? column.Name : $"{column.Name} ({column.Levels.Length} categories)";

    private void Add(Source source, bool declared)
    {
        string path = source.Table.Table.Path;
        string name = source.Table.Table.Names[source.Index];
        if (_columns.Append(Exposure).FirstOrDefault(column => column?.Name == name) is { } earlier)
        {
            throw new InputException(
                $"The covariate {Phrase.Quote(name)} is in both {earlier.Path} and {path}. Rename or remove one."
            );
        }

        _columns.Add(Read(source, declared));
        if (Array.TrueForAll(_columns[^1].Values, double.IsNaN))
        {
            throw new InputException(
                $"{path}: covariate {Phrase.Quote(name)} is missing for every sample. "
                    + "Choose the others with --covar-name."
            );
        }
    }

    private CovariateColumn Read(Source source, bool declared)
    {
        const string otherRemedy = "; if the column holds categories, name it in --covar-categorical";
        (MatchedTable table, int index) = source;
        string path = table.Table.Path;
        string name = table.Table.Names[index];
        declared |= table.Table.Factors.Contains(name);
        return DateColumn.IsIn(table, index) ? DateColumn.Read(table, index, declared, _log)
            : declared || table.IsText(index)
                ? Categorical(path, name, table.Categories(index, anyCase: !declared), declared)
            : new CovariateColumn(path, name, table.Numbers(index, otherRemedy), null);
    }

    private CovariateColumn Categorical(string path, string name, string?[] labels, bool declared)
    {
        string[] levels = [.. labels.OfType<string>().Distinct().Order(StringComparer.Ordinal)];
        if (
            levels.Length > MostLevels
            || (!declared && levels.Length > 10 && 2 * levels.Length > labels.Count(label => label is not null))
        )
        {
            throw new InputException(
                $"{path}: covariate {Phrase.Quote(name)} has {Phrase.Number(levels.Length)} "
                    + $"different labels ({Phrase.List(levels, 3)}), too many to be categories. "
                    + "Choose the covariates with --covar-name."
            );
        }

        List<string> lone =
        [
            .. labels
                .OfType<string>()
                .GroupBy(label => label)
                .Where(group => !group.Skip(1).Any())
                .Select(group => Phrase.Quote(group.Key)),
        ];
        if (lone.Count > 0)
        {
            _log.Warn(
                $"{path}: in {Phrase.Quote(name)}, only one sample has the category {Phrase.List(lone)}. "
                    + "Check for a typo: such a sample tells the tests nothing."
            );
        }

        double[] values = new double[labels.Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = labels[i] is { } label ? Array.BinarySearch(levels, label, StringComparer.Ordinal) : double.NaN;
        }

        return new CovariateColumn(path, name, values, levels);
    }

    private sealed record Source(MatchedTable Table, int Index);
}
