using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Shards;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Checks;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Summaries;

/// <summary>A methods paragraph that says what this run did, for a manuscript.</summary>
internal static class MethodsText
{
    public const string Citation =
        "Li S, Cui Y (2012). Gene-centric gene-gene interaction: a model-based kernel machine method. "
        + "Annals of Applied Statistics 6(3), 1134-1161. doi:10.1214/12-AOAS545";

    public static string Of(FinishedRun run, List<TraitSummary> traits)
    {
        var inputs = InputMethods.Of(run);
        string subject = traits.Count == 1 ? traits[0].Name : $"each of {traits.Count:N0} traits";
        string kernel = run.Study.Kernel == KernelKind.Ibs ? "an identity-by-state" : "an allele-matching";
        bool hasQuantities = !run.Test.FitsCases || traits.Exists(trait => double.IsNaN(trait.Cases));
        string chosen = run.Study.Pairs is null ? "" : "chosen ";
        string[] sentences =
        [
            inputs.InUnits(
                $"We tested {Range(traits, trait => trait.Plan.Pairs)} {chosen}pairs of "
                    + $"{Range(traits, trait => trait.Genes)} genes "
            ),
            $"for association with {subject} in {Range(traits, trait => trait.Samples)} samples, ",
            $"by {run.Test.MethodName} as implemented in Spa3G {run.Manifest.ProgramVersion}. ",
            Cases(run, traits),
            inputs.HasPathways ? "A pathway held all the SNPs of its genes. " : "",
            run.Study.Burdens.Count == run.Study.Genes.Count
                ? ""
                : inputs.InUnits(
                    $"Each gene was represented by {kernel} kernel over its SNPs, {Weights(run.Study.Weighting)}. "
                ),
            inputs.Preparation(),
            inputs.Filling(),
            inputs.Covariates(traits.Select(trait => trait.Index)),
            Backgrounds(run, inputs, traits),
            KinshipText.Methods(run, traits),
            inputs.InUnits($"{run.Test.MethodsSentence(hasQuantities, HasCases(run, traits))} "),
            inputs.InUnits(ThresholdText.Of(run.Test).Methods(run, traits)),
            Permutations(run, hasQuantities, HasCases(run, traits)),
            run.Settings.FollowUpP == 0
                ? ""
                : inputs.InUnits(StageTwo(run, traits) + Signals(run, traits) + Checks(traits)),
            inputs.InUnits(run.Test.InflationSentence),
        ];
        return string.Concat(sentences);
    }

    private static string Cases(FinishedRun run, List<TraitSummary> traits)
    {
        List<TraitSummary> diseases = traits.FindAll(trait => !double.IsNaN(trait.Cases));
        if (diseases.Count == 0)
        {
            return "";
        }

        string which = traits.Count == 1 ? "The trait" : $"Of the traits, {diseases.Count:N0}";
        string how = run.Test.FitsCases
            ? "and logistic regression was used"
            : "which the kernel tests took as numbers, and the tests behind the verdicts by logistic regression";
        return $"{which} had two values, with {Range(diseases, trait => (long)trait.Cases)} cases "
            + $"and {Range(diseases, trait => trait.Samples - (long)trait.Cases)} controls, {how}. ";
    }

    private static string Permutations(FinishedRun run, bool hasQuantities, bool hasCases)
    {
        ScanSettings settings = run.Settings;
        string draws = hasQuantities
            ? $"{Units.Count(settings.Permutations, "permutation")} of the residuals"
            : $"{Units.Count(settings.Permutations, "new draw")} of the cases at their fitted risks";
        string ofCases = hasQuantities && hasCases ? "; cases were instead drawn anew at their fitted risks" : "";
        return settings.Permutations == 0
            ? ""
            : $"A family-wise threshold and adjusted p-values under the null hypothesis of {run.Test.PermutationNull} "
                + $"came from {draws} (seed {settings.Seed}){ofCases}. ";
    }

    private static string Signals(FinishedRun run, List<TraitSummary> traits)
    {
        if (traits.TrueForAll(trait => trait.SignalCount == 0))
        {
            return "";
        }

        string study =
            run.Study.Traits.Count > 1
                ? $"Signals were also corrected for the {run.Study.Traits.Count:N0} traits by Bonferroni's method. "
                : "";
        return "A pair of loci was counted with a better signal on the same two chromosomes if it lost its threshold "
            + "once that signal's two SNPs and their product were fixed effects. "
            + $"A signal's effect is the coefficient of that product of allele counts. {study}";
    }

