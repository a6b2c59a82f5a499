using Spa3G.Shared.Statistics.Axes;

namespace Spa3G.Worker.Omnibus;

/// <summary>One side of a pair in the second step.</summary>
/// <param name="Tried">Those of its tags that are multiplied.</param>
internal sealed record PassingGene(ScreenedGene Gene, TagDirections Directions, int[] Tried)
{
    public TagSet Tags => Gene.Tags;
}
