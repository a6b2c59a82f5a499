using MathNet.Numerics;

namespace Spa3G.Shared.Statistics.Tails;

public static class ChiSquare
{
    private const double MedianOfOneDegree = 0.454936423119572;

    /// <summary>log P(chi-square with df degrees of freedom > x), at any depth.</summary>
    public static double LogTail(double x, double df)
    {
        if (!(x > 0))
        {
            return double.IsNaN(x) ? double.NaN : 0;
        }

        double shape = df / 2;
        double half = x / 2;
        double logDensity = shape * Math.Log(half) - half - SpecialFunctions.GammaLn(shape);
        if (half < shape + 1)
        {
            double term = 1 / shape;
            double series = term;
            for (double next = shape + 1; term > 1e-17 * series; next++)
            {
                term *= half / next;
                series += term;
            }

            return LogComplement(Math.Exp(logDensity) * series);
        }

        // Legendre's continued fraction, by Lentz's method.
        double denominator = half + 1 - shape;
        double forward = double.MaxValue;
        double backward = 1 / denominator;
        double fraction = backward;
        for (double i = 1, change = 0; Math.Abs(change - 1) > 1e-15; i++)
        {
            double numerator = i * (shape - i);
            denominator += 2;
            backward = 1 / (denominator + numerator * backward);
            forward = denominator + numerator / forward;
            change = forward * backward;
            fraction *= change;
        }

        return logDensity + Math.Log(fraction);
    }

    /// <summary>
    /// An x at which the tail of df degrees of freedom is still above this, just short of the largest such.
    /// </summary>
    public static double CriticalValue(double logP, double df)
    {
        double low = 0;
        double high = 2 * df - 4 * logP;
        while (high - low > 1e-6 * high)
        {
            double middle = (low + high) / 2;
            (low, high) = LogTail(middle, df) > logP ? (middle, high) : (low, middle);
        }

        return low;
    }

    /// <summary>log P(a standard normal > z), at any depth.</summary>
    public static double NormalLogTail(double z)
    {
        double logTail = LogTail(z * z, 1) - Math.Log(2);
        return z > 0 ? logTail : LogComplement(Math.Exp(logTail));
    }

    /// <summary>The x with <c>LogTail(x, 1) == logP</c>.</summary>
    public static double UpperQuantile(double logP)
    {
        if (logP > -600)
        {
            double root = SpecialFunctions.ErfcInv(Math.Exp(logP));
            return 2 * root * root;
        }

        // This far out, log p falls by one half for each unit of x.
        double x = -2 * logP;
        for (int step = 0; step < 6; step++)
        {
            x += 2 * (LogTail(x, 1) - logP);
        }

        return x;
    }

    /// <summary>log p once its chi-square of one degree of freedom has been divided by a ratio.</summary>
    public static double Divided(double logP, double ratio) =>
        ratio == 1 || !double.IsFinite(logP) ? logP : LogTail(UpperQuantile(Math.Min(0, logP)) / ratio, 1);

    /// <summary>
    /// The genomic inflation: the median p-value as a chi-square of one degree, over the null median. NaN if empty.
    /// </summary>
    public static double Inflation(ReadOnlySpan<float> logPs)
    {
        if (logPs.IsEmpty)
        {
            return double.NaN;
        }

        float[] sorted = logPs.ToArray();
        FloatSort.Ascending(sorted);
        return (UpperQuantile(sorted[(sorted.Length - 1) / 2]) + UpperQuantile(sorted[sorted.Length / 2]))
            / (2 * MedianOfOneDegree);
    }

    /// <summary>log(1 - p), accurate for a small p too.</summary>
    internal static double LogComplement(double p) => p < 1e-5 ? -p * (1 + p / 2 + p * p / 3) : Math.Log(1 - p);
}
