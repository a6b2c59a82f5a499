using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Samples;

namespace Spa3G.Coordinator.Input.Traits;

/// <summary>What an exposure must be like among a trait's samples.</summary>
internal static class ExposureRules
{
    public const int FewestInLevel = 10;

    private const int MostLevels = 20;

    /// <summary>Why the trait cannot be tested against it; null if it can.</summary>
    /// <param name="samples">Those that have the trait and the covariates.</param>
    public static string? Fault(CovariateColumn exposure, int[] samples)
    {
        double[] known = Array.FindAll(Subset.Of(exposure.Values, samples), value => !double.IsNaN(value));
        KeyValuePair<double, int>[] levels = [.. known.CountBy(value => value).OrderBy(level => level.Value)];
        bool isCategory = exposure.Levels is not null || levels.Length == 2;
        string? fault =
            2 * known.Length < samples.Length
                ? $"is missing for {Phrase.Number(samples.Length - known.Length)} of its "
                    + $"{Phrase.Count(samples.Length, "sample")}; to test the others alone, name them in --keep"
            : levels.Length == 0 ? null
            : levels.Length == 1 ? "is constant among its samples"
            : isCategory && levels.Length > MostLevels
                ? $"has {Phrase.Number(levels.Length)} levels, and at most {MostLevels} can be tested; merge some"
            : isCategory && levels[0].Value < FewestInLevel
                ? $"has only {Phrase.Count(levels[0].Value, "sample")} in the level {Label(levels[0])}, "
                    + $"and a level needs {FewestInLevel}; merge it with another, or make it missing"
            : known.Length - levels[^1].Value < FewestInLevel
                ? $"is {Label(levels[^1])} for all but {Phrase.Count(known.Length - levels[^1].Value, "sample")}"
            : null;
        return fault is null
            ? null
            : $"has an exposure, {Phrase.Quote(exposure.Name)} of {exposure.Path}, that {fault}";

        string Label(KeyValuePair<double, int> level) => Phrase.Quote(exposure.LabelOf(level.Key));
    }
}
