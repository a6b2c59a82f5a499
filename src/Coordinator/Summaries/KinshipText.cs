using Spa3G.Coordinator.Shards;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Summaries;

/// <summary>What the methods paragraph says of the models of relatedness.</summary>
internal static class KinshipText
{
    public static string Methods(FinishedRun run, List<TraitSummary> traits)
    {
        if (run.Settings.Kinship == KinshipSource.None)
        {
            return run.HasPolygenicScores
                ? "Each trait's polygenic score was a further fixed effect, which was not taken out of the genes. "
                : "";
        }

        bool[] hasCases = [.. traits.Select(trait => run.Test.FitsCases && run.Study.Traits[trait.Index].IsDisease)];
        int[] iterated = [.. traits.Select(trait => run.Axes?.Trait(trait.Index).Kinship!.IteratedCount ?? 0)];
        string source =
            run.Settings.Kinship == KinshipSource.File ? "supplied from a file"
            : iterated.Max() == 0 ? "computed from all SNPs"
            : "computed from the SNPs";
        string text = $"Relatedness was modelled with a relationship matrix {source}. ";
        if (hasCases.Contains(false))
        {
            string fit =
                traits.Count == 1
                    ? $"(heritability {traits[0].Plan.Heritability:F3}, {HeritabilityBasis.Of(run, traits[0])})"
                    : "for each trait";
            text += $"A linear mixed model was fitted by REML {fit}{run.Test.KinshipPhrase}. ";
        }

        if (hasCases.Contains(true))
        {
            double variance = new PolygenicFit(traits[0].Plan.Heritability!.Value).LogOddsVariance;
            string fit = traits.Count == 1 ? $" (polygenic variance {variance:F3})" : "";
            text +=
                $"For cases and controls, a logistic mixed model was fitted by penalised quasi-likelihood{fit}, "
                + "and the polygenic log odds were then an offset in every logistic regression. ";
        }

        return text
            + Iteration(iterated, run.Settings.Kinship == KinshipSource.File ? "related pairs" : "SNPs")
            + Calibration(run, traits);
    }

    /// <summary>The variance ratio of one trait, or the range of several; null if none has one.</summary>
    public static string? Ratios(List<TraitSummary> traits) =>
        traits.Select(trait => trait.VarianceRatio).OfType<double>().Order().ToArray() is [var least, ..] all
            ? string.Join(" to ", new[] { least, all[^1] }.Select(ratio => $"{ratio:0.###}").Distinct())
            : null;

    private static string Calibration(FinishedRun run, List<TraitSummary> traits)
    {
        if (Ratios(traits) is not { } ratios || !run.Manifest.IsCalibrated)
        {
            return "";
        }

        string which = run.Axes is null ? "of the tests behind the verdicts" : "of an interaction";
        string source =
            run.Settings.VarianceRatio is not null ? "fixed in advance"
            : traits.TrueForAll(trait => trait.Genes < VarianceRatio.FewestGenes)
                ? $"as it is for fewer than {VarianceRatio.FewestGenes} genes"
            : "estimated under the mixed model from products of SNPs on different chromosomes, "
                + $"and taken as 1 from {VarianceRatio.NearlyOne} up";
        return $"Every chi-square {which} was divided by a variance ratio of {ratios}, {source}. ";
    }

    private static string Iteration(int[] ofTraits, string counted)
    {
        int[] counts = Array.FindAll(ofTraits, count => count > 0);
        if (counts.Length == 0)
        {
            return "";
        }

        string which = counts.Length < ofTraits.Length ? $"For {counts.Length:N0} of the traits, the" : "The";
        string range = counts.Min() == counts.Max() ? $"{counts[0]:N0}" : $"{counts.Min():N0} to {counts.Max():N0}";
        return $"{which} mixed model was solved by conjugate gradients on {range} {counted}, "
            + "with a stochastic estimate of its variance. ";
    }
}
