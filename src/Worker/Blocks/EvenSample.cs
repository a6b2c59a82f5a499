namespace Spa3G.Worker.Blocks;

/// <summary>The genes that a plan looks at: the middle one of each of some equal stretches.</summary>
public static class EvenSample
{
    public static int[] Of(int[] genes, int count) =>
        [.. Enumerable.Range(0, count).Select(place => genes[(int)((place + 0.5) * genes.Length / count)])];
}
