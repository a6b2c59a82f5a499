using MathNet.Numerics.Statistics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Checks;

/// <summary>The means over a group of samples with similar summed main effects.</summary>
/// <param name="Summed">In the trait's unit, or for a disease in log odds.</param>
/// <param name="Mean">Of the trait; for a disease, the share of cases.</param>
/// <param name="Additive">What the main effects predict.</param>
/// <param name="Curved">What a natural spline of them predicts.</param>
public sealed record CurvePoint(
    double Summed,
    int Samples,
    double Mean,
    double StandardError,
    double Additive,
    double Curved
);

/// <summary>A trait against its summed main effects, in groups that tell nothing of one person.</summary>
internal static class TraitCurve
{
    private const int MostGroups = 25;
    private const int FewestInGroup = 10;

    public static CurvePoint[] Of(Trait trait, double[] summed, MainEffects effects)
    {
        var intercept = new Background(summed.Length);
        var line = new Matrix(summed, 1, summed.Length);
        double[] curved = effects.Predictor(new Background(intercept, Matrix.Stack(line, NaturalSpline.Bends(summed))));
        double[] values = trait.IsDisease ? trait.CutInTwo() : trait.Values;
        int[] order = [.. Enumerable.Range(0, summed.Length).OrderBy(sample => summed[sample])];
        int groups = Math.Min(MostGroups, order.Length / FewestInGroup);
        return [.. Enumerable.Range(0, groups).Select(group => PointOf(order[Start(group)..Start(group + 1)]))];

        int Start(int group) => (int)((long)group * order.Length / groups);

        CurvePoint PointOf(int[] samples) =>
            new(
                samples.Average(sample => summed[sample]),
                samples.Length,
                samples.Average(sample => values[sample]),
                samples.Select(sample => values[sample]).StandardDeviation() / Math.Sqrt(samples.Length),
                samples.Average(sample => Expectation(summed[sample])),
                samples.Average(sample => Expectation(curved[sample]))
            );

        double Expectation(double predictor) => trait.IsDisease ? 1 / (1 + Math.Exp(-predictor)) : predictor;
    }
}
