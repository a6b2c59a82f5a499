using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>One thread's memory for the tests of one pair at a time, by how long each part lasts.</summary>
public sealed class PairWorkspace(ILinearAlgebra algebra)
{
    [ThreadStatic]
    private static PairWorkspace? _ofThread;

    /// <summary>For a <see cref="ProductModel"/> outside a scan. Take from it inside a frame.</summary>
    public static PairWorkspace OfThread => _ofThread ??= new PairWorkspace(BuiltinLinearAlgebra.Best);

    public ILinearAlgebra Algebra => algebra;

    /// <summary>Lasts until the next <see cref="RobustPair"/> is made.</summary>
    public Scratch OfPair { get; } = new();

    /// <summary>Lasts until the next response is fitted.</summary>
    public Scratch OfFit { get; } = new();

    /// <summary>Each step frees what it takes of this.</summary>
    public Scratch Work { get; } = new();

    // Each holds one stretch of samples, until it is taken again.
    internal AlignedRows Basis { get; } = new();

    internal AlignedRows Products { get; } = new();

    internal AlignedRows Effects { get; } = new();
}
