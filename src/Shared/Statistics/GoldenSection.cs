namespace Spa3G.Shared.Statistics;

/// <summary>Minimises a function of one variable.</summary>
public static class GoldenSection
{
    private const int GridSteps = 20;
    private const double Golden = 0.381966011250105;

    /// <summary>
    /// A grid brackets the lowest local minimum, and a golden-section search finds it. Unlike MathNet's search, this
    /// one can end exactly on a bound, and takes infinite values.
    /// </summary>
    public static double Minimum(Func<double, double> function, double least, double most)
    {
        double spacing = (most - least) / GridSteps;
        double best = least;
        double lowest = function(least);
        for (int step = 1; step <= GridSteps; step++)
        {
            double value = function(least + step * spacing);
            if (value < lowest - 1e-9)
            {
                best = least + step * spacing;
                lowest = value;
            }
        }

        double low = Math.Max(least, best - spacing);
        double high = Math.Min(most, best + spacing);
        while (high - low > 1e-8)
        {
            double widerSide = high - best > best - low ? high - best : low - best;
            double trial = best + Golden * widerSide;
            double value = function(trial);
            if (value < lowest)
            {
                (low, high) = trial > best ? (best, high) : (low, best);
                best = trial;
                lowest = value;
            }
            else
            {
                (low, high) = trial > best ? (low, trial) : (trial, high);
            }
        }

        return best;
    }
}
