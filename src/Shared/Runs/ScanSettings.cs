namespace Spa3G.Shared.Runs;

/// <summary>The p-value that decides which pairs are kept and followed up.</summary>
public enum ScreenKind
{
    Overall,
    Paper,
    Interaction,
    Robust,
    Omnibus,
}

public enum KinshipSource
{
    None,
    Auto,
    File,
}

/// <summary>
/// The statistical options that bind a run. A null takes the default that depends on the number of pairs.
/// </summary>
public sealed record ScanSettings
{
    public ScreenKind Screen { get; init; }

    public double? KeepP { get; init; }

    public double Alpha { get; init; } = 0.05;

    public double? FollowUpP { get; init; }

    public KinshipSource Kinship { get; init; }

    public KinshipFit KinshipFit { get; init; }

    /// <summary>Under kinship, that of every trait; null to estimate each one's. It is 1 before format 4.</summary>
    public double? VarianceRatio { get; init; }

    public int Permutations { get; init; }

    public long Seed { get; init; } = 1;

    public int? BlockGenes { get; init; }

    /// <summary>Whether every pair is tested, where the first pass could lose some.</summary>
    public bool Exhaustive { get; init; }

    /// <summary>Whether the user picked the pairs with --pairs, so that no gene is a lead.</summary>
    public bool HasPairList { get; init; }
}
