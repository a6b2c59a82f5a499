using System.Text.Json.Serialization;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Scheduling;

/// <summary>
/// What an import gave, kept beside study.bin until the plan is complete. A plan that is refused for memory, or killed,
/// starts from it.
/// </summary>
internal sealed record KeptImport(TwoValuedTraits TwoValuedTraits, InputSummary Summary, CheckedFile Study)
{
    public const string Name = "import.json";

    public static bool IsIn(string folder) => File.Exists(Path.Combine(folder, Name));

    /// <summary>Null unless the folder holds the whole import of these inputs.</summary>
    public static KeptImport? Find(string folder, InputOptions options, List<InputFingerprint> files)
    {
        string study = Path.Combine(folder, RunFolder.StudyName);
        return
            SealedFile.Read(Path.Combine(folder, Name), SourceOf(options, files), KeptImportJson.Default.KeptImport)
                is { } kept
            && kept.Serves(options.TwoValuedTraits)
            && File.Exists(study)
            && Checksum.OfFile(study) == kept.Study.Checksum
            ? kept
            : null;
    }

    public static void Remove(string folder) => File.Delete(Path.Combine(folder, Name));

    public void Write(string folder, InputOptions options, List<InputFingerprint> files) =>
        SealedFile.Write(Path.Combine(folder, Name), SourceOf(options, files), this, KeptImportJson.Default.KeptImport);

    // All else that decides the study: the program, the files' checksums and the input options.
    private static string SourceOf(InputOptions options, List<InputFingerprint> files)
    {
        bool keepsUnpairedGenes =
            options.KeepsUnpairedGenes && (options.Pairs ?? options.FocusGenes ?? options.FocusSnps) is not null;
        string[] lines =
        [
            $"{Manifest.CurrentProgramVersion} {options.KinshipAuto} {keepsUnpairedGenes}",
            .. files.Select(file => $"{file.Role} {file.Path} {file.Checksum}"),
            .. options.InPlace ? options.SeekableFiles().Select(path => $"{OriginalPlace.Of(path)}") : [],
            .. options.Settings().Select(setting => $"{setting.Name} {setting.Value}"),
        ];
        return string.Join('\n', lines);
    }

    // An import for a kernel scan that gave no warning has met no trait with two values, and so serves any scan.
    private bool Serves(TwoValuedTraits wanted) =>
        wanted == TwoValuedTraits || (TwoValuedTraits == TwoValuedTraits.Numbers && Summary.Warnings.Count == 0);
}

[JsonSourceGenerationOptions(RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(KeptImport))]
internal sealed partial class KeptImportJson : JsonSerializerContext;
