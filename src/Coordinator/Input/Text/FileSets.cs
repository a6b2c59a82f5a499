using Spa3G.Shared.Failures;

namespace Spa3G.Coordinator.Input.Text;

/// <summary>Finds the files that belong together, from their prefix or from the name of any one of them.</summary>
internal static class FileSets
{
    public static string[] Bed(string name)
    {
        string prefix = Prefix(name, ".bed", ".bim", ".fam", ".pgen");
        if (!File.Exists(prefix + ".bed"))
        {
            OtherFormats.RefuseByContent(prefix + ".pgen");
            OtherFormats.RefuseByContent(name);
            if (File.Exists(prefix + ".ped"))
            {
                throw new InputException(
                    $"--bfile: {prefix}.bed does not exist, but {prefix}.ped does. Use --ped {prefix}."
                );
            }
        }

        return [prefix + ".bed", prefix + ".bim", prefix + ".fam"];
    }

    public static string[] Ped(string name)
    {
        string prefix = Prefix(name, ".ped", ".map");
        return [prefix + ".ped", prefix + ".map"];
    }

    /// <summary>The matrix, and then the file of its sample IDs unless it names them itself.</summary>
    public static string[] Kinship(string name)
    {
        string prefix = Prefix(name, ".grm.bin", ".grm.id", ".grm.N.bin", ".grm");
        if (
            (prefix != name || !File.Exists(name))
            && Array.Find([".grm.bin", ".grm.sp"], ending => File.Exists(prefix + ending)) is { } found
        )
        {
            return [prefix + found, prefix + ".grm.id"];
        }

        string matrix = name.EndsWith(".id", StringComparison.Ordinal) ? name[..^3] : name;
        matrix = !File.Exists(matrix) && File.Exists(matrix + ".rel") ? matrix + ".rel" : matrix;
        string plain = matrix.EndsWith(".gz", StringComparison.Ordinal) ? matrix[..^3] : matrix;
        string stem = Path.GetExtension(plain) is ".bin" or ".sp" ? Path.ChangeExtension(plain, null) : plain;
        return Array.Find([$"{stem}.id", $"{plain}.id", $"{plain}.sampleIDs.txt"], File.Exists) is { } ids
            ? [matrix, ids]
            : [matrix];
    }

    public static string Existing(string path, string option) =>
        File.Exists(path)
            ? path
            : throw new InputException(
                $"--{option}: {path} {(Directory.Exists(path) ? "is a folder, not a file" : "does not exist")}."
            );

    public static void RequireList(string path, string content, string option)
    {
        if (!File.Exists(path))
        {
            throw new InputException(
                $"{path} does not exist. If the list of {content} has another name, give it to --{option}."
            );
        }
    }

    public static FileStream OpenRead(string path, int bufferSize = 1 << 16)
    {
        FileStream file;
        try
        {
            file = new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite,
                bufferSize,
                FileOptions.SequentialScan
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path} cannot be read: {error.Message}", error);
        }

        if (!file.CanSeek)
        {
            file.Dispose();
            throw new InputException($"{path} is a pipe, but inputs are read more than once. Save it as a file first.");
        }

        return file;
    }

    private static string Prefix(string name, params string[] extensions)
    {
        if (!File.Exists(name + extensions[0]))
        {
            foreach (string extension in extensions)
            {
                if (name.EndsWith(extension, StringComparison.Ordinal))
                {
                    return name[..^extension.Length];
                }
            }
        }

        return name;
    }
}
