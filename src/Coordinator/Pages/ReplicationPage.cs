using System.Text.Json;
using Spa3G.Coordinator.Replication;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Pages;

/// <summary>replication.html, which replication.js draws.</summary>
internal static class ReplicationPage
{
    public const string Name = "replication.html";

    private const int MostOnPage = 2000;

    public static void Write(string folder, Attempt[] attempts, IReadOnlyList<string> warnings)
    {
        var data = new
        {
            version = Manifest.CurrentProgramVersion,
            warnings,
            signalCount = attempts.Length,
            replicatedCount = attempts.Count(attempt => attempt.Outcome == Outcomes.Replicated),
            threshold = attempts.FirstOrDefault()?.Threshold,
            signals = attempts.Take(MostOnPage).Select(DataOf),
        };
        AtomicFile.Write(Path.Combine(folder, Name), page =>
            HtmlPage.Write(page, "Spa3G: replication", ["table.js", "forest.js", "replication.js"], json =>
                JsonSerializer.Serialize(json, data)
            )
        );
    }

    private static object DataOf(Attempt attempt)
    {
        Discovery discovery = attempt.Discovery;
        return new
        {
            names = (string[])[discovery.Trait, .. discovery.Genes],
            outcome = attempt.Outcome,
            meaning = Outcomes.Meaning(attempt.Outcome),
            note = string.Join("; ", attempt.Notes),
            oneSided = PageData.Score(attempt.LogPOneSided),
            guarded = PageData.Score(attempt.Guarded?.LogPGuarded ?? double.NaN),
            discovery = CohortOf(discovery.Effect, discovery.IsLogOdds, discovery.Samples, discovery.Judgement),
            here = CohortOf(attempt.Effect, attempt.IsLogOdds, attempt.Samples, attempt.Judgement),
        };
    }

    private static object CohortOf(Coefficient effect, bool? isLogOdds, double samples, Judgement judgement) =>
        new
        {
            effect = PageData.Of(effect),
            isLogOdds = isLogOdds == true,
            samples = PageData.Finite(samples),
            verdict = $"{judgement}",
        };
}
