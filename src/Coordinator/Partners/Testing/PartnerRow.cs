using Spa3G.Shared.Statistics.Partners;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Partners.Testing;

/// <summary>One gene's result. It holds no reference, so that rows can be kept as their bytes.</summary>
/// <param name="Frequency">Of the best SNP's counted allele.</param>
/// <param name="Effect">Of that allele's count times the partner.</param>
internal readonly record struct PartnerRow(int Gene, PartnerScores Scores, double Frequency, Coefficient Effect)
{
    /// <summary>Whether <see cref="QuickPartnerTest"/> has given it.</summary>
    public bool IsApproximate { get; init; }

    public bool IsTested => Scores.Variant >= 0;

    public bool IsHit => Scores.Verdict > Verdict.None;

    /// <summary>Whether the interaction holds for the trait as measured.</summary>
    public bool IsFinding => Scores.Verdict is Verdict.Supported or Verdict.Scale;

    /// <summary>The p-value behind the inflation: that of the components alone, by the more cautious model.</summary>
    public double LogPComponents => double.MaxNumber(Scores.Components, Scores.Relatives);

    public static PartnerRow Untested(int gene) => new(gene, PartnerScores.None, double.NaN, Coefficient.None);
}
