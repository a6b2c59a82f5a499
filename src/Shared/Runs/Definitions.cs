namespace Spa3G.Shared.Runs;

/// <summary>What a study's names stand for, which another cohort must know to compare its effects.</summary>
public sealed record Definitions
{
    /// <summary>By disease: its value for a case, and then that for a control.</summary>
    public Dictionary<string, string[]> Levels { get; init; } = [];

    /// <summary>By mask: its bound on the frequency, and its categories.</summary>
    public Dictionary<string, string> Masks { get; init; } = [];
}
