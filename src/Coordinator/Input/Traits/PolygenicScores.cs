using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Input.Samples;
using Spa3G.Coordinator.Input.Tables;
using Spa3G.Coordinator.Input.Text;
using Spa3G.Shared.Failures;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Traits;

/// <summary>
/// The file of --polygenic: regenie's predictions, or a table with one score for all traits or one each.
/// </summary>
internal sealed class PolygenicScores
{
    private readonly string _path;
    private readonly SampleIndex _samples;
    private readonly int[] _inUse;
    private readonly InputLog _log;

    // The traits that have a score of their own, and how to read it; or else the one score of all.
    private readonly List<(string Trait, Func<Prediction> Read)> _ofTraits = [];
    private readonly Prediction? _ofAll;

    public PolygenicScores(string path, SampleIndex samples, int[] inUse, InputOptions options, InputLog log)
    {
        _path = path;
        _samples = samples;
        _inUse = inUse;
        _log = log;
        if (PredictionList.Read(path) is { } files)
        {
            files.ForEach(file => _ofTraits.Add((file.Trait, () => ReadListed(file))));
            return;
        }

        if (RegeniePrediction.IsOne(path))
        {
            _ofAll = RegeniePrediction.Read(path, samples, log).Among(inUse);
            return;
        }

        SampleTable table = TableReader.Read(
            path,
            samples,
            new TableRequest("SCORE", [], HoldsAll: true, options.IdColumns),
            log
        );
        var matched = new MatchedTable(table, samples, inUse, options, log);
        if (OnlyScore(table.Names) is int only)
        {
            log.Note($"{path}: {Phrase.Quote(table.Names[only])} is the polygenic score of every trait.");
            _ofAll = Read(only);
            return;
        }

        _ofTraits.AddRange(
            table.Names.Select(name => (name, (Func<Prediction>)(() => Read(table.Column(name, "score")))))
        );

        Prediction Read(int column)
        {
            double[] scores = matched.Numbers(column);
            matched.ReportSuspects();
            return new Prediction(scores, []);
        }
    }

    /// <summary>Why a trait without a score cannot be tested.</summary>
    public string Lack =>
        $"has no prediction in {_path}, which names {Phrase.List(_ofTraits.Select(entry => entry.Trait))}";

    /// <summary>One value a sample in use, NaN where there is none. Null if the file lacks the trait.</summary>
    public Covariate? Of(string trait) =>
        PredictionOf(trait) is { } score
            ? new Covariate(_ofAll is null ? $"polygenic score of {trait}" : "polygenic score", score.Whole)
            : null;

    /// <summary>The same with its chromosomes.</summary>
    public Prediction? PredictionOf(string trait)
    {
        int place = _ofTraits.FindIndex(entry => entry.Trait == trait);
        place =
            place >= 0
                ? place
                : _ofTraits.FindIndex(entry => entry.Trait.Equals(trait, StringComparison.OrdinalIgnoreCase));
        return place < 0 ? _ofAll : _ofTraits[place].Read();
    }

    /// <summary>
    /// Makes a trait missing for the samples that have no score, and names those that it thereby loses.
    /// </summary>
    public void DropUnscored(string trait, Covariate score, bool[] usable, double[] values)
    {
        int[] lost =
        [
            .. Enumerable
                .Range(0, values.Length)
                .Where(i => usable[i] && !double.IsNaN(values[i]) && double.IsNaN(score.Values[i])),
        ];
        Array.ForEach(lost, sample => values[sample] = double.NaN);
        _log.WarnOf(
            $"Left out of {trait} for want of a prediction in {_path}",
            "sample",
            [.. lost.Select(sample => _samples.Name(_inUse[sample]))]
        );
    }

    // PLINK's --score writes counts of alleles beside the score, and PLINK 2 may write both its mean and its sum.
    private static int? OnlyScore(IReadOnlyList<string> names)
    {
        int[] all = [.. Enumerable.Range(0, names.Count)];
        Func<string, bool>[] rules =
        [
            _ => true,
            name => name.EndsWith("_AVG", StringComparison.Ordinal),
            name => name.EndsWith("_SUM", StringComparison.Ordinal) && name != "NAMED_ALLELE_DOSAGE_SUM",
            name => name.ToUpperInvariant() is "SCORE" or "SCORESUM" or "PRS" or "PGS",
        ];
        return rules
            .Select(rule => Array.FindAll(all, column => rule(names[column])))
            .FirstOrDefault(found => found.Length == 1)
            ?[0];
    }

    private Prediction ReadListed(PredictionFile file) =>
        file.Found is { } found
            ? RegeniePrediction.Read(found, _samples, _log).Among(_inUse)
            : throw new InputException(
                $"{_path}, line {file.Line}: the predictions of {Phrase.Quote(file.Trait)} are neither at "
                    + $"{file.Written} "
                    + "nor in the list's own folder. Put them beside the list, or correct the line."
            );
}
