namespace Spa3G.Shared.Statistics.Robust;

/// <summary>What a hit's interaction is worth.</summary>
public enum Verdict : byte
{
    /// <summary>NA: the pair is no hit, or could not be judged.</summary>
    Unjudged,

    /// <summary>It misses the significance threshold.</summary>
    None,

    /// <summary>The genes are near or dependent, so dominance or an untyped variant can give it.</summary>
    Linked,

    /// <summary>It stands only under a simpler model than the data allow.</summary>
    Fragile,

    /// <summary>It depends on the trait's scale.</summary>
    Scale,

    Supported,
}
