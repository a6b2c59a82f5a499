using System.IO.Hashing;
using Spa3G.Coordinator.Input.Genotypes;

namespace Spa3G.Coordinator.Input.Importing;

/// <summary>All that an import learns from a variant's genotypes. With it, a study can refer to them unread.</summary>
/// <param name="IsSuspect">See <see cref="MissingAsReference"/>.</param>
/// <param name="ConstantIn">The sample sets in which it does not vary.</param>
internal sealed record VariantSurvey(Rejection Rejection, int Missing, bool IsSuspect, int[] ConstantIn)
{
    /// <summary>Of the record that a copy would hold.</summary>
    public ulong Checksum { get; init; }

    public bool IsHard { get; init; }

    public static ulong ChecksumOf(ReadOnlySpan<byte> record) => XxHash3.HashToUInt64(record);

    public static VariantSurvey Read(BinaryReader reader) =>
        new((Rejection)reader.ReadByte(), reader.ReadInt32(), reader.ReadBoolean(), ReadSets(reader))
        {
            Checksum = reader.ReadUInt64(),
            IsHard = reader.ReadBoolean(),
        };

    public void Write(BinaryWriter writer)
    {
        writer.Write((byte)Rejection);
        writer.Write(Missing);
        writer.Write(IsSuspect);
        writer.Write(ConstantIn.Length);
        Array.ForEach(ConstantIn, writer.Write);
        writer.Write(Checksum);
        writer.Write(IsHard);
    }

    private static int[] ReadSets(BinaryReader reader) =>
        reader.ReadInt32() is > 0 and int count ? [.. Enumerable.Range(0, count).Select(_ => reader.ReadInt32())] : [];
}
