using System.IO.Hashing;

namespace Spa3G.Shared.Statistics.Genes;

/// <summary>
/// A 128-bit hash. With a UInt128 in its place, no method that touches a kernel could be compiled ahead of time.
/// </summary>
public readonly record struct KernelFingerprint(ulong High, ulong Low)
{
    public static KernelFingerprint Of(XxHash128 hash)
    {
        byte[] bytes = hash.GetCurrentHash();
        return new KernelFingerprint(BitConverter.ToUInt64(bytes, 0), BitConverter.ToUInt64(bytes, sizeof(ulong)));
    }
}
