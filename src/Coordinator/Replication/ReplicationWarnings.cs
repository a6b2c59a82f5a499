using Spa3G.Coordinator.Input.Logging;

namespace Spa3G.Coordinator.Replication;

/// <summary>What the attempts together show of a mismatch between two cohorts.</summary>
internal static class ReplicationWarnings
{
    /// <param name="moved">See <see cref="SnpMatcher.Moved"/>.</param>
    public static IEnumerable<string> Of(Attempt[] attempts, HashSet<string> moved, bool hasBurdens)
    {
        if (moved.Count > 0)
        {
            yield return $"The two cohorts seem to be on different genome builds: {Phrase.List(moved, 3)}. "
                + "Such SNPs were matched by their IDs. Check that --genes is on this cohort's build.";
        }

        Attempt[] sought = Array.FindAll(attempts, attempt =>
            attempt.IsLogOdds is not null && attempt.Discovery.Snps[0].Length > 0
        );
        if (!hasBurdens && Array.Find(sought, attempt => attempt.Discovery.HasBurden) is { } ofBurden)
        {
            string masks = ofBurden.Discovery.Context.Masks.OfType<string>().FirstOrDefault() is { } mask
                ? $" ({mask})"
                : "";
            yield return $"The discovery tested burdens{masks}, and this cohort has none. "
                + "Give the same --burden and masks.";
        }
        else if (sought.Length > 0 && sought.All(attempt => attempt.Snps is [null, null]))
        {
            yield return "None of the signals' SNPs or proxies could be used. "
                + "Check that both cohorts are on one genome build.";
        }

        foreach (
            Attempt attempt in attempts
                .Where(attempt => attempt.IsLogOdds is { } here && attempt.Discovery.IsLogOdds == !here)
                .DistinctBy(attempt => attempt.Discovery.Trait)
        )
        {
            yield return $"{attempt.Discovery.Trait} has two values in one cohort and more in the other, so only the "
                + "effects' signs can be compared.";
        }

        foreach (
            Attempt attempt in attempts
                .Where(attempt => attempt.UnitRatio != 1)
                .DistinctBy(attempt => attempt.Discovery.Trait)
        )
        {
            yield return $"The spread of {attempt.Discovery.Trait} is {attempt.UnitRatio:g2} times the "
                + "discovery's, so it seems "
                + "to be in another unit. Convert it before you pool the effects.";
        }

        if (attempts.Any(attempt => attempt.Overlaps))
        {
            yield return "Some of these seem to be the discovery's own samples, "
                + "and the same samples are no replication.";
        }

        if (attempts.Any(attempt => !attempt.IsOriented))
        {
            yield return "The direction of some effects cannot be compared with the discovery's, so they get no call. "
                + "Their notes say why. Check how both cohorts name their alleles and their cases.";
        }

        if (attempts.Any(attempt => !attempt.Discovery.IsSignal))
        {
            yield return "The file has no effects, so no direction was checked, and nothing is called replicated. "
                + "Give signals.tsv, or the output of `spa3g export --effects`.";
        }
    }
}
