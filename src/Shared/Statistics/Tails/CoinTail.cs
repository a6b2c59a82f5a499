using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Tails;

/// <summary>
/// The tails of a sum of weight * (coin - chance) over independent coins, by the saddle point: the score of a logistic
/// fit, or with fair coins that of residuals with random signs.
/// </summary>
public readonly ref struct CoinTail
{
    // Nearer the centre than this many standard deviations, the normal tail serves.
    private const double NormalBelow = 2;

    // A coin that is more certain than this is not tossed.
    private const double LeastChance = 1e-12;
    private const double Slack = 1e-9;
    private const int MostSteps = 300;

    private readonly ReadOnlySpan<double> _weights;
    private readonly ReadOnlySpan<double> _heads;
    private readonly ReadOnlySpan<double> _tails;

    private CoinTail(ReadOnlySpan<double> weights, ReadOnlySpan<double> heads, ReadOnlySpan<double> tails)
    {
        _weights = weights;
        _heads = heads;
        _tails = tails;
    }

    /// <summary>Two-sided.</summary>
    /// <param name="logOdds">Each coin's; empty for fair coins.</param>
    public static double LogP(ReadOnlySpan<double> weights, ReadOnlySpan<double> logOdds, double score, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        Span<double> sizes = work.Take(weights.Length);
        Span<double> heads = work.Take(weights.Length);
        Span<double> tails = work.Take(weights.Length);
        int count = 0;
        double variance = 0;
        for (int coin = 0; coin < weights.Length; coin++)
        {
            // A coin of negative weight is turned over, so that heads always raise the sum.
            double odds = logOdds.IsEmpty ? 1 : Math.Exp(Math.Sign(weights[coin]) * logOdds[coin]);
            sizes[count] = Math.Abs(weights[coin]);
            tails[count] = 1 / (1 + odds);
            heads[count] = odds * tails[count];
            if (sizes[count] > 0 && heads[count] > LeastChance && tails[count] > LeastChance)
            {
                variance += sizes[count] * sizes[count] * heads[count] * tails[count];
                count++;
            }
        }

        double reach = Math.Abs(score);
        if (!(reach * reach >= NormalBelow * NormalBelow * variance && variance > 0))
        {
            return variance > 0 ? ChiSquare.LogTail(reach * reach / variance, 1) : 0;
        }

        double upper = new CoinTail(sizes[..count], heads, tails).LogAbove(reach, variance);
        double lower = logOdds.IsEmpty ? upper : new CoinTail(sizes[..count], tails, heads).LogAbove(reach, variance);
        double larger = Math.Max(upper, lower);
        return double.IsFinite(larger) ? larger + Math.Log(1 + Math.Exp(Math.Min(upper, lower) - larger)) : double.NaN;
    }

    // Barndorff-Nielsen's formula, or Chernoff's bound if that is less.
    private double LogAbove(double reach, double variance)
    {
        double most = Vectors.Dot(_weights, _tails);
        if (reach >= most * (1 - Slack))
        {
            return reach <= most * (1 + Slack) ? LogAllHeads() : double.NegativeInfinity;
        }

        (double tilt, double curvature) = Saddle(reach, start: reach / variance);
        double exponent = Cumulant(tilt) - tilt * reach;
        double root = Math.Sqrt(-2 * exponent);
        double z = root + Math.Log(tilt * Math.Sqrt(curvature) / root) / root;
        return double.IsFinite(z) ? Math.Min(exponent, ChiSquare.NormalLogTail(z)) : exponent;
    }

    private double LogAllHeads()
    {
        double sum = 0;
        foreach (double chance in _heads[.._weights.Length])
        {
            sum += Math.Log(chance);
        }

        return sum;
    }

    // Newton's method on K'(s) = reach, kept within a bracket.
    private (double Tilt, double Curvature) Saddle(double reach, double start)
    {
        double low = 0;
        double high = double.PositiveInfinity;
        double tilt = start;
        for (int step = 0; step < MostSteps; step++)
        {
            (double slope, double curvature) = Derivatives(tilt);
            (low, high) = slope < reach ? (tilt, high) : (low, tilt);
            double next = tilt + (reach - slope) / curvature;
            if (Math.Abs(next - tilt) <= 1e-9 * tilt || high - low <= 1e-12 * low)
            {
                return (tilt, curvature);
            }

            bool isSafe = next > low && next < Math.Min(high, 4 * tilt);
            tilt = isSafe ? next : Math.Min(4 * tilt, (low + high) / 2);
        }

        throw new ArithmeticException("The saddle point of a sum of coins was not found.");
    }

    private (double Slope, double Curvature) Derivatives(double tilt)
    {
        double slope = 0;
        double curvature = 0;
        for (int coin = 0; coin < _weights.Length; coin++)
        {
            double weight = _weights[coin];
            double damped = _tails[coin] * Math.Exp(-tilt * weight);
            double tiltedTails = damped / (_heads[coin] + damped);
            slope += weight * (_tails[coin] - tiltedTails);
            curvature += weight * weight * tiltedTails * (1 - tiltedTails);
        }

        return (slope, curvature);
    }

    // K(s) = sum of log(heads + tails exp(-s w)) + s w tails.
    private double Cumulant(double tilt)
    {
        double sum = 0;
        for (int coin = 0; coin < _weights.Length; coin++)
        {
            double tilted = tilt * _weights[coin];
            sum += Math.Log(_heads[coin] + _tails[coin] * Math.Exp(-tilted)) + tilted * _tails[coin];
        }

        return sum;
    }
}
