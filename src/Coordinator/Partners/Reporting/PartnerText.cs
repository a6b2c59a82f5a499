using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Partners.Testing;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Statistics.Partners;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Partners.Reporting;

/// <summary>The findings of gxe and hubs in words, as the log and the report give them.</summary>
internal static class PartnerText
{
    public static string Subject(PartnerScan scan) =>
        scan.Score is null ? $"{scan.Trait} by {scan.Partner}" : scan.Trait;

    public static string Percent(double share) =>
        share < 0.001 ? "under 0.1%"
        : share < 0.1 ? $"{100 * share:0.0}%"
        : $"{100 * share:N0}%";

    public static string Finding(IEnumerable<PartnerScan> scans)
    {
        var loci = scans.SelectMany(scan => scan.Loci).CountBy(locus => locus.Lead.Scores.Verdict).ToDictionary();
        string[] others =
        [
            .. Verdicts
                .PastThreshold[1..]
                .Where(loci.ContainsKey)
                .Select(verdict =>
                    $"{loci[verdict]:N0} {(verdict == Verdict.Scale ? "scale-dependent" : verdict.Name())}"
                ),
        ];
        string supported = loci.GetValueOrDefault(Verdict.Supported) switch
        {
            0 => "No interaction is supported.",
            1 => "1 locus has a supported interaction.",
            var count => $"{count:N0} loci have a supported interaction.",
        };
        return others.Length == 0
            ? supported
            : $"{supported} Loci past the threshold but not supported: {string.Join(", ", others)}.";
    }

    /// <summary>Null for an exposure.</summary>
    public static string? OfScore(PartnerScan scan)
    {
        if (scan.Score is not { } score)
        {
            return null;
        }

        string predicts =
            $"The polygenic score explains {Percent(score.Explained)} of the variance of {scan.Trait} "
            + $"that the covariates leave (r = {score.Correlation:F2}). ";
        return predicts
            + (
                scan.HasWeakScore
                    ? "That is too weak for a null result to mean anything."
                    : "For 80% power, one standard deviation of a SNP must change the score's effect by about "
                        + $"{Percent(scan.DetectableChange)}."
            );
    }

    /// <summary>What was found of a hit, and what to do next.</summary>
    public static string Explanation(PartnerScores hit) =>
        hit.Reason switch
        {
            Reason.None => "The interaction holds without normal errors and on another scale, "
                + "and neither dominance nor a curve was seen to explain it.",
            Reason.Linkage =>
                "The gene predicts the partner, and a partner that is itself heritable can give a false interaction. "
                    + "Report the gene's effect on the partner first.",
            Reason.Variance => "The interaction stands only if the errors are normal with one variance. "
                + "Look for outliers, and for a variance that changes with the partner.",
            Reason.Dominance =>
                "The gene's dominance explains the interaction. Report its dominant or recessive effect instead.",
            Reason.Curve =>
                "The trait is a curved function of additive effects, so every gene with a main effect interacts. "
                    + "Report the curve, or test the trait on a scale that straightens it.",
            _ => hit.Reason.Meaning(),
        };

    /// <summary>The scan that looks for the hubs' partners; null if there is no hub.</summary>
    public static string? NextCommand(PartnerResults results)
    {
        PartnerRequest request = results.Request;
        string[] words =
        [
            "spa3g",
            "scan",
            .. request.StudyWords,
            "--focus-genes",
            request.PathOf(PartnerRequest.HubListName),
            "--screen",
            "omnibus",
            "--out",
            $"{Path.TrimEndingDirectorySeparator(request.Folder)}-partners",
        ];
        return request.IsHubs && results.HubGenes.Length > 0 ? Shell.Join(words) : null;
    }
}
