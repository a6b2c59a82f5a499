using System.Runtime.CompilerServices;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Runs;

/// <summary>A study's names for each column of names, both ways. They are listed once, and not once a shard.</summary>
internal sealed class ShardNames
{
    private static readonly ConditionalWeakTable<Study, ShardNames> ByStudy = [];

    private readonly Dictionary<NameColumn, string?[]> _names = [];
    private readonly Dictionary<NameColumn, Lazy<Dictionary<string, int>>> _indices = [];

    private ShardNames(Study study)
    {
        foreach (NameColumn column in PairColumns.All.OfType<NameColumn>())
        {
            string?[] names = column.Names(study);
            _names[column] = names;
            _indices[column] = new(() => Index(names));
        }
    }

    public static ShardNames Of(Study study) => ByStudy.GetValue(study, study => new ShardNames(study));

    public string?[] Names(NameColumn column) => _names[column];

    /// <summary>Where a name repeats, its first index.</summary>
    public Dictionary<string, int> Indices(NameColumn column) => _indices[column].Value;

    private static Dictionary<string, int> Index(string?[] names)
    {
        var indices = new Dictionary<string, int>();
        for (int index = 0; index < names.Length; index++)
        {
            if (names[index] is { } name)
            {
                indices.TryAdd(name, index);
            }
        }

        return indices;
    }
}
