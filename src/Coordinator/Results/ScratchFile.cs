namespace Spa3G.Coordinator.Results;

/// <summary>A file without a name, so that even a killed process leaves nothing behind.</summary>
internal static class ScratchFile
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
        string path = Path.Combine(folder, $".spa3g-sort-{Path.GetRandomFileName()}");
        var file = new FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, 1 << 15);
        File.Delete(path);
        return file;
    }
}
