using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Coordinator.Effects;

/// <summary>Independent estimates of one effect, weighted by their inverse variances.</summary>
/// <param name="Q">Cochran's statistic of their differences.</param>
internal sealed record Pooled(int Count, Coefficient Effect, double Q)
{
    public double LogPHeterogeneity => Count > 1 ? ChiSquare.LogTail(Q, Count - 1) : double.NaN;

    /// <summary>The share of the estimates' variation that chance does not explain.</summary>
    public double I2 =>
        Count < 2 ? double.NaN
        : Q > Count - 1 ? 1 - (Count - 1) / Q
        : 0;

    /// <summary>Those that do not exist are left out.</summary>
    public static Pooled Of(IEnumerable<Coefficient> estimates)
    {
        Coefficient[] known = [.. estimates.Where(estimate => estimate.Exists)];
        if (known.Length == 0)
        {
            return new Pooled(0, Coefficient.None, double.NaN);
        }

        double weight = known.Sum(WeightOf);
        double mean = known.Sum(estimate => WeightOf(estimate) * estimate.Value) / weight;
        double q = known.Sum(estimate => WeightOf(estimate) * Math.Pow(estimate.Value - mean, 2));
        return new Pooled(known.Length, new Coefficient(mean, 1 / Math.Sqrt(weight)), q);
    }

    private static double WeightOf(Coefficient estimate) => 1 / (estimate.Error * estimate.Error);
}