    private static string Checks(List<TraitSummary> traits) =>
        traits.TrueForAll(trait => trait.HitsPassingTests == trait.HitsByReason[(int)Reason.Heritability])
            ? ""
            : "The best pair of each such signal was then checked. It lost its support if its genes were more than "
                + $"{GeneDependence.Excess} times as dependent as either was on other chromosomes. "
                + "Three further sets of terms were tried in turn: "
                + "the dominance of both genes and of the background genes; "
                + $"up to {AncestrySnps.Components} principal components of the other chromosomes, where those had "
                + $"{AncestrySnps.FewestSnps} SNPs, with their products with both genes; "
                + "and a natural spline of the summed main effects. "
                + $"Each joined the fixed effects if it reached p ≤ {SignalChecks.ShownP} beside the interaction, "
                + "and the signal lost its support if the pair then missed both its threshold and the square root of "
                + $"Bonferroni's, the latter capped at {NumberText.Text(SignalChecks.LoosestP)}. ";

    private static string Range(List<TraitSummary> traits, Func<TraitSummary, long> count)
    {
        long least = long.MaxValue;
        long most = 0;
        traits.ForEach(trait => (least, most) = (Math.Min(least, count(trait)), Math.Max(most, count(trait))));
        return least == most ? $"{most:N0}" : $"{least:N0} to {most:N0}";
    }

    private static string Weights(SnpWeighting weighting) =>
        weighting switch
        {
            SnpWeighting.Equal => "with equal weights",
            SnpWeighting.InverseMaf => "weighted by the inverse of the minor allele frequency",
            SnpWeighting.InverseSqrtMaf => "weighted by the inverse square root of the minor allele frequency",
            SnpWeighting.Beta => "weighted by the squared Beta(1, 25) density of the minor allele frequency",
            _ => "with weights from a file",
        };

    private static bool HasCases(FinishedRun run, List<TraitSummary> traits) =>
        run.Test.FitsCases && traits.Exists(trait => run.Study.Traits[trait.Index].IsDisease);

    private static string Backgrounds(FinishedRun run, InputMethods inputs, List<TraitSummary> traits)
    {
        if (traits[0].BackgroundGenes is not { } genes)
        {
            return "";
        }

        string names = genes.Length is > 0 and <= InputMethods.MostNamed
            ? string.Join(", ", genes.Select(gene => run.Study.Genes[gene].Name))
            : inputs.InUnits(Units.Count(genes.Length, "gene"));
        string selection =
            $"Each kernel was reduced to the principal components that held {100 * AxesSearch.Share}% "
            + $"of its variance after the covariates (at most {AxesSearch.MostAxes}, "
            + "ties apart), weighted by the fourth root of their variances. "
            + "Genes with a significant main effect of at least "
            + $"{100 * BackgroundSelection.LeastShare}% of the trait's variance were chosen by forward selection";
        return $"{inputs.InUnits(selection)}{(traits.Count == 1 ? $" ({names})" : "")}, "
            + "and their components joined the fixed effects. ";
    }

    private static string StageTwo(FinishedRun run, List<TraitSummary> traits)
    {
        Significance significance = run.Significance;
        string chosen = run.Settings.FollowUpP is double p
            ? $"Pairs with p ≤ {NumberText.Text(p)}"
            : "Significant pairs";
        string fit = run.Settings.Kinship == KinshipSource.None ? run.Test.UnrelatedFitPhrase : "";
        string passed = ThresholdText.Of(run.Test).Passed(significance);
        return $"{chosen} {run.Test.FollowUpPhrase}{fit}. "
            + run.Test.LevelSentences(significance.Level, significance.Pairs)
            + $"An interaction was called supported if it {passed} {OtherScales(run, traits)}, "
            + "and if no linkage was seen between its genes "
            + $"(a shared SNP, a distance of up to {GeneLinkage.NearBases / 1e6} Mb, "
            + $"components dependent at p ≤ {GeneLinkage.DependentP} unless on different chromosomes, "
            + $"or tag SNPs with r² ≥ {GeneLinkage.AlikeR2}). "
            + "Genes were grouped into loci by linkage to an index "
            + $"gene (r² ≥ {NumberText.Text(LocusGrouper.LeastR2)}). ";
    }

    private static string OtherScales(FinishedRun run, List<TraitSummary> traits)
    {
        IEnumerable<string> checks = traits
            .Select(summary => run.Study.Traits[summary.Index])
            .Select(trait =>
                !trait.IsTied ? "for the rank-normalised trait"
                : trait.IsDisease ? "in a one-sided check of cases and controls on the scale of risk"
                : "in a one-sided check of a tied trait, cut in two, on the scale of log odds"
            );
        return string.Join(" or ", checks.Distinct());
    }
}
