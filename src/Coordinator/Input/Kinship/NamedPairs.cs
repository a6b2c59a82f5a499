using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Kinship;

/// <summary>
/// A list of related pairs by their IDs, such as the .kin0 of KING and PLINK 2. A sample that it does not name has no
/// relatives.
/// </summary>
internal static class NamedPairs
{
    // Parents and siblings have a relationship near 0.5, and a kinship coefficient near 0.25.
    private const double LargestCoefficient = 0.35;

    // A sample's kinship coefficient with itself is near 0.5, and its relationship near 1.
    private const double LargestOwnCoefficient = 0.75;

    private static readonly string[] CoefficientWords = ["kinship", "kin", "phi", "coancestry", "kinship_coefficient"];
    private static readonly string[] RelationshipWords = ["PI_HAT", "relationship", "relatedness", "grm"];

    /// <returns>Over all genotyped samples; null if the file is no such list.</returns>
    public static SparseKinship? TryRead(string path, SampleIndex samples, InputLog log)
    {
        Layout? layout;
        using (RowReader glance = Open(path, new InputLog()))
        {
            layout = Layout.Find(glance, samples);
        }

        if (layout is null)
        {
            return null;
        }

        using RowReader rows = Open(path, log);
        rows.SkipTo(layout.FirstRow);
        OrderedDictionary<string, SampleId> ids = [];
        var entries = new SparseEntries(rows);
        while (rows.Read() is { } row)
        {
            if (row.Filled > rows.Width || row.Filled <= layout.Value)
            {
                throw rows.Error(
                    row,
                    $"expected two samples and their relationship as on the other lines, but found {row}."
                );
            }

            entries.Add(row, PlaceOf(layout.First.In(row)), PlaceOf(layout.Second.In(row)), layout.Value);
        }

        int[] matches = samples.Match(path, [.. ids.Values], log);
        log.Note(
            $"{path}: {Phrase.Count(entries.Lines, "pair")} of {Phrase.Count(ids.Count, "sample")}, of which "
                + $"{Phrase.Number(SampleIndex.CountMatched(matches))} are genotyped. "
                + "The samples that it does not name have no relatives."
        );
        // One more sample, without relatives, stands for each of those.
        SparseKinship listed = AsRelationships(entries.Of(ids.Count + 1), layout, path, log);
        return listed.Among(Array.ConvertAll(matches, match => match < 0 ? ids.Count : match));

        int PlaceOf(SampleId id)
        {
            ids.TryAdd(id.Key, id, out int place);
            return place;
        }
    }

    private static RowReader Open(string path, InputLog log) => new(path, log, fewestFields: 3, dropsRowNames: true);

    // A sample's own entry, where no line gives it, is like the others'.
    private static SparseKinship AsRelationships(SparseKinship listed, Layout layout, string path, InputLog log)
    {
        double[] given = Array.FindAll(listed.Diagonal, entry => !double.IsNaN(entry));
        bool areCoefficients =
            given.Length > 0 ? given.Average() < LargestOwnCoefficient : layout.NamesCoefficients == true;
        if (
            given.Length == 0
            && layout.NamesCoefficients is null
            && listed.Pairs.All(pair => pair.Relationship < LargestCoefficient)
        )
        {
            log.Warn(
                $"{path}: no value reaches {LargestCoefficient}, as if they were kinship coefficients, "
                    + "but they are taken as relationships. "
                    + "If siblings have 0.25, give the file the header `ID1 ID2 kinship`."
            );
        }

        double factor = areCoefficients ? 2 : 1;
        double usual = given.Length > 0 ? factor * given.Average() : 1;
        log.Note(
            $"{path}: a relationship is {(areCoefficients ? "twice " : "")}the value in column {layout.Value + 1}."
        );
        return new SparseKinship(
            Array.ConvertAll(listed.Diagonal, entry => double.IsNaN(entry) ? usual : factor * entry),
            Array.ConvertAll(listed.Pairs, pair => pair with { Relationship = factor * pair.Relationship })
        );
    }

    /// <param name="Family">-1 for none.</param>
    private sealed record IdFields(int Family, int Individual)
    {
        public SampleId In(Row row) => new(Family < 0 ? null : row.Text(Family), row.Text(Individual), row.Line);
    }

    /// <param name="NamesCoefficients">Null if no heading says what the values are.</param>
    private sealed record Layout(int FirstRow, IdFields First, IdFields Second, int Value, bool? NamesCoefficients)
    {
        public static Layout? Find(RowReader rows, SampleIndex samples) =>
            rows.Head.Select((row, place) => OfHeader(row, place)).FirstOrDefault(layout => layout is not null)
            ?? ByPlace(rows, samples);

        private static Layout? OfHeader(Row row, int place)
        {
            IdFields[] ids =
            [
                .. "12".Select(side => new IdFields(
                    row.Find($"FID{side}", "FID"),
                    row.Find($"IID{side}", $"ID{side}")
                )),
            ];
            int value = row.Find(CoefficientWords) is >= 0 and var found
                ? found
                : row.Find([.. RelationshipWords, "value"]);
            return ids.All(id => id.Individual >= 0) && value >= 0
                ? new(place + 1, ids[0], ids[1], value, IsCoefficient(row, value))
                : null;
        }

        // Two IDs and a value, or the same with an FID before each ID.
        private static Layout? ByPlace(RowReader rows, SampleIndex samples)
        {
            int value = rows.Width - 1;
            (IdFields first, IdFields second) =
                rows.Width == 3 ? (new IdFields(-1, 0), new IdFields(-1, 1)) : (new IdFields(0, 1), new IdFields(2, 3));
            int start = rows.Head.FindIndex(row =>
                !row.IsComment && row.Filled == rows.Width && Cells.IsNumber(row[value])
            );
            bool isList =
                rows.Width is 3 or 5
                && start >= 0
                && rows.Head[start..]
                    .TrueForAll(row =>
                        !Cells.IsFraction(row[first.Individual]) && !Cells.IsFraction(row[second.Individual])
                    )
                && rows.Head[start..]
                    .Exists(row =>
                        samples.Recognises(row.Text(second.Individual)) || !Cells.IsNumber(row[second.Individual])
                    );
            return isList
                ? new(start, first, second, value, start > 0 ? IsCoefficient(rows.Head[start - 1], value) : null)
                : null;
        }

        private static bool? IsCoefficient(Row header, int value) =>
            header.Is(value, CoefficientWords) ? true
            : header.Is(value, RelationshipWords) ? false
            : null;
    }
}
