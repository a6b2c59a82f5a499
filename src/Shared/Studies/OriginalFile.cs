using System.Runtime.InteropServices;

namespace Spa3G.Shared.Studies;

public enum OriginalFormat
{
    Bed,
    Pgen,
    Bgen,
}

/// <summary>A genotype file that a study reads where it lies. The study does not know where that is.</summary>
/// <param name="Samples">How many it has.</param>
/// <param name="Pick">Where it has the study's samples; null if it has just those, in that order.</param>
public sealed record OriginalFile(OriginalFormat Format, int Samples, int[]? Pick);

/// <summary>What a study holds of a variant in place of its genotypes.</summary>
/// <param name="File">Index into <see cref="Study.Originals"/>.</param>
/// <param name="Index">Among that file's variants.</param>
/// <param name="Checksum">Of the <see cref="GenotypeRecord"/> that a copy would hold.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct RecordReference(
    int File,
    long Index,
    int Alleles,
    long Offset,
    long Length,
    ulong Checksum,
    bool IsHard
);

/// <summary>Decodes a study's variants from its original files. Safe to use from many threads.</summary>
public interface IOriginals : IDisposable
{
    /// <summary>The variant's <see cref="GenotypeRecord"/>.</summary>
    byte[] Record(int variant, in RecordReference reference);
}
