using System.Text.Json.Serialization;
using Spa3G.Coordinator.Input.Importing;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Scheduling;

/// <param name="Checksum">See <see cref="Shared.Runs.Checksum.OfPieces"/>.</param>
/// <param name="Written">For a file whose checksum leaves parts out; else null.</param>
internal sealed record OriginalPlace(string Path, string Checksum, DateTime? Written)
{
    public static OriginalPlace Of(string path)
    {
        // A link has a time and a length of its own.
        using FileStream file = File.OpenRead(path);
        DateTime? written =
            file.Length > Shared.Runs.Checksum.LargestReadWhole ? File.GetLastWriteTimeUtc(file.SafeFileHandle) : null;
        return new(System.IO.Path.GetFullPath(path), Shared.Runs.Checksum.OfPieces(path), written);
    }
}

/// <summary>Where the genotype files of a run with --in-place now are. Unlike the manifest, this can change.</summary>
internal static class OriginalPlaces
{
    public const string Name = "genotypes.json";
    private const string Again = "repeat the plan or scan command";

    /// <summary>The one way to open a run's study. Its files are checked when the first variant is read.</summary>
    public static StudyFile OpenStudy(this RunFolder run, int threads, long memoryBytes) =>
        run.OpenStudy(study => new OriginalReader(study, () => Check(run), threads, memoryBytes));

    /// <summary>
    /// Refuses a file that has moved or changed. Returns the paths, of which a run with a copy has none.
    /// </summary>
    public static string[] Check(RunFolder run) =>
        !run.Manifest.ReadsInPlace ? []
        : Read(run) is { } places ? Array.ConvertAll(places, Check)
        : throw FileParts.Damaged(run.PathOf(Name));

    public static OriginalPlace[]? Read(RunFolder run) =>
        SealedFile.Read(run.PathOf(Name), run.Manifest.StudyChecksum, OriginalPlacesJson.Default.OriginalPlaceArray);

    public static void Write(string folder, string studyChecksum, OriginalPlace[] places) =>
        SealedFile.Write(
            Path.Combine(folder, Name),
            studyChecksum,
            places,
            OriginalPlacesJson.Default.OriginalPlaceArray
        );

    private static string Check(OriginalPlace planned)
    {
        string cause = $"This run reads {planned.Path} in place, but that file";
        if (!File.Exists(planned.Path))
        {
            throw new InputException(
                $"{cause} is not there. If it has moved, {Again} with its new name; finished blocks are kept."
            );
        }

        var now = OriginalPlace.Of(planned.Path);
        return now.Checksum != planned.Checksum
                ? throw new InputException($"{cause} has changed. Restore it, or plan into a new folder.")
            : now.Written != planned.Written
                ? throw new InputException(
                    $"{cause} has been written to since, and may have changed. To check it and go on, {Again}."
                )
            : planned.Path;
    }
}

[JsonSerializable(typeof(OriginalPlace[]))]
internal sealed partial class OriginalPlacesJson : JsonSerializerContext;
