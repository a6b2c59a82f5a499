using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Spa3G.Coordinator.Input.Genotypes;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Input.Importing;

/// <summary>
/// The carriers of rare variants, kept in a scratch file while the genotypes stream by, since a gene is known to be
/// complete only at the end. Memory holds one gene at a time.
/// </summary>
internal sealed class RareVariants(string folder, int samples) : IDisposable
{
    private readonly FileStream _file = ScratchFile.Open(folder);
    private readonly Calls _burden = new(samples);
    private readonly int[] _missing = new int[samples];
    private readonly Carrier[] _carriers = new Carrier[samples];

    /// <summary>In carriers.</summary>
    public long Length { get; private set; }

    public void Append(List<Carrier> carriers)
    {
        _file.Position = Bytes(Length);
        _file.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(carriers)));
        Length += carriers.Count;
    }

    /// <summary>Each sample's largest count of a minor allele. It is missing only where every call is.</summary>
    /// <returns>Valid until the next call.</returns>
    public Calls Collapse(List<ImportedVariant> variants)
    {
        Span<double> burden = _burden.Dosages;
        burden.Clear();
        Array.Clear(_missing);
        foreach (ImportedVariant variant in variants)
        {
            foreach ((int sample, float copies) in Read(variant))
            {
                _missing[sample] += float.IsNaN(copies) ? 1 : 0;
                burden[sample] =
                    _missing[sample] == variants.Count ? double.NaN : double.MaxNumber(burden[sample], copies);
            }
        }

        _burden.UseDosages();
        return _burden;
    }

    public void Dispose() => _file.Dispose();

    private static long Bytes(long carriers) => carriers * Unsafe.SizeOf<Carrier>();

    private Span<Carrier> Read(ImportedVariant variant)
    {
        Span<Carrier> carriers = _carriers.AsSpan(0, variant.CarrierCount);
        _file.Position = Bytes(variant.CarriersAt);
        _file.ReadExactly(MemoryMarshal.AsBytes(carriers));
        return carriers;
    }
}
