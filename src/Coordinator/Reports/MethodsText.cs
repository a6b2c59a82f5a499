using System.Text;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Results;
using Spa3G.Coordinator.Tables;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Reports;

/// <summary>A methods paragraph that says what this run did, for a manuscript.</summary>
internal static class MethodsText
{
    public const string Citation =
        "Li S, Cui Y (2012). Gene-centric gene-gene interaction: a model-based kernel machine method. "
        + "Annals of Applied Statistics 6(3), 1134-1161. doi:10.1214/12-AOAS545";

    private const int MostCovariatesNamed = 12;

    public static string Of(FinishedRun run, List<TraitSummary> traits)
    {
        ScanSettings settings = run.Settings;
        var text = new StringBuilder();
        string chosen = run.Study.Pairs is null ? "" : "chosen ";
        string subject = traits.Count == 1 ? traits[0].Name : $"each of {traits.Count:N0} traits";
        string kernel = run.Study.Kernel == KernelKind.Ibs ? "an identity-by-state" : "an allele-matching";
        text.Append($"We tested {Range(traits, trait => trait.Plan.Pairs)} {chosen}pairs ")
            .Append($"of {Range(traits, trait => trait.Genes)} genes for association with {subject} ")
            .Append($"in {Range(traits, trait => trait.Samples)} samples, by {run.Test.MethodName} ")
            .Append($"as implemented in Spa3G {run.Manifest.ProgramVersion}. ")
            .Append($"Each gene was represented by {kernel} kernel over its SNPs, {Weights(run.Study.Weighting)}. ")
            .Append(Preparation(run.Manifest.Options))
            .Append(Covariates(run.Study, traits))
            .Append(Backgrounds(run, traits))
            .Append(KinshipText.Methods(run, traits))
            .Append(run.Test.MethodsSentence)
            .Append(' ');

        text.Append(traits[0].Plan.Omnibus is null ? Bonferroni(run, traits) : OmnibusText.Methods(run, traits));
        if (settings.Permutations > 0)
        {
            text.Append(
                    "A family-wise threshold and adjusted p-values under "
                        + $"the null hypothesis of {run.Test.PermutationNull} "
                )
                .Append(
                    $"came from {Units.Count(settings.Permutations, "permutation")} "
                        + $"of the residuals (seed {settings.Seed})"
                )
                .Append(HasCases(run, traits) ? "; cases were instead drawn anew at their fitted risks. " : ". ");
        }

        return text.Append(settings.FollowUpP == 0 ? "" : StageTwo(run, traits))
            .Append(run.Test.InflationSentence)
            .ToString();
    }

    private static string Bonferroni(FinishedRun run, List<TraitSummary> traits)
    {
        string threshold = traits.TrueForAll(trait => trait.Plan.Pairs == traits[0].Plan.Pairs)
            ? $" (p ≤ {NumberText.ShortP(Math.Log(traits[0].GenomeWideP))})"
            : "";
        return $"A Bonferroni correction of α = {NumberText.Text(run.Settings.Alpha)} over {run.Significance.Pairs} "
            + $"set {run.Significance.Threshold}{threshold}"
            + (traits.Count == 1 ? ". " : ", for each trait separately. ");
    }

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

    private static string Preparation(IReadOnlyList<RunOption> options) =>
        string.Concat(
            options.Select(option =>
                option switch
                {
                    ("--window-kb", var size) => $"Gene ranges were extended by {size} kb on each side. ",
                    ("--maf", var least) => $"SNPs with a minor allele frequency below {least} were removed. ",
                    ("--mac", var least) => $"SNPs with a minor allele count below {least} were removed. ",
                    ("--min-info", var least) => $"SNPs with an imputation quality below {least} were removed. ",
                    ("--geno", var most) => $"SNPs with a missing call rate above {most} were removed. ",
                    ("--max-gene-snps", var most) => $"Genes with more than {most} SNPs were left out. ",
                    ("--condition", var snps) =>
                        $"The tests were conditioned on the additive effects of {snps.Replace(",", ", ")}. ",
                    ("--fill", "linked") => "Missing calls were imputed from a linked neighbour. ",
                    ("--outlier-iqr", var ranges) =>
                        $"Trait values more than {ranges} interquartile ranges beyond the quartiles were removed. ",
                    ("--transform", "box-cox") => "Trait values were Box-Cox transformed. ",
                    ("--transform", "inverse-normal") =>
                        "Trait values were given a rank-based inverse normal transformation. ",
                    _ => "",
                }
            )
        );

    private static string Covariates(Study study, List<TraitSummary> traits)
    {
        List<string> names =
        [
            .. traits
                .Select(trait => study.SampleSets[study.Traits[trait.Index].SampleSet])
                .SelectMany(set => set.Covariates.SkipLast(set.Conditions))
                .Select(column => column.Name)
                .Distinct(),
        ];
        string listed =
            names.Count <= MostCovariatesNamed ? string.Join(", ", names) : $"{names.Count} covariate columns";
        return names.Count == 0 ? "No covariates were included. " : $"The tests were adjusted for {listed}. ";
    }

    private static bool HasCases(FinishedRun run, List<TraitSummary> traits) =>
        run.Test.FitsCases && traits.Exists(trait => run.Study.Traits[trait.Index].IsDisease);

    private static string Backgrounds(FinishedRun run, List<TraitSummary> traits)
    {
        if (traits[0].BackgroundGenes is not { } genes)
        {
            return "";
        }

        string names = genes.Length is > 0 and <= MostCovariatesNamed
            ? string.Join(", ", genes.Select(gene => run.Study.Genes[gene].Name))
            : Units.Count(genes.Length, "gene");
        string found = traits.Count == 1 ? $" ({names})" : "";
        string cases = HasCases(run, traits)
            ? "Traits with two values were fitted by logistic regression; "
                + "their score tests used the binomial variance in place of the exact distribution. "
            : "";
        return $"Each kernel was reduced to the principal axes that held {100 * AxesSearch.Share}% "
            + $"of its variance after the covariates (at most {AxesSearch.MostAxes}, "
            + "ties apart), weighted by the fourth root of their variances. "
            + "Genes with a significant main effect of at least "
            + $"{100 * BackgroundSelection.LeastShare}% of the trait's variance were chosen "
            + $"by forward selection{found}, and their axes joined the fixed effects. {cases}";
    }

    private static string StageTwo(FinishedRun run, List<TraitSummary> traits)
    {
        Significance significance = run.Significance;
        string chosen = run.Settings.FollowUpP is double p
            ? $"Pairs with p ≤ {NumberText.Text(p)}"
            : "Significant pairs";
        string fit = run.Settings.Kinship == KinshipSource.None ? run.Test.UnrelatedFitPhrase : "";
        string passed = traits[0].Plan.Omnibus is null
            ? $"passed {significance.Threshold} under both the model's variance and a sandwich variance, "
                + "reached the square root of that threshold"
            : "passed its threshold, reached that or the square root of Bonferroni's threshold";
        return $"{chosen} {run.Test.FollowUpPhrase}{fit}. "
            + run.Test.LevelSentences(significance.Level, significance.Pairs)
            + $"An interaction was called supported if it {passed} {OtherScales(run, traits)}, "
            + "and no linkage was seen between its genes "
            + $"(a shared SNP, a distance of up to {GeneLinkage.NearBases / 1e6} Mb, "
            + $"axes dependent at p ≤ {GeneLinkage.DependentP} unless on different chromosomes, "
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
