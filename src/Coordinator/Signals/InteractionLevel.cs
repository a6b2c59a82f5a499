using System.Text;
using Spa3G.Coordinator.Shards;

namespace Spa3G.Coordinator.Signals;

/// <summary>How strong a hit's evidence of interaction is; see <see cref="TraitSummary.LevelOf"/>.</summary>
internal enum InteractionLevel
{
    GenomeWide,
    Suggestive,
    Nominal,
    None,
    Untested,
}

internal static class InteractionLevels
{
    public const int Count = (int)InteractionLevel.Untested + 1;

    /// <summary>For a reader, to whom listed pairs are not genome-wide.</summary>
    public static string NameOf(this Significance significance, InteractionLevel level) =>
        level == InteractionLevel.GenomeWide ? significance.Level : Encoding.UTF8.GetString(level.Name());

    public static ReadOnlySpan<byte> Name(this InteractionLevel level) =>
        level switch
        {
            InteractionLevel.GenomeWide => "genome-wide"u8,
            InteractionLevel.Suggestive => "suggestive"u8,
            InteractionLevel.Nominal => "nominal"u8,
            InteractionLevel.None => "none"u8,
            _ => "NA"u8,
        };
}
