using Spa3G.Coordinator.Messages;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Deciding;

namespace Spa3G.Coordinator.Shards;

/// <summary>names.bin, with which someone who may not read the study can export its results.</summary>
internal static class RunNames
{
    public static void Write(string folder, Study study, ScanSettings settings) =>
        AtomicFile.Write(Path.Combine(folder, RunFolder.NamesName), file =>
            StudyNames.Write(file, study, withVariants: DecidingTests.Of(settings.Screen).TestsTags)
        );

    public static void RebuildIfLacking(RunFolder run, Study study)
    {
        if (run.LacksNames())
        {
            Log.Warn($"{run.PathOf(RunFolder.NamesName)} is missing or damaged, and is being rebuilt.");
            Write(run.Root, study, run.Manifest.Settings);
        }
    }
}
