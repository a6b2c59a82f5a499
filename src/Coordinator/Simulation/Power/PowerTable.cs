using Spa3G.Coordinator.Formatting;

namespace Spa3G.Coordinator.Simulation.Power;

internal static class PowerTable
{
    private const string Columns =
        "model heritability interaction_share beta1 beta2 beta12 errors transform snps_per_gene n test method alpha "
        + "replicates gene_pairs seed untestable rejections power power_se power_equal_size power_equal_size_se";

    public static void WriteTsv(Stream stream, PowerStudy study, IEnumerable<PowerRow> rows)
    {
        var table = new TsvWriter(stream);
        table.Header(Columns);
        foreach (PowerRow row in rows)
        {
            var components = row.Model as VarianceComponentModel;
            var single = row.Model as SingleSnpModel;
            table.Text(EnumNames.Of(row.Model.Kind));
            Numbers(
                components?.Heritability,
                components?.InteractionShare,
                single?.Beta1,
                single?.Beta2,
                single?.Beta12
            );
            table.Text(EnumNames.Of(study.Errors));
            table.Text(study.RankTransform ? "inverse-normal" : "none");
            Numbers(study.SnpsPerGene, row.Samples);
            table.Text(EnumNames.Of(row.Test));
            table.Text(EnumNames.Of(row.Method));
            Numbers(row.Alpha, study.Replicates, study.GenePairs);
            table.Integer(study.Seed);
            Numbers(
                row.Untestable,
                row.Rejections,
                row.Rate.Value,
                row.Rate.StandardError,
                row.RateAtEqualSize.Value,
                row.RateAtEqualSize.StandardError
            );
            table.EndRow();
        }

        table.Flush();

        void Numbers(params double?[] values) => Array.ForEach(values, value => table.Number(value ?? double.NaN));
    }

    /// <summary>A table for the terminal, with a column for each method.</summary>
    public static IEnumerable<string> Summary(PowerStudy study, IEnumerable<PowerRow> rows)
    {
        string[][] lines =
        [
            ["test", "alpha", "model", "n", .. study.Methods.Select(EnumNames.Of)],
            .. rows.OrderBy(row => row.Test)
                .ThenByDescending(row => row.Alpha)
                .GroupBy(row => (row.Test, row.Alpha, row.Model))
                .SelectMany(curve =>
                    curve.GroupBy(
                        row => row.Samples,
                        (samples, methods) =>
                            (string[])
                                [
                                    EnumNames.Of(curve.Key.Test),
                                    $"{curve.Key.Alpha:g}",
                                    curve.Key.Model.Label,
                                    $"{samples}",
                                    .. study.Methods.Select(method =>
                                        Rate(methods.FirstOrDefault(row => row.Method == method))
                                    ),
                                ]
                    )
                ),
        ];
        int[] widths = [.. lines[0].Select((_, column) => lines.Max(line => line[column].Length))];
        return lines.Select(line =>
            string.Join(
                "  ",
                line.Select((cell, column) => column < 3 ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]))
            )
        );
    }

    private static string Rate(PowerRow? row) =>
        row?.Rate.Value switch
        {
            null => "NA",
            > 0 and < 0.01 and var rate => $"{rate:0.0e0}",
            var rate => $"{rate:F3}",
        };
}
