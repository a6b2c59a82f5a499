using System.Text.Json.Serialization;

namespace Spa3G.Shared.Runs;

/// <summary>
/// The background genes of a kernel scan's traits. Choosing them takes every gene's axes, so the first process that
/// needs a trait's leaves them here for the others.
/// </summary>
public sealed class KeptBackgrounds(string folder, string fingerprint)
{
    public int[]? Find(int trait) => SealedFile.Read(PathOf(trait), SourceOf(trait), GeneListJson.Default.Int32Array);

    public void Keep(int trait, int[] genes)
    {
        try
        {
            Directory.CreateDirectory(folder);
            SealedFile.Write(PathOf(trait), SourceOf(trait), genes, GeneListJson.Default.Int32Array);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // A reader who may not write here only chooses them again next time.
        }
    }

    private string PathOf(int trait) => Path.Combine(folder, $"trait-{trait:D6}.json");

    private string SourceOf(int trait) => $"{fingerprint} {trait}";
}

[JsonSerializable(typeof(int[]))]
internal sealed partial class GeneListJson : JsonSerializerContext;
