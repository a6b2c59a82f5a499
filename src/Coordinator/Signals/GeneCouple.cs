namespace Spa3G.Coordinator.Signals;

/// <summary>An unordered pair of genes, as a dictionary's key.</summary>
internal readonly struct GeneCouple(int low, int high) : IEquatable<GeneCouple>
{
    private readonly int _low = low;
    private readonly int _high = high;

    public static GeneCouple Of(int a, int b) => new(Math.Min(a, b), Math.Max(a, b));

    public bool Equals(GeneCouple other) => _low == other._low && _high == other._high;

    public override bool Equals(object? obj) => obj is GeneCouple other && Equals(other);

    public override int GetHashCode() => (_low * 1_000_003) + _high;
}
