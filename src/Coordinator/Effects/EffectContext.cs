using MathNet.Numerics.Statistics;
using Spa3G.Coordinator.Formatting;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Effects;

/// <summary>What must be alike, or must not be, for two cohorts' effects to be compared.</summary>
internal sealed record EffectContext
{
    public const string Header = "effect_se_guarded trait_sd case_label control_label mask1 mask2 cohort_sketch";

    /// <summary>The standard error that pooling takes.</summary>
    public double GuardedError { get; init; } = double.NaN;

    /// <summary>The standard deviation of a quantitative trait.</summary>
    public double Spread { get; init; } = double.NaN;

    public string? Case { get; init; }

    public string? Control { get; init; }

    /// <summary>For each side that is a burden, its definition.</summary>
    public string?[] Masks { get; init; } = [null, null];

    /// <summary>See <see cref="CohortSketch"/>.</summary>
    public string? Sketch { get; init; }

    /// <param name="snps">Null where there is no effect.</param>
    public static EffectContext Of(WorkingModel model, string trait, SnpEffect? snps, Definitions? definitions)
    {
        string[]? levels = model.HasCases ? definitions?.Levels.GetValueOrDefault(trait) : null;
        return new EffectContext
        {
            GuardedError = snps?.Product.GuardedError ?? double.NaN,
            Spread = model.HasCases ? double.NaN : model.Values.StandardDeviation(),
            Case = levels?[0],
            Control = levels?[1],
            Masks = [MaskOf(snps?.FirstVariant), MaskOf(snps?.SecondVariant)],
            Sketch = snps is null ? null : CohortSketch.Of(model, snps),
        };

        // A burden's counted allele is its mask's name.
        string? MaskOf(int? variant) =>
            variant >= model.Cohort.Study.SnpCount
                ? definitions?.Masks.GetValueOrDefault(model.Cohort.Study.Variants[variant.Value].CountedAllele)
                : null;
    }

    public void Write(TsvWriter table)
    {
        table.Number(GuardedError);
        table.Number(Spread);
        Array.ForEach([Case, Control, .. Masks, Sketch], table.Text);
    }
}
