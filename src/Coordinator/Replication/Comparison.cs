using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Coordinator.Input.Traits;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Coordinator.Replication;

/// <summary>
/// One cohort's estimate of a SNP pair's effect, with all that tells whether another can be set beside it.
/// </summary>
/// <param name="Frequencies">Of the two alleles that the effect is for.</param>
internal sealed record Comparison(Coefficient Effect, double Samples, double[] Frequencies, EffectContext Context)
{
    // Below that of inches and centimetres, or of pounds and kilograms.
    private const double MostSpreadRatio = 2;

    // A spread that is inferred from a standard error also depends on the covariates.
    private const double MostInferredRatio = 5;

    private const double MostSizeRatio = 1.1;
    private const double TooAlike = 1e-3;

    private double InferredSpread =>
        Effect.Error * Math.Sqrt(Samples * Frequencies.Aggregate(1.0, (product, one) => product * 2 * one * (1 - one)));

    /// <summary>1 if both count the same level as the case, -1 if not, and 0 if their words do not tell.</summary>
    public int CaseSign(Comparison other)
    {
        (EffectContext one, EffectContext two) = (Context, other.Context);
        return one.Case is null
            || two.Case is null
            || (IsEvident(one) && IsEvident(two))
            || Same(one.Case, two.Case)
            || Same(one.Control, two.Control)
                ? 1
            : Same(one.Case, two.Control) || Same(one.Control, two.Case) ? -1
            : 0;

        static bool IsEvident(EffectContext context) =>
            Cells.IsNumber(context.Case)
            || CaseWords.Leaning(context.Case!) > 0
            || CaseWords.Leaning(context.Control ?? "") < 0;
    }

    /// <summary>In words; null if the burdens are alike, as far as the files tell.</summary>
    public string? OtherMask(Comparison other) =>
        Context
            .Masks.Zip(other.Context.Masks)
            .Where(masks => masks is (not null, not null) && !Same(masks.First, masks.Second))
            .Select(masks => $"the masks differ: '{masks.First}' and '{masks.Second}'")
            .FirstOrDefault();

    /// <summary>
    /// The other's unit over this one's, judged by the traits' spreads; 1 unless they clearly differ.
    /// </summary>
    public double UnitRatio(Comparison other)
    {
        double stated = other.Context.Spread / Context.Spread;
        (double ratio, double most) = double.IsFinite(stated)
            ? (stated, MostSpreadRatio)
            : (other.InferredSpread / InferredSpread, MostInferredRatio);
        return ratio > most || ratio < 1 / most ? ratio : 1;
    }

    /// <summary>Whether the sketches agree, or the estimates are more alike than independent ones could be.</summary>
    public bool Overlaps(Comparison other)
    {
        double squares =
            Math.Pow(Effect.Value - other.Effect.Value, 2)
                / (Effect.Error * Effect.Error + other.Effect.Error * other.Effect.Error)
            + Frequencies
                .Zip(other.Frequencies, (one, two) => Math.Pow(one - two, 2) / (one * (1 - one) / Samples))
                .Sum();
        bool isOfOneSize = Math.Max(Samples, other.Samples) <= MostSizeRatio * Math.Min(Samples, other.Samples);
        return CohortSketch.Overlap(Context.Sketch, other.Context.Sketch)
            || Math.Abs(Effect.Value / other.Effect.Value - 1) < 1e-6
            || (
                isOfOneSize
                && double.IsFinite(squares)
                && ChiSquare.LogTail(squares, 1 + Frequencies.Length) > Math.Log(1 - TooAlike)
            );
    }

    private static bool Same(string? one, string? other) =>
        string.Equals(one, other, StringComparison.OrdinalIgnoreCase);
}
