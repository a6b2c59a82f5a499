using Spa3G.Shared.Statistics;

namespace Spa3G.Coordinator.Input.Traits;

/// <summary>Ways to bring a trait closer to normal.</summary>
internal static class TraitTransforms
{
    private const double WidestPower = 5;

    /// <summary>Q1 - k IQR and Q3 + k IQR, with the quartiles that R's quantile gives by default.</summary>
    public static (double Low, double High) Fences(double[] values, double k)
    {
        double[] sorted = (double[])values.Clone();
        Array.Sort(sorted);
        double first = Quantile(0.25);
        double third = Quantile(0.75);
        return (first - k * (third - first), third + k * (third - first));

        double Quantile(double share)
        {
            double place = share * (sorted.Length - 1);
            int below = (int)place;
            return sorted[below] + (place - below) * (sorted[Math.Min(below + 1, sorted.Length - 1)] - sorted[below]);
        }
    }

    /// <summary>
    /// g ((y / g)^power - 1) / power, with g the geometric mean. It is the Box-Cox transform up to a linear map, which
    /// keeps the trait's units and loses no digits at large values.
    /// </summary>
    public static double[] BoxCox(double[] values, double power)
    {
        double[] logs = Array.ConvertAll(values, Math.Log);
        double centre = logs.Average();
        double scale = Math.Exp(centre);
        return Array.ConvertAll(logs, log => scale * ExpM1Over(power, log - centre));
    }

    /// <summary>
    /// The power in [-5, 5] that maximises the profile likelihood of the regression on the covariates.
    /// </summary>
    public static double BoxCoxPower(double[] values, CovariateBasis covariates)
    {
        double[] logs = Array.ConvertAll(values, Math.Log);
        double centre = logs.Average();
        double[] work = new double[values.Length];

        // Dividing by the geometric mean removes the Jacobian, so the best power leaves the least sum of squares.
        // Its logarithm keeps the search the same on any scale of the trait.
        double Loss(double power)
        {
            for (int i = 0; i < work.Length; i++)
            {
                work[i] = ExpM1Over(power, logs[i] - centre);
            }

            covariates.Project(work);
            double sum = CovariateBasis.Dot(work, work);
            return double.IsNaN(sum) ? double.PositiveInfinity : Math.Log(sum);
        }

        // Rounded, so that the power in the log is the power used.
        return Math.Round(GoldenSection.Minimum(Loss, -WidestPower, WidestPower), 4);
    }

    private static double ExpM1Over(double power, double log)
    {
        double x = power * log;
        return Math.Abs(x) < 1e-4 ? log * (1 + x / 2 + x * x / 6) : (Math.Exp(x) - 1) / power;
    }
}
