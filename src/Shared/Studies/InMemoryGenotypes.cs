namespace Spa3G.Shared.Studies;

/// <summary>Genotypes held in arrays, for simulations and tests.</summary>
public sealed class InMemoryGenotypes : IGenotypes
{
    private readonly IReadOnlyList<double[]> _variants;
    private readonly byte[]?[] _hardCalls;

    /// <param name="variants">For each variant, one dosage in [0, 2] a sample, NaN where the call is missing.</param>
    public InMemoryGenotypes(IReadOnlyList<double[]> variants)
    {
        _variants = variants;
        _hardCalls = new byte[variants.Count][];
        for (int variant = 0; variant < _hardCalls.Length; variant++)
        {
            byte[] packed = new byte[HardCall.Bytes(variants[variant].Length)];
            _hardCalls[variant] = HardCall.TryPack(variants[variant], packed) ? packed : null;
        }
    }

    public void Read(int variant, int firstSample, Span<double> dosages) =>
        _variants[variant].AsSpan(firstSample, dosages.Length).CopyTo(dosages);

    public ReadOnlySpan<byte> HardCalls(int variant) => _hardCalls[variant];
}
