using Spa3G.Coordinator.Messages;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Preparation;

/// <summary>The part of a refusal that says what the memory is for, and what would make it fit.</summary>
internal static class MemoryAdvice
{
    /// <summary>Sentences, each after a space. A remedy is named only if it can save all that is lacking.</summary>
    public static string Of(IReadOnlyList<MemoryUse> uses, long allotted)
    {
        if (uses.MaxBy(use => use.Bytes) is not { } largest)
        {
            return "";
        }

        double lacking = uses.Sum(use => use.Bytes) - allotted;
        MemoryUse? reducible = uses.Where(use => use.Remedy is not null && use.Saving >= lacking)
            .MaxBy(use => use.Saving);
        string remedy = reducible is null ? "" : $" To need less, {reducible.Remedy}.";
        return $" The largest part, {Units.Bytes((long)largest.Bytes)}, is for {largest.What}.{remedy}";
    }
}
