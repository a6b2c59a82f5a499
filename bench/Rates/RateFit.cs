using System.Reflection;
using Spa3G.Worker.Blocks;

namespace Spa3G.Calibration;

/// <summary>The rates that bring the estimates closest to the times, by least squares on their logarithms.</summary>
internal sealed class RateFit
{
    // An estimate is nearly linear in the rates. Each round makes it so at the rates so far, and solves that.
    private const int Rounds = 6;
    private const int StepsInRound = 20_000;
    private const double Nudge = 0.01;

    // Between rounds no rate moves by more than this factor, beyond which the linear estimate may not hold.
    private const double LargestMove = 4;

    private readonly TimedScan[] _scans;

    public RateFit(TimedScan[] scans, Rates start)
    {
        _scans = scans;
        Rates = start;
        for (int round = 0; round < Rounds; round++)
        {
            double[] factors = Solve();
            Rates = Scaled(rate => factors[rate]);
        }
    }

    public static PropertyInfo[] Properties { get; } =
        typeof(Rates).GetProperties(BindingFlags.Public | BindingFlags.Instance);

    public Rates Rates { get; private set; }

    /// <summary>For each scan, the share of its estimate that is proportional to each rate.</summary>
    public double[][] Shares()
    {
        Rates[] nudged = [.. Properties.Select((_, one) => Scaled(rate => rate == one ? 1 + Nudge : 1))];
        return [.. _scans.AsParallel().AsOrdered().Select(SharesOf)];

        double[] SharesOf(TimedScan scan)
        {
            double estimate = scan.Estimate(Rates);
            return Array.ConvertAll(nudged, rates => Math.Max(0, scan.Estimate(rates) / estimate - 1) / Nudge);
        }
    }

    private Rates Scaled(Func<int, double> factorOf)
    {
        Rates scaled = Rates with { };
        foreach ((int rate, PropertyInfo property) in Properties.Index())
        {
            property.SetValue(scaled, factorOf(rate) * (double)property.GetValue(Rates)!);
        }

        return scaled;
    }

    // Each step multiplies a rate by the mean error of the scans, weighted by its share of each. So it stays positive.
    private double[] Solve()
    {
        double[][] shares = Shares();
        double[] wanted = Array.ConvertAll(_scans, scan => scan.Seconds / scan.Estimate(Rates));
        double[] factors = [.. Properties.Select(_ => 1.0)];
        for (int step = 0; step < StepsInRound; step++)
        {
            double[] errors = new double[factors.Length];
            double[] weights = new double[factors.Length];
            foreach ((double[] ofScan, double target) in shares.Zip(wanted))
            {
                double reached = ofScan.Zip(factors, (share, factor) => share * factor).Sum() / ofScan.Sum();
                double error = Math.Log(target / reached);
                for (int rate = 0; rate < factors.Length; rate++)
                {
                    errors[rate] += error * ofScan[rate] / ofScan.Sum() / reached;
                    weights[rate] += ofScan[rate] / ofScan.Sum() / reached;
                }
            }

            for (int rate = 0; rate < factors.Length; rate++)
            {
                double moved = factors[rate] * Math.Exp(weights[rate] > 0 ? errors[rate] / weights[rate] : 0);
                factors[rate] = Math.Clamp(moved, 1 / LargestMove, LargestMove);
            }
        }

        return factors;
    }
}
