using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Coordinator.Partners.Testing;

/// <summary>How well a polygenic score predicts its trait, and so what a test against it can find.</summary>
/// <param name="Correlation">With the trait, both after the covariates.</param>
/// <param name="LeavesOutChromosomes">False for a score whose chromosomes cannot be told apart.</param>
internal sealed record ScoreQuality(double Correlation, bool LeavesOutChromosomes)
{
    /// <summary>A gene that changed the effect of all the rest of the genome by more would be extraordinary.</summary>
    public const double LargestPlausibleChange = 0.5;

    // The normal quantile of 80% power.
    private const double PowerQuantile = 0.8416;

    /// <summary>Nothing for a score that predicts the wrong way.</summary>
    public double Explained => Math.Pow(Math.Max(0, Correlation), 2);

    /// <summary>
    /// The share k by which one standard deviation of a SNP must change the score's effect, for 80% power. Such an
    /// interaction has the non-centrality n k² R² / (1 - R²).
    /// </summary>
    public double DetectableChange(int samples, double threshold) =>
        (Math.Sqrt(ChiSquare.UpperQuantile(Math.Log(threshold))) + PowerQuantile)
        * Math.Sqrt((1 - Explained) / (samples * Explained));
}
