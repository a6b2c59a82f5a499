using System.Text.Json.Serialization;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Scheduling;

/// <summary>
/// The command of a shared plan, kept until the plan is complete so that `work` and `submit` can finish it.
/// </summary>
/// <param name="Directory">Where it was given.</param>
/// <param name="Arguments">See <see cref="RunRequest.Arguments"/>.</param>
internal sealed record SavedRequest(string Directory, string[] Arguments)
{
    /// <summary>Null unless the folder holds a shared plan that is not complete.</summary>
    public static SavedRequest? Find(string folder) =>
        SealedFile.Read(PathIn(folder), source: "", SavedRequestJson.Default.SavedRequest) is { } saved
        && RunFolder.TryOpen(folder) is null
            ? saved
            : null;

    public static void Write(string folder, IEnumerable<string> arguments)
    {
        System.IO.Directory.CreateDirectory(Path.Combine(folder, KeptWork.FolderName));
        SealedFile.Write(
            PathIn(folder),
            source: "",
            new(Environment.CurrentDirectory, [.. arguments]),
            SavedRequestJson.Default.SavedRequest
        );
    }

    private static string PathIn(string folder) => Path.Combine(folder, KeptWork.FolderName, "request.json");
}

[JsonSerializable(typeof(SavedRequest))]
internal sealed partial class SavedRequestJson : JsonSerializerContext;
