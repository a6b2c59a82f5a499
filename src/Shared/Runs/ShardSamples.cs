using System.Runtime.InteropServices;
using System.Text;

namespace Spa3G.Shared.Runs;

/// <summary>
/// A block's <see cref="TraitSample"/>s in the shard's key-value metadata, as <c>base64:...;</c>. The bytes are, for
/// each trait: its index and the two lengths as 32-bit integers, then the floats, then the doubles; all little-endian.
/// </summary>
internal static class ShardSamples
{
    public const string Key = "spa3g.samples";

    public static string Encode(IReadOnlyList<TraitSample> samples)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach (TraitSample sample in samples)
        {
            writer.Write(sample.Trait);
            writer.Write(sample.InflationLogP.Length);
            writer.Write(sample.PermutationMinLogP.Length);
            writer.Write(MemoryMarshal.AsBytes(sample.InflationLogP.AsSpan()));
            writer.Write(MemoryMarshal.AsBytes(sample.PermutationMinLogP.AsSpan()));
        }

        return $"base64:{Convert.ToBase64String(bytes.ToArray())};";
    }

    public static List<TraitSample> Read(byte[] footer)
    {
        ReadOnlySpan<byte> opening = "base64:"u8;
        ReadOnlySpan<byte> value = footer.AsSpan(footer.AsSpan().LastIndexOf(opening) + opening.Length);
        using var bytes = new MemoryStream(
            Convert.FromBase64String(Encoding.ASCII.GetString(value[..value.IndexOf((byte)';')]))
        );
        using var reader = new BinaryReader(bytes);
        var samples = new List<TraitSample>();
        while (bytes.Position < bytes.Length)
        {
            var sample = new TraitSample(
                reader.ReadInt32(),
                new float[reader.ReadInt32()],
                new double[reader.ReadInt32()]
            );
            bytes.ReadExactly(MemoryMarshal.AsBytes(sample.InflationLogP.AsSpan()));
            bytes.ReadExactly(MemoryMarshal.AsBytes(sample.PermutationMinLogP.AsSpan()));
            samples.Add(sample);
        }

        return samples;
    }
}
