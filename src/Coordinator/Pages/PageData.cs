using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Formatting;
using Spa3G.Shared.Statistics.Checks;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Pages;

/// <summary>Values as the pages' scripts take them. JSON has no NaN, so a missing one is null.</summary>
internal static class PageData
{
    public static double? Finite(double value) => double.IsFinite(value) ? value : null;

    /// <summary>-log10 p.</summary>
    public static double? Score(double logP) => Finite(JsonNumbers.NegLog10(logP));

    public static object Of(Coefficient effect) =>
        new
        {
            size = Finite(effect.Value),
            error = Finite(effect.Error),
            score = Score(effect.LogP),
        };

    public static object? Of(CurvePoint[]? curve) =>
        curve?.Select(point => new Dictionary<string, double>
        {
            ["summed"] = point.Summed,
            ["samples"] = point.Samples,
            ["mean"] = point.Mean,
            ["error"] = point.StandardError,
            ["additive"] = point.Additive,
            ["curved"] = point.Curved,
        });

    public static object Of(Pooled pooled) =>
        new
        {
            count = pooled.Count,
            effect = Of(pooled.Effect),
            heterogeneity = Score(pooled.LogPHeterogeneity),
            i2 = Finite(pooled.I2),
        };
}
