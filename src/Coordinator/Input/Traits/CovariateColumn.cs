using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Tables;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Traits;

/// <summary>A covariate or an exposure, over all samples in use.</summary>
/// <param name="Values">Numbers, or indices into the levels; NaN where missing.</param>
/// <param name="Levels">In alphabetical order; null for numbers.</param>
internal sealed record CovariateColumn(string Path, string Name, double[] Values, string[]? Levels)
{
    /// <summary>A number gives one column; a category, an indicator for each level present but the first.</summary>
    public IEnumerable<Covariate> Design(int[] samples)
    {
        double[] values = Subset.Of(Values, samples);
        double[] present = Levels is null ? [] : [.. values.Distinct().Order()];
        return present.Length < 2
            ? [new Covariate(Name, values)]
            : present
                .Skip(1)
                .Select(level => new Covariate(
                    $"{Name}={LabelOf(level)}",
                    Array.ConvertAll(values, value => value == level ? 1.0 : 0)
                ));
    }

    public string LabelOf(double value) => Levels?[(int)value] ?? Sentinels.Spell(value);
}
