namespace Spa3G.Shared.Studies;

/// <summary>
/// The one way to a study's genotypes, by variant and over all its samples. A gene's variants are read together, and
/// many times over, so a source that must decode them should keep the latest. Safe to read from many threads.
/// </summary>
public interface IGenotypes
{
    /// <summary>
    /// Fills in one dosage in [0, 2] a sample, NaN where the call is missing: for as many samples as the span holds,
    /// from a first one that is a multiple of four.
    /// </summary>
    void Read(int variant, int firstSample, Span<double> dosages);

    /// <summary>
    /// A hard-called variant in PLINK's layout: four samples a byte, low bits first, the codes 0 to 3 standing for
    /// the dosages 2, missing, 1 and 0. Empty for a variant that holds fractional dosages.
    /// </summary>
    ReadOnlySpan<byte> HardCalls(int variant);
}
