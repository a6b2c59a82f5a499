using System.Text.Json;
using System.Text.Json.Serialization;
using Spa3G.Shared.Failures;

namespace Spa3G.Shared.Runs;

/// <summary>manifest.json on disk.</summary>
internal static class ManifestFile
{
    public static void Write(string path, Manifest manifest) =>
        AtomicFile.Write(path, stream => JsonSerializer.Serialize(stream, manifest, ManifestJson.Default.Manifest));

    /// <summary>Null if the file is absent, damaged or another program's. Throws if a later Spa3G wrote it.</summary>
    public static Manifest? Read(string path)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        byte[] json = File.ReadAllBytes(path);
        try
        {
            if (FormatVersion(json) is > Manifest.CurrentFormatVersion and int version)
            {
                throw new InputException(
                    $"{path} has format version {version}, and Spa3G {Manifest.CurrentProgramVersion} "
                        + $"reads up to version {Manifest.CurrentFormatVersion}. Use the newer Spa3G that wrote it."
                );
            }

            Manifest? manifest = JsonSerializer.Deserialize(json, ManifestJson.Default.Manifest);
            return manifest is null || manifest.Fingerprint != manifest.ComputeFingerprint() ? null
                : manifest.IsCalibrated ? manifest
                : manifest with { Settings = manifest.Settings with { VarianceRatio = 1 } };
        }
        catch (JsonException)
        {
            return null;
        }
    }

    // Read alone, because a later format need not fit today's records.
    private static int FormatVersion(byte[] json)
    {
        var reader = new Utf8JsonReader(json);
        while (reader.Read())
        {
            if (
                reader is { TokenType: JsonTokenType.PropertyName, CurrentDepth: 1 }
                && reader.ValueTextEquals("format_version"u8)
            )
            {
                return reader.Read() && reader.TokenType == JsonTokenType.Number && reader.TryGetInt32(out int version)
                    ? version
                    : 0;
            }
        }

        return 0;
    }
}

[JsonSourceGenerationOptions(
    WriteIndented = true,
    NewLine = "\n",
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    UseStringEnumConverter = true,
    RespectNullableAnnotations = true
)]
[JsonSerializable(typeof(Manifest))]
internal sealed partial class ManifestJson : JsonSerializerContext;
