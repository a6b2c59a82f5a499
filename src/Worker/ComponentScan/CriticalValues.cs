using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Worker.ComponentScan;

/// <summary>
/// Statistics up to which p_screen is proven to lie above a cut, at the price of two multiplications a pair. A sum of m
/// weighted chi-squares is stochastically at least their geometric mean times one chi-square of m degrees.
/// </summary>
internal sealed class CriticalValues(double logCut)
{
    private double[] _byDegrees = [];

    public double LogCut => logCut;

    public static double GeometricMean(ReadOnlySpan<double> weights)
    {
        double logs = 0;
        foreach (double weight in weights)
        {
            logs += Math.Log(weight);
        }

        return Math.Exp(logs / weights.Length);
    }

    /// <summary>For that many products whose weights have the geometric mean 1.</summary>
    public double Of(int degrees)
    {
        if (degrees >= _byDegrees.Length)
        {
            Array.Resize(ref _byDegrees, 2 * degrees);
        }

        if (_byDegrees[degrees] == 0)
        {
            _byDegrees[degrees] = ChiSquare.CriticalValue(logCut, degrees);
        }

        return _byDegrees[degrees];
    }
}
