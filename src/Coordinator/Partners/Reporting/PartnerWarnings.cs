using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Partners.Testing;
using Spa3G.Coordinator.Summaries;

namespace Spa3G.Coordinator.Partners.Reporting;

/// <summary>What a reader must know before trusting the results of gxe or hubs.</summary>
internal static class PartnerWarnings
{
    public static IEnumerable<string> Of(List<PartnerScan> scans)
    {
        if (
            Named(scan => RunWarnings.IsHigh(scan.Lambda, scan.Genes), scan => $"lambda {scan.Lambda:F2}") is
            { } inflated
        )
        {
            string advice = scans[0].Kinship is null
                ? "Relatives cause this, for whom there is --kinship auto; so do"
                : "Kinship is already allowed for. Other causes are";
            yield return $"The inflation is high for {inflated}. {advice} a variance that changes with the partner, "
                + "which p_robust allows for, and many true interactions.";
        }

        if (
            Named(scan => scan.HasWeakScore, scan => $"it explains {PartnerText.Percent(scan.Score!.Explained)}") is
            { } weak
        )
        {
            yield return $"The polygenic score is too weak for a null result to mean anything, for {weak}. "
                + "A better one needs more samples, or a more heritable trait.";
        }

        if (scans.Exists(scan => scan.Score is { LeavesOutChromosomes: false }))
        {
            yield return "--polygenic gives one score for the whole genome, "
                + "so a gene's own chromosome cannot be left out of it. "
                + "A gene that is part of the score can then only be linked. "
                + "regenie's predictions have a row for each chromosome.";
        }

        string? Named(Predicate<PartnerScan> isAfflicted, Func<PartnerScan, string> figure) =>
            scans.FindAll(isAfflicted) is [_, ..] found
                ? Phrase.List(found.Select(scan => $"{PartnerText.Subject(scan)} ({figure(scan)})"), shown: 5)
                : null;
    }
}
