using Spa3G.Shared.Runs;

namespace Spa3G.Coordinator.Input.Logging;

/// <summary>Collects the <see cref="InputSummary"/> while files are read.</summary>
internal sealed class InputLog
{
    private readonly List<string> _lines = [];
    private readonly List<string> _warnings = [];
    private readonly HashSet<string> _said = [];

    public List<string> DroppedGenes { get; } = [];

    /// <summary>The values of --missing-code that some cell has matched.</summary>
    public HashSet<string> MissingCodesSeen { get; } = [];

    public FilledCalls? Filled { get; set; }

    public Definitions Definitions { get; } = new();

    public double ShareFilledByMap { get; set; }

    public InputSummary Summary => new(_lines, _warnings, DroppedGenes) { Filled = Filled, Definitions = Definitions };

    public void Note(string line) => Say(_lines, line);

    public void Warn(string warning) => Say(_warnings, warning);

    /// <summary>Notes a count, unless it is zero.</summary>
    public void Count(string path, long count, string noun, string what)
    {
        if (count > 0)
        {
            Note($"{path}: {Phrase.Count(count, noun)} {what}.");
        }
    }

    // One file may be read twice, as traits and as covariates.
    private void Say(List<string> list, string text)
    {
        if (_said.Add(text))
        {
            list.Add(text);
        }
    }

    /// <summary>Warns of these things, if there are any.</summary>
    public void WarnOf(string what, string noun, List<string> names, string advice = "")
    {
        if (names.Count > 0)
        {
            Warn($"{what}: {noun}{(names.Count == 1 ? "" : "s")} {Phrase.List(names)}.{advice}");
        }
    }
}
