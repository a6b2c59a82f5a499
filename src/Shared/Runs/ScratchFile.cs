namespace Spa3G.Shared.Runs;

/// <summary>
/// A file that only its owner can open and that soon has no name, so a killed process leaves nothing.
/// </summary>
public static class ScratchFile
{
    /// <summary>The system's temporary folder serves if this one is read-only.</summary>
    public static FileStream Open(string folder)
    {
        try
        {
            return OpenIn(folder);
        }
        catch (Exception refusal) when (refusal is UnauthorizedAccessException or IOException)
        {
            return OpenIn(Path.GetTempPath());
        }
    }

    private static FileStream OpenIn(string folder)
    {
        string path = Path.Combine(folder, $".spa3g-scratch-{Path.GetRandomFileName()}");
        FileStream file = AtomicFile.Open(path, FileMode.CreateNew, isPrivate: true);
        File.Delete(path);
        return file;
    }
}
