using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Coordinator.Effects;

/// <summary>The test of one SNP pair's product, after the fixed effects and both SNPs.</summary>
/// <param name="Statistic">
/// The share of the residual that the product explains; for cases, a chi-square. NaN if it adds nothing.
/// </param>
/// <param name="MainEffects">The dimensions that the two SNPs take.</param>
internal readonly record struct ProductTest(int First, int Second, double R2, double Statistic, int MainEffects)
{
    private const double Tie = 1e-9;

    /// <summary>For a quantitative trait; the score test of cases gives none.</summary>
    public Coefficient Effect { get; init; } = Coefficient.None;

    /// <summary>SNPs in full linkage tie but for rounding, and the earlier one in the gene stands.</summary>
    public bool Beats(ProductTest? best)
    {
        if (best is not { } other)
        {
            return Statistic >= 0;
        }

        bool isEarlier = (First, Second).CompareTo((other.First, other.Second)) < 0;
        return Statistic > other.Statistic * (isEarlier ? 1 - Tie : 1 + Tie);
    }

    /// <summary>The F test, or for cases the score test.</summary>
    public double LogP(WorkingModel model) =>
        model.HasCases
            ? ChiSquare.LogTail(Statistic, 1)
            : OwnEffect.LogP(Statistic, axes: 1, model.ResidualDimensions - MainEffects);
}
