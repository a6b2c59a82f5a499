using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Tables;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>A text file of genotypes that is read whole, and held in memory.</summary>
/// <param name="read">Decodes the variant of an index.</param>
internal sealed class HeldGenotypeFile(
    SampleIndex samples,
    SampleTable? traits,
    List<Variant> variants,
    Action<int, Calls> read
) : IGenotypeFile
{
    private int _current;

    public string Path => samples.Path;

    public SampleIndex Samples => samples;

    public SampleTable? Traits => traits;

    /// <summary>Whether its positions are those of a genetic map, with a million for each centimorgan.</summary>
    public bool IsInCentimorgans { get; set; }

    public IEnumerable<Variant> Variants()
    {
        for (_current = 0; _current < variants.Count; _current++)
        {
            yield return variants[_current];
        }
    }

    public void Read(Calls calls) => read(_current, calls);

    /// <summary>Takes the variants' chromosomes and positions from a map, by ID.</summary>
    public HeldGenotypeFile PlacedBy(string? map, InputLog log)
    {
        if (map is null)
        {
            return this;
        }

        (List<Variant> mapped, IsInCentimorgans) = VariantColumns.ReadMap(map, log);
        ILookup<string, Variant> inAnyCase = mapped.ToLookup(variant => variant.Id, StringComparer.OrdinalIgnoreCase);
        var unplaced = new List<string>();
        for (int i = 0; i < variants.Count; i++)
        {
            Variant[] alike = [.. inAnyCase[variants[i].Id]];
            Variant place = (
                alike.Length > 1 ? Array.FindAll(alike, other => other.Id == variants[i].Id) : alike
            ) switch
            {
                [] => new Variant("", Chromosomes.Unknown, 0, "", ""),
                [var only] => only,
                _ => throw new InputException(
                    $"{map} has the variant ID {Phrase.Quote(variants[i].Id)} more than once, "
                        + $"so it cannot place that column of {Path}. Make the IDs unique."
                ),
            };
            unplaced.AddRange(place.Id.Length == 0 ? [variants[i].Id] : Array.Empty<string>());
            variants[i] = variants[i] with { Chromosome = place.Chromosome, Position = place.Position };
        }

        if (unplaced.Count > 0)
        {
            log.Warn(
                $"{map} does not place {Phrase.Count(unplaced.Count, "variant")} of {Path}: {Phrase.List(unplaced, 5)}."
            );
        }

        return this;
    }
}
