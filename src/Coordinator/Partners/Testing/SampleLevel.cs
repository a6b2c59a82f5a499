using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Input.Samples;

namespace Spa3G.Coordinator.Partners.Testing;

/// <param name="Samples">Places in the sample set.</param>
internal sealed record SampleLevel(string Label, int[] Samples)
{
    private const int Fifths = 5;

    /// <summary>One for each value, in their order.</summary>
    public static SampleLevel[] ByValue(double[] values, Func<double, string> labelOf) =>
        Group(values, value => value, alike => labelOf(alike[0]));

    /// <summary>A number with few values is not cut, and equal values stay together.</summary>
    public static SampleLevel[] ByFifth(double[] values)
    {
        double[] sorted = [.. values.Order()];
        double[] cuts =
        [
            .. Enumerable.Range(1, Fifths - 1).Select(fifth => sorted[(sorted.Length * fifth - 1) / Fifths]),
        ];
        return sorted.Distinct().Count() <= Fifths
            ? ByValue(values, NumberText.Text)
            : Group(values, value => cuts.Count(cut => cut < value), Range);

        static string Range(double[] fifth) =>
            string.Join(
                " to ",
                new[] { fifth.Min(), fifth.Max() }
                    .Select(end => Math.Abs(end) < 1000 ? $"{end:g3}" : $"{end:0}")
                    .Distinct()
            );
    }

    private static SampleLevel[] Group(double[] values, Func<double, double> keyOf, Func<double[], string> labelOf) =>
        [
            .. Enumerable
                .Range(0, values.Length)
                .GroupBy(sample => keyOf(values[sample]))
                .OrderBy(level => level.Key)
                .Select(level => level.ToArray())
                .Select(samples => new SampleLevel(labelOf(Subset.Of(values, samples)), samples)),
        ];
}
