using MathNet.Numerics.RootFinding;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Statistics;

namespace Spa3G.Coordinator.Simulation;

/// <summary>
/// Turns effects into cases and controls. They are log odds, so effects that add have no interaction.
/// </summary>
internal static class DiseaseModel
{
    // PLINK's coding.
    public const double Case = 2;
    private const double Control = 1;

    // In log odds: past this, a risk is 0 or 1 to within rounding.
    private const double Certain = 50;

    /// <summary>The intercept makes the mean risk the prevalence.</summary>
    public static double[] Draw(double[] logOdds, double prevalence, SeededRandom random)
    {
        double intercept = Bisection.FindRoot(
            shift => logOdds.Average(value => Risk(value + shift)) - prevalence,
            -Certain - logOdds.Max(),
            Certain - logOdds.Min(),
            accuracy: 1e-9,
            maxIterations: 200
        );
        double[] status = Array.ConvertAll(logOdds, value =>
            random.NextDouble() < Risk(value + intercept) ? Case : Control
        );
        return status.AsSpan().ContainsAnyExcept(status[0])
            ? status
            : throw new InputException(
                $"--prevalence {prevalence} gave no {(status[0] == Case ? "controls" : "cases")} "
                    + $"among {status.Length:N0} samples. Simulate more samples, or a prevalence nearer 0.5."
            );
    }

    private static double Risk(double logOdds) => 1 / (1 + Math.Exp(-logOdds));
}
