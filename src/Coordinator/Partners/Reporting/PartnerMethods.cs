using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Input.Options;
using Spa3G.Coordinator.Partners.Testing;
using Spa3G.Coordinator.Signals;
using Spa3G.Coordinator.Summaries;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Checks;
using Spa3G.Shared.Statistics.Partners;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Partners.Reporting;

/// <summary>A methods paragraph that says what gxe or hubs did with one study, for a manuscript.</summary>
internal static class PartnerMethods
{
    public static string Of(PartnerStudy study, InputMethods inputs, List<PartnerScan> scans)
    {
        PartnerScan first = scans[0];
        string subject = scans.Count == 1 ? first.Trait : $"each of {scans.Count:N0} traits";
        string partner = first.Score is null ? first.Partner : "a polygenic score";
        string[] sentences =
        [
            inputs.InUnits($"We tested {Range(scans, scan => scan.Genes)} genes "),
            $"for interaction with {partner} in their effect on {subject}, "
                + $"in {Range(scans, scan => scan.Samples)} samples, ",
            $"by the omnibus test of Spa3G {Manifest.CurrentProgramVersion}. ",
            scans.Exists(scan => scan.IsLogOdds) ? "A trait with two values was tested by logistic regression. " : "",
            inputs.Preparation(),
            inputs.Filling(),
            inputs.Covariates(Enumerable.Range(0, study.Study.Traits.Count)),
            Score(study.Inputs, scans),
            inputs.InUnits(Model(first.Score is null ? "the exposure" : "the score")),
            inputs.InUnits(Kinship(study.Inputs, scans)),
            scans.Exists(scan => scan.HasApproximateRows)
                ? inputs.InUnits(
                    $"Most genes with p > {QuickPartnerTest.LeastP} were given a large-sample approximation. "
                )
                : "",
            inputs.InUnits(
                $"A Bonferroni correction shared α = {NumberText.Text(study.Alpha)} among the genes of each trait. "
            ),
            scans.Exists(scan => scan.Loci.Length > 0) ? inputs.InUnits(Checks()) : "",
            inputs.InUnits("The inflation is that of the components' model-based test, over all genes."),
        ];
        return string.Concat(sentences);
    }

    private static string Range(List<PartnerScan> scans, Func<PartnerScan, int> count) =>
        string.Join(" to ", new[] { scans.Min(count), scans.Max(count) }.Distinct().Select(end => $"{end:N0}"));

    private static string Score(InputOptions options, List<PartnerScan> scans)
    {
        if (scans[0].Score is not { } score)
        {
            return options.Polygenic is null ? "" : "Each trait's polygenic score was a further fixed effect. ";
        }

        string source = options.Polygenic is not null
            ? "The score was supplied from a file. "
            : "The score was a ridge regression on the SNPs at the trait's heritability, "
                + "in which large main effects were not shrunk; "
                + $"each sample's score came from the other {OutOfFoldScores.Folds - 1} of {OutOfFoldScores.Folds} "
                + "folds. ";
        string parts = score.LeavesOutChromosomes
            ? "Each test took the score of the other chromosomes, with that of its own as a fixed effect. "
            : "";
        return source
            + parts
            + (
                scans.Count == 1
                    ? $"The score explained {PartnerText.Percent(score.Explained)} of the variance after the "
                        + "covariates. "
                    : ""
            );
    }

    private static string Model(string partner) =>
        $"Each gene was reduced to the principal components that held {100 * AxesSearch.Share}% of its variance "
        + "after the covariates. "
        + $"The fixed effects also held those components, {partner}, its square, its products with the covariates, "
        + $"and the genes whose main effect was significant and at least {100 * BackgroundSelection.LeastShare}% "
        + "of the trait's variance. "
        + $"The products of {partner} with the components were tested together, "
        + "and those with the tag SNPs one by one; "
        + "the two tests were combined by Bonferroni's method, "
        + "and the p-value that decides does not assume normal errors of one variance. ";

    private static string Kinship(InputOptions options, List<PartnerScan> scans)
    {
        if (!options.IsRelated)
        {
            return "";
        }

        string source = options.KinshipAuto ? "computed from the SNPs" : "supplied from a file";
        string heritability = scans is [{ IsLogOdds: false, Kinship: { } fit }]
            ? $" (heritability {fit.Heritability:F3})"
            : "";
        string ratio = options.VarianceRatio is double given ? $"Every chi-square was divided by {given}. " : "";
        return $"Relatedness was allowed for by a mixed model{heritability}, with a relationship matrix {source}. "
            + $"{ratio}"
            + "Since relatives also share their response to the partner, "
            + "the partner times the residual was given a second mixed model"
            + $"{(options.KinshipAuto ? ", without the gene's own chromosome" : "")}, "
            + "and no p-value was smaller than that model's. ";
    }

    private static string Checks() =>
        "An interaction was called supported if it passed the threshold, if it held on another scale, "
        + "and if the gene did not predict the partner at that threshold. "
        + "It lost that support if the gene's dominance, or a natural spline of the summed main effects, "
        + $"reached p ≤ {SignalChecks.ShownP} beside it and then explained it. "
        + "Hits formed one locus if they adjoined, "
        + $"or if their SNPs had r² ≥ {NumberText.Text(LocusGrouper.LeastR2)}. ";
}
