namespace Spa3G.Shared.Input;

/// <summary>What was read, matched and dropped, in sentences for the log and the report.</summary>
/// <param name="DroppedGenes">Every gene that was left out; the lines name only the first few.</param>
public sealed record InputSummary(IReadOnlyList<string> Lines, IReadOnlyList<string> Warnings, IReadOnlyList<string> DroppedGenes);
