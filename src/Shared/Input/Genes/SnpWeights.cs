using Spa3G.Shared.Input.Text;

namespace Spa3G.Shared.Input.Genes;

/// <summary>A file of weights, as SKAT has them: a variant ID and its weight a line.</summary>
internal sealed class SnpWeights
{
    private readonly Dictionary<string, double> weights = [];
    private readonly string path;

    public SnpWeights(string path, InputLog log)
    {
        this.path = path;
        using var rows = new RowReader(path, log, fewestFields: 2);
        rows.SkipTitles(row => row.Filled != 2 || !row[1].ContainsAnyInRange('0', '9'));
        var marks = new DecimalMarks(rows.Separator);
        while (rows.Read() is { } row)
        {
            if (row.Filled != 2 || !Cells.TryNumber(row[1], out double weight) || weight < 0)
            {
                throw rows.Error(row, $"expected a variant ID and a weight of 0 or more, but found {row}.");
            }

            if (!weights.TryAdd(row.Text(0), weight) && weights[row.Text(0)] != weight)
            {
                throw rows.Error(row, $"variant {Phrase.Quote(row[0])} already has another weight. Keep one of them.");
            }

            marks.See(row[1], row.Line);
            InputLimits.Check(weights.Count, InputLimits.Memberships, "weights", path);
        }

        marks.Check(path, "weight");
        log.Note($"{path}: {Phrase.Count(weights.Count, "weight")}.");
    }

    public double Of(string variant, string gene) => weights.TryGetValue(variant, out double weight)
        ? weight
        : throw new InputException($"{path} has no weight for variant {Phrase.Quote(variant)} of gene {Phrase.Quote(gene)}. Add one; a weight of 0 leaves the variant out.");
}
