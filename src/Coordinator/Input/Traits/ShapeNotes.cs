using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Tables;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Traits;

/// <summary>What the log says of traits that have two values, are tied, or are far from normal.</summary>
internal sealed class ShapeNotes(TwoValuedTraits reading)
{
    private const string Assumption = " The exact tests assume normal errors";

    private readonly List<string> _caseCounts = [];
    private readonly Dictionary<string, string[]> _levels = [];
    private readonly List<string> _twoValued = [];
    private readonly List<string> _tied = [];
    private readonly List<string> _notNormal = [];

    /// <param name="words">What 1 and 0 stand for, if the table has words.</param>
    public void See(Trait trait, double[] residual, CaseWords? words)
    {
        string name = trait.Name;
        double[] values = trait.Values;
        if (trait.IsDisease && reading != TwoValuedTraits.Numbers)
        {
            words ??= new CaseWords(Sentinels.Spell(values.Max()), Sentinels.Spell(values.Min()));
            _levels[name] = [words.Case, words.Control];
            _caseCounts.Add($"{name} has {CountCases(values, words)}");
        }

        if (trait.IsTied && !trait.IsDisease)
        {
            _tied.Add($"{name} ({100.0 * trait.LargestTie / values.Length:0}%)");
        }

        // The robust test needs no normal errors.
        if (reading == TwoValuedTraits.Cases)
        {
            return;
        }

        if (trait.IsDisease)
        {
            _twoValued.Add(name);
        }
        else if (TraitShape.IsFarFromNormal(residual) && Sentinels.FarValues(values).Count == 0)
        {
            // A transform is no remedy for a missing code, which has its own warning.
            _notNormal.Add(name);
        }
    }

    public void Report(InputLog log)
    {
        foreach ((string trait, string[] levels) in _levels)
        {
            log.Definitions.Levels[trait] = levels;
        }

        if (_caseCounts.Count > 0)
        {
            log.Note($"Cases and controls: {string.Join("; ", _caseCounts)}.");
        }

        if (_tied.Count > 0)
        {
            log.Note(
                $"{Phrase.Count(_tied.Count, "trait")} {(_tied.Count == 1 ? "is" : "are")} tied, with a fifth or more "
                    + $"of the samples on one value: {Phrase.List(_tied)}. "
                    + "A tied trait is cut in two for p_rank, since ranks cannot undo ties."
            );
        }

        log.WarnOf(
            "Only two values",
            "trait",
            _twoValued,
            $"{Assumption}, so small p-values are unreliable; --screen omnibus fits cases and controls."
        );
        log.WarnOf(
            "Far from normal (skewed or heavy-tailed)",
            "trait",
            _notNormal,
            $"{Assumption}; consider --transform inverse-normal, or --screen omnibus."
        );
    }

    private static string CountCases(double[] values, CaseWords words)
    {
        double larger = values.Max();
        int cases = values.Count(value => value == larger);
        return $"{Phrase.Count(cases, "case")} ({Phrase.Quote(words.Case)}) "
            + $"and {Phrase.Count(values.Length - cases, "control")} ({Phrase.Quote(words.Control)})";
    }
}
