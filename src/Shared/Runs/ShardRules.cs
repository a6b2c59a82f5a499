using System.Text;

namespace Spa3G.Shared.Runs;

/// <summary>
/// The edition of the rules for verdicts and permutations that a shard was made by, in its key-value metadata. A shard
/// without the entry has the first.
/// </summary>
internal static class ShardRules
{
    public const string Key = "spa3g.rules";
    public const string Current = "2";

    /// <summary>In Thrift's compact encoding, a field's header and a length part the key from its value.</summary>
    public static bool AreCurrent(ReadOnlySpan<byte> footer) =>
        footer.IndexOf(Encoding.ASCII.GetBytes($"{Key}\u0018{(char)Current.Length}{Current}")) >= 0;
}
