namespace Spa3G.Shared.Runs;

/// <summary>One part of the memory that a process needs.</summary>
/// <param name="What">Follows "for".</param>
/// <param name="Remedy">What a user can do about it, as a command without its full stop; null if nothing.</param>
/// <param name="Saving">The bytes that the remedy can save at most.</param>
public sealed record MemoryUse(string What, double Bytes, string? Remedy = null, double Saving = 0);
