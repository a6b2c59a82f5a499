namespace Spa3G.Shared.Statistics;

/// <summary>The genes or SNPs that stand for all: the middle one of each of some equal stretches.</summary>
public static class EvenSample
{
    public static T[] Of<T>(T[] items, int count) =>
        [.. Enumerable.Range(0, count).Select(place => items[(int)((place + 0.5) * items.Length / count)])];
}
