using System.Runtime.Intrinsics;
using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Tails;

/// <summary>
/// The saddle-point tails of a sum of weight * (y - chance) over independent y of 0 or 1: the score of a logistic fit,
/// as in SAIGE, or at even chances that of residuals with random signs.
/// </summary>
public readonly ref struct BernoulliSaddlePoint
{
    // Nearer the centre than this many standard deviations, the normal tail serves.
    private const double NormalBelow = 2;

    // An outcome that is more certain than this counts as fixed.
    private const double LeastChance = 1e-12;
    private const double Slack = 1e-9;
    private const int MostSteps = 300;

    private readonly ReadOnlySpan<double> _weights;
    private readonly ReadOnlySpan<double> _ofOne;
    private readonly ReadOnlySpan<double> _ofZero;

    private BernoulliSaddlePoint(ReadOnlySpan<double> weights, ReadOnlySpan<double> ofOne, ReadOnlySpan<double> ofZero)
    {
        _weights = weights;
        _ofOne = ofOne;
        _ofZero = ofZero;
    }

    /// <summary>Two-sided.</summary>
    /// <param name="logOdds">Each sample's; empty for even chances.</param>
    public static double LogP(ReadOnlySpan<double> weights, ReadOnlySpan<double> logOdds, double score, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        Span<double> sizes = work.Take(weights.Length);
        Span<double> ofOne = work.Take(weights.Length);
        Span<double> ofZero = work.Take(weights.Length);
        int count = 0;
        double variance = 0;
        for (int sample = 0; sample < weights.Length; sample++)
        {
            // The outcomes of a negative weight are swapped, so that a 1 always raises the sum.
            double odds = logOdds.IsEmpty ? 1 : Math.Exp(Math.Sign(weights[sample]) * logOdds[sample]);
            sizes[count] = Math.Abs(weights[sample]);
            ofZero[count] = 1 / (1 + odds);
            ofOne[count] = odds * ofZero[count];
            if (sizes[count] > 0 && ofOne[count] > LeastChance && ofZero[count] > LeastChance)
            {
                variance += sizes[count] * sizes[count] * ofOne[count] * ofZero[count];
                count++;
            }
        }

        double reach = Math.Abs(score);
        if (!(reach * reach >= NormalBelow * NormalBelow * variance && variance > 0))
        {
            return variance > 0 ? ChiSquare.LogTail(reach * reach / variance, 1) : 0;
        }

        double upper = new BernoulliSaddlePoint(sizes[..count], ofOne, ofZero).LogAbove(reach, variance);
        double lower = logOdds.IsEmpty
            ? upper
            : new BernoulliSaddlePoint(sizes[..count], ofZero, ofOne).LogAbove(reach, variance);
        double larger = Math.Max(upper, lower);
        return double.IsFinite(larger) ? larger + Math.Log(1 + Math.Exp(Math.Min(upper, lower) - larger)) : double.NaN;
    }

    // Barndorff-Nielsen's formula, or Chernoff's bound if that is less.
    private double LogAbove(double reach, double variance)
    {
        double most = Vectors.Dot(_weights, _ofZero);
        if (reach >= most * (1 - Slack))
        {
            return reach <= most * (1 + Slack) ? LogAllOnes() : double.NegativeInfinity;
        }

        (double tilt, double curvature) = Saddle(reach, start: reach / variance);
        double exponent = Cumulant(tilt) - tilt * reach;
        double root = Math.Sqrt(-2 * exponent);
        double z = root + Math.Log(tilt * Math.Sqrt(curvature) / root) / root;
        return double.IsFinite(z) ? Math.Min(exponent, ChiSquare.NormalLogTail(z)) : exponent;
    }

    private double LogAllOnes()
    {
        double sum = 0;
        foreach (double chance in _ofOne[.._weights.Length])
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

        throw new ArithmeticException("The saddle point of a score was not found.");
    }

    private (double Slope, double Curvature) Derivatives(double tilt)
    {
        Vector256<double> slopes = default;
        Vector256<double> curvatures = default;
        int sample = 0;
        for (; sample + Vector256<double>.Count <= _weights.Length; sample += Vector256<double>.Count)
        {
            var weights = Vector256.Create(_weights[sample..]);
            var ofZero = Vector256.Create(_ofZero[sample..]);
            Vector256<double> damped = ofZero * Vector256.Exp(weights * -tilt);
            Vector256<double> tiltedOfZero = damped / (Vector256.Create(_ofOne[sample..]) + damped);
            slopes += weights * (ofZero - tiltedOfZero);
            curvatures += weights * weights * tiltedOfZero * (Vector256<double>.One - tiltedOfZero);
        }

        double slope = Vector256.Sum(slopes);
        double curvature = Vector256.Sum(curvatures);
        for (; sample < _weights.Length; sample++)
        {
            double weight = _weights[sample];
            double damped = _ofZero[sample] * Math.Exp(-tilt * weight);
            double tiltedOfZero = damped / (_ofOne[sample] + damped);
            slope += weight * (_ofZero[sample] - tiltedOfZero);
            curvature += weight * weight * tiltedOfZero * (1 - tiltedOfZero);
        }

        return (slope, curvature);
    }

    // K(s) = sum of log(ofOne + ofZero exp(-s w)) + s w ofZero.
    private double Cumulant(double tilt)
    {
        double sum = 0;
        for (int sample = 0; sample < _weights.Length; sample++)
        {
            double tilted = tilt * _weights[sample];
            sum += Math.Log(_ofOne[sample] + _ofZero[sample] * Math.Exp(-tilted)) + tilted * _ofZero[sample];
        }

        return sum;
    }
}
