namespace Spa3G.Coordinator.Planning;

/// <summary>The genes from Start up to, but without, End.</summary>
internal readonly record struct GeneRange(int Start, int End)
{
    public int Count => End - Start;
}
