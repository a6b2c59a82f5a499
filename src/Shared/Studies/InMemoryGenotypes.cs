namespace Spa3G.Shared.Studies;

/// <summary>Genotypes held in arrays, for simulations and tests.</summary>
public sealed class InMemoryGenotypes : IGenotypes
{
    private readonly IReadOnlyList<double[]> variants;
    private readonly byte[]?[] hardCalls;

    /// <param name="variants">For each variant, one dosage in [0, 2] a sample, NaN where the call is missing.</param>
    public InMemoryGenotypes(IReadOnlyList<double[]> variants)
    {
        this.variants = variants;
        hardCalls = new byte[variants.Count][];
        for (int variant = 0; variant < hardCalls.Length; variant++)
        {
            byte[] packed = new byte[HardCall.Bytes(variants[variant].Length)];
            hardCalls[variant] = HardCall.TryPack(variants[variant], packed) ? packed : null;
        }
    }

    public void Read(int variant, Span<double> dosages) => variants[variant].CopyTo(dosages);

    public ReadOnlySpan<byte> HardCalls(int variant) => hardCalls[variant];
}
