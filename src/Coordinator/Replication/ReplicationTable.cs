using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Messages;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Replication;

/// <summary>replication.tsv, and its summary for the log.</summary>
internal static class ReplicationTable
{
    public const string Name = "replication.tsv";
    public const string Discovery = "discovery_";

    /// <summary>The values of the column `source`.</summary>
    public const string FromSignals = "signals";
    public const string FromHits = "hits";

    private const int MostListed = 20;

    public static void Write(string folder, Attempt[] attempts) =>
        TsvWriter.WriteFile(
            Path.Combine(folder, Name),
            "trait signal gene1 gene2 outcome n cases effect effect_se scale p_one_sided p_two_sided p_genes "
                + "threshold power "
                + $"chr1 {SiteCells.SiteHeader(1)} r2_1 chr2 {SiteCells.SiteHeader(2)} r2_2 source "
                + $"{SiteCells.SiteHeader(1, Discovery)} {SiteCells.SiteHeader(2, Discovery)} "
                + "discovery_effect discovery_effect_se snp_threshold note "
                + $"{Discovery}verdict {Discovery}reason verdict reason p_guarded {EffectContext.Header}",
            attempts,
            WriteLine
        );

    public static string Summary(Attempt[] attempts)
    {
        var table = new TextTable(
            "trait",
            "signal",
            "gene1",
            "gene2",
            "discovery",
            "this cohort",
            "p_one_sided",
            "outcome",
            "note"
        );
        foreach (Attempt attempt in attempts.Take(MostListed))
        {
            Discovery discovery = attempt.Discovery;
            table.Add(
                discovery.Trait,
                discovery.Signal,
                discovery.Genes[0],
                discovery.Genes[1],
                discovery.Effect.Describe(discovery.IsLogOdds == true),
                attempt.Effect.Describe(attempt.IsLogOdds == true),
                NumberText.ShortP(attempt.LogPOneSided),
                attempt.Outcome,
                string.Join("; ", attempt.Notes)
            );
        }

        IEnumerable<string> counts = attempts
            .CountBy(attempt => attempt.Outcome)
            .Select(outcome => $"{outcome.Value:N0} {outcome.Key}");
        string first = attempts.Length > MostListed ? $" The first {MostListed} are these." : "";
        return attempts.Length == 0
            ? ""
            : $"\nOf {Units.Count(attempts.Length, "signal")}, at the threshold "
                + $"{NumberText.ShortP(Math.Log(attempts[0].Threshold))}: "
                + $"{string.Join(", ", counts)}.{first}\n{table}";
    }

    private static void WriteLine(TsvWriter table, Attempt attempt)
    {
        Discovery discovery = attempt.Discovery;
        Array.ForEach([discovery.Trait, discovery.Signal, .. discovery.Genes, attempt.Outcome], table.Text);
        table.Number(attempt.Samples);
        table.Number(attempt.Cases);
        table.Effect(attempt.Effect);
        table.Text(
            attempt.IsLogOdds is not { } isLogOdds ? null
            : isLogOdds ? SiteCells.LogOdds
            : SiteCells.Mean
        );
        Array.ForEach([attempt.LogPOneSided, attempt.Effect.LogP, attempt.LogPGenes], table.P);
        table.Number(attempt.Threshold);
        table.Number(attempt.Power);
        foreach (SnpSite? site in attempt.Snps.Select(snp => snp?.Site))
        {
            table.Text(site?.Variant.Chromosome is Variant.UnknownChromosome ? null : site?.Variant.Chromosome);
            table.Site(site);
            table.Number(site?.R2 ?? double.NaN);
        }

        table.Text(discovery.IsSignal ? FromSignals : FromHits);
        foreach ((SnpSite[] sites, MatchedSnp? snp) in discovery.Snps.Zip(attempt.Snps))
        {
            // A hit names no alleles, so the effect is for this cohort's.
            table.Site(discovery.IsSignal || snp is null ? sites.FirstOrDefault() : snp.Site);
        }

        table.Effect(discovery.Effect);
        table.Number(discovery.Threshold);
        table.Word(string.Join("; ", attempt.Notes));
        discovery.Judgement.Write(table);
        attempt.Judgement.Write(table);
        table.P(attempt.Guarded?.LogPGuarded ?? double.NaN);
        attempt.Context.Write(table);
    }
}
