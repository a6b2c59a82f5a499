using Spa3G.Shared.Failures;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace Spa3G.Coordinator.Input.Text;

/// <summary>R/qtl2's control file, in YAML or JSON, alone or in a zip archive with the files that it names.</summary>
internal sealed class Qtl2Control
{
    private static readonly string[] FileKeys = ["geno", "pheno", "covar", "gmap", "pmap"];
    private static readonly string[] ColumnKeys = ["sex", "cross_info"];

    private readonly YamlMappingNode _keys = [];

    public Qtl2Control(string path)
    {
        Path =
            !ZippedFiles.IsArchive(path) ? path
            : Array.FindAll(ZippedFiles.In(path), IsControl) is [var only] ? only
            : throw new InputException($"{path} must hold one R/qtl2 control file, which ends in .yaml or .json.");
        try
        {
            using var text = new StreamReader(TextStream.Open(Path));
            var yaml = new YamlStream();
            yaml.Load(text);
            _keys = yaml.Documents.FirstOrDefault()?.RootNode as YamlMappingNode ?? _keys;
        }
        catch (Exception fault) when (fault is YamlException or InvalidOperationException or ArgumentException)
        {
            string place = fault is YamlException { Start.Line: var line } ? $", line {line}" : "";
            throw new InputException($"{Path}{place}: this is not valid YAML or JSON. {fault.Message}", fault);
        }
    }

    public string Path { get; }

    public static bool IsOne(string path) => ZippedFiles.IsArchive(path) || IsControl(path);

    /// <summary>All that a file of --cross stands for.</summary>
    public static IEnumerable<string> Files(string path)
    {
        Qtl2Control? control = IsControl(path) ? new(path) : null;
        return control is null
            ? [path]
            :
            [
                path,
                .. FileKeys.SelectMany(control.FilesOf),
                .. ColumnKeys.Select(control.FileOfColumn).OfType<string>(),
            ];
    }

    public bool Has(string key) => _keys.Children.ContainsKey(key);

    /// <summary>The one value of a key, or each of its list.</summary>
    public string[] Values(string key) =>
        _keys.Children.TryGetValue(key, out YamlNode? node)
            ? [.. node.AllNodes.OfType<YamlScalarNode>().Select(value => value.Value ?? "")]
            : [];

    public string? Value(string key) => Values(key).FirstOrDefault();

    public bool IsSet(string key) => Value(key)?.ToUpperInvariant() is "TRUE" or "YES" or "T";

    /// <summary>The keys under a key, with their values.</summary>
    public Dictionary<string, string> Table(string key) =>
        _keys.Children.TryGetValue(key, out YamlNode? node) && node is YamlMappingNode table
            ? table.Children.ToDictionary(entry => $"{entry.Key}", entry => $"{entry.Value.AllNodes.LastOrDefault()}")
            : [];

    public string[] FilesOf(string key) => Array.ConvertAll(Values(key), Beside);

    /// <summary>The file that holds the column sex or cross_info alone; null if there is none.</summary>
    public string? FileOfColumn(string key) =>
        (Table(key) is { Count: > 0 } table ? table.GetValueOrDefault("file") : Value(key)) is { } name
            ? Beside(name)
            : null;

    // macOS adds hidden twins to the archives that it makes.
    private static bool IsControl(string path) =>
        System.IO.Path.GetExtension(path).ToUpperInvariant() is ".YAML" or ".YML" or ".JSON"
        && !System.IO.Path.GetFileName(path).StartsWith("._", StringComparison.Ordinal);

    private string Beside(string name) =>
        System.IO.Path.Combine(
            System.IO.Path.GetDirectoryName(Path) ?? "",
            name.StartsWith("./", StringComparison.Ordinal) ? name[2..] : name
        );
}
