using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>A variant that passed the filters, and that a gene or the kinship matrix may need.</summary>
/// <param name="Offset">Of its record in the study file; -1 if it varies in no sample set, and so has none.</param>
/// <param name="ConstantIn">The sample sets in which it does not vary.</param>
internal sealed record ImportedVariant(Variant Variant, long Offset, int[] ConstantIn)
{
    /// <summary>Where the carriers of a variant that is rare enough for a burden are kept; -1 for any other.</summary>
    public long CarriersAt { get; init; } = -1;

    public int CarrierCount { get; init; }

    /// <summary>Of a rare variant: whether the carriers are those of the allele that its file counts.</summary>
    public bool CountedIsMinor { get; init; }
}
