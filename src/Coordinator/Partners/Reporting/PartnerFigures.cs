using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Partners.Testing;
using Spa3G.Coordinator.Signals;
using Spa3G.Coordinator.Tallies;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Partners.Reporting;

/// <summary>The points of one scan's Manhattan and QQ plots, thinned to what can be told apart.</summary>
internal static class PartnerFigures
{
    private const int Columns = 400;
    private const int StepsInDecade = 10;

    public static Dictionary<string, object?> Of(Study study, PartnerRow[] rows)
    {
        (int Index, PartnerRow Item)[] tested = [.. rows.Index().Where(row => row.Item.IsTested)];
        (int Place, double Score)[] points =
        [
            .. tested
                .Where(row => !row.Item.IsHit)
                .Select(row => (Place: row.Index, Score: Score(row.Item.Scores.Robust)))
                .DistinctBy(point => ((long)point.Place * Columns / rows.Length, (int)(point.Score * StepsInDecade))),
        ];
        return new()
        {
            ["chromosomes"] = rows.CountBy(row => study.Genes[row.Gene].Chromosome ?? "")
                .Select(stretch => new Dictionary<string, object> { ["name"] = stretch.Key, ["genes"] = stretch.Value })
                .ToArray(),
            ["places"] = Array.ConvertAll(points, point => point.Place),
            ["scores"] = Array.ConvertAll(points, point => point.Score),
            ["hits"] = tested
                .Where(row => row.Item.IsHit)
                .Select(hit => new Dictionary<string, object?>
                {
                    ["place"] = hit.Index,
                    ["score"] = Score(hit.Item.Scores.Robust),
                    ["gene"] = study.Genes[hit.Item.Gene].Name,
                    ["verdict"] = hit.Item.Scores.Verdict.Name(),
                })
                .ToArray(),
            ["deciding"] = Quantiles(tested.Select(row => row.Item.Scores.Robust)),
            ["components"] = Quantiles(tested.Select(row => row.Item.LogPComponents)),
        };
    }

    private static double Score(double logP) => Math.Round(JsonNumbers.NegLog10(logP), 3);

    private static Dictionary<string, double[]> Quantiles(IEnumerable<double> logPs)
    {
        var curve = new QuantileCurve();
        curve.SetSample([.. logPs.Where(double.IsFinite).Select(logP => (float)logP)]);
        QuantileCurve.Point[] points = [.. curve.Sampled()];
        return new()
        {
            ["expected"] = Array.ConvertAll(points, point => Score(point.ExpectedLogP)),
            ["observed"] = Array.ConvertAll(points, point => Score(point.LogP)),
        };
    }
}
