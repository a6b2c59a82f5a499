using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Scheduling;

/// <summary>
/// The run that --overwrite replaces. Its files are set aside until the new inputs have been accepted, so that a
/// mistyped option loses nothing. No other file of the folder is touched.
/// </summary>
internal sealed class ReplacedRun
{
    private const string AsideName = ".replaced";

    // The manifest goes first, so that a kill leaves no run that seems whole.
    private static readonly string[] OwnNames =
    [
        RunFolder.ManifestName,
        RunFolder.StudyName,
        RunFolder.RelatednessName,
        RunFolder.AxesName,
        RunFolder.NamesName,
        RunFolder.BackgroundsName,
        RunFolder.JobsName,
        KeptWork.FolderName,
        KeptImport.Name,
        OriginalPlaces.Name,
        ResultNames.Hits,
        ResultNames.Loci,
        ResultNames.Signals,
        ResultNames.Genes,
        ResultNames.Network,
        ResultNames.Report,
        ResultNames.Summary,
    ];

    private readonly string _root;
    private readonly string _aside;
    private readonly string[] _names;

    private ReplacedRun(string root)
    {
        _root = Path.GetFullPath(root);
        _aside = Path.Combine(_root, AsideName);
        string shards = Path.Combine(_root, RunFolder.ShardsName);
        string[] blocks = Directory.Exists(shards) ? Directory.GetFiles(shards, "block-*.parquet") : [];
        _names =
        [
            .. OwnNames.Where(name => Path.Exists(Path.Combine(_root, name))),
            .. blocks.Select(block => Path.GetRelativePath(_root, block)),
        ];
    }

    public static ReplacedRun SetAside(RunRequest request)
    {
        var run = new ReplacedRun(request.Folder);
        foreach ((string role, string path) in request.Inputs.Files())
        {
            if (run._names.Contains(Path.GetRelativePath(run._root, path)))
            {
                throw new InputException(
                    $"--{role} {path} is a file of the run that --overwrite would remove. "
                        + "Copy it out of that folder first."
                );
            }
        }

        Directory.CreateDirectory(run._aside);
        run.Remove();
        Directory.CreateDirectory(Path.Combine(run._aside, RunFolder.ShardsName));
        Move(run._names, run._root, run._aside);
        Log.Info($"Replacing the run in {request.Folder}.");
        return run;
    }

    public void Restore()
    {
        Move(_names.Reverse(), _aside, _root);
        Remove();
    }

    public void Remove() => Directory.Delete(_aside, recursive: true);

    private static void Move(IEnumerable<string> names, string from, string to)
    {
        foreach (string name in names)
        {
            Directory.Move(Path.Combine(from, name), Path.Combine(to, name));
        }
    }
}
