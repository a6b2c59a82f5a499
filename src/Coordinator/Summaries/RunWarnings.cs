using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Shards;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Checks;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Summaries;

/// <summary>What a reader must know before trusting the results.</summary>
internal static class RunWarnings
{
    private const double HighInflation = 1.2;
    private const double LowInflation = 0.8;

    // The standard error of the inflation of m independent tests is 2.33 / sqrt(m), and pairs are worth about their
    // genes.
    private const double ThreeStandardErrors = 7;

    /// <summary>The plan's warnings, then those that the results give cause for.</summary>
    public static List<string> Of(FinishedRun run, List<TraitSummary> traits)
    {
        var warnings = new List<string>(run.Manifest.Warnings);
        List<TraitSummary> inflated = traits.FindAll(IsInflated);

        // A short list of pairs, as in a replication, was chosen for its small p-values.
        bool isShortList =
            run.Study.Pairs is { Count: <= 1000 } && run.Manifest.Inputs.Any(file => file.Role == "--pairs");
        if (inflated.Count > 0 && !isShortList)
        {
            warnings.Add(InflationWarning(run, inflated, traits.Count));
        }

        List<TraitSummary> deflated = traits.FindAll(IsDeflated);
        if (deflated.Count > 0 && (run.Settings.Kinship != KinshipSource.None || run.HasPolygenicScores))
        {
            warnings.Add(
                $"{Finding(deflated, traits.Count, "well below 1", deflated.MinBy(trait => trait.Lambda)!)} "
                    + "The test is conservative, as it can be among close relatives once relatedness is allowed for: "
                    + "hits stand, but their p-values are too large, and their effects may be understated."
            );
        }

        if (!run.Manifest.IsCalibrated && run.Axes is not null && run.Settings.Kinship != KinshipSource.None)
        {
            warnings.Add(
                "An earlier release planned this run, so its variance ratio is 1, and p_gene and main_effect in "
                    + $"{ResultNames.Genes} ignore kinship. To correct both, scan again into a new folder."
            );
        }

        warnings.AddRange(DependentAmongControls(run, traits));
        if (traits.Exists(trait => trait.HasFinerAncestry))
        {
            warnings.Add(
                $"The samples fall into more groups or families than the {AncestrySnps.Components} principal "
                    + "components of "
                    + "the check of ancestry can tell apart. "
                    + "One gene whose effect differs between such groups can pass "
                    + "for a supported interaction. Compare the groups with `spa3g pair --by`, or scan them apart."
            );
        }

        long notConverged = 0;
        traits.ForEach(trait => notConverged += trait.NotConverged);
        if (notConverged > 0)
        {
            warnings.Add(
                $"A REML fit did not converge for {Units.Count(notConverged, "pair")} (status not_converged). "
                    + "The exact p-values do not rest on these fits."
            );
        }

        List<TraitSummary> failing = traits.FindAll(trait => trait.Failed > 0);
        if (failing.Count > 0)
        {
            warnings.Add(FailureWarning(run, failing));
        }

        long unrepeatable = traits.Sum(trait => trait.Unrepeatable);
        if (unrepeatable > 0)
        {
            warnings.Add(
                $"The robust test could not be run on {Units.Count(unrepeatable, "significant hit")}, "
                    + "so the verdict is fragile and p_model is NA. `spa3g pair` tells why."
            );
        }

        if (run.HasEarlierShards && traits.Exists(trait => HadStricterScreen(run, trait.Plan)))
        {
            warnings.Add(
                "An earlier release kept too few pairs of this run's permutations, so their threshold and "
                    + $"p_permutation may be too lenient. To correct them, delete the folder {RunFolder.ShardsName} "
                    + "and run `spa3g work` with --gather."
            );
        }

        return warnings;
    }

    /// <summary>Whether an inflation is too high to be chance, among so many independent tests.</summary>
    public static bool IsHigh(double lambda, long tests) =>
        lambda > Math.Max(HighInflation, 1 + (ThreeStandardErrors / Math.Sqrt(tests)));

    private static IEnumerable<string> DependentAmongControls(FinishedRun run, List<TraitSummary> traits)
    {
        IReadOnlyList<Gene> genes = run.Study.Genes;
        string[] named =
        [
            .. from trait in traits
            from signal in trait.Signals
            where signal.Hit.Reason != Reason.Linkage && signal.MayBeABatch
            select $"{genes[signal.Hit.Gene1].Name} x {genes[signal.Hit.Gene2].Name} ({trait.Name}, p "
                + $"{NumberText.ShortP(signal.LogPControls)})",
        ];
        if (named.Length > 0)
        {
            string more =
                named.Length > TraitSummary.LeadingPairs
                    ? $", and {named.Length - TraitSummary.LeadingPairs:N0} more"
                    : "";
            yield return "The two genes of a signal are dependent among the controls: "
                + $"{string.Join(", ", named.Take(TraitSummary.LeadingPairs))}{more}. "
                + "A genotyping batch or ancestry can make them so, and then pass for an interaction; "
                + "so can a true interaction in a common disease. Compare the batches with `spa3g pair --by`.";
        }
    }

    private static bool HadStricterScreen(FinishedRun run, TraitPlan plan) =>
        run.Settings.Permutations > 0
        && run.Axes is not null
        && Math.Min(plan.Cut, plan.PermutationCut) < run.Test.PermutationScreenP(plan, run.Settings.Alpha);

    private static string FailureWarning(FinishedRun run, List<TraitSummary> failing)
    {
        IReadOnlyList<Gene> genes = run.Study.Genes;
        IEnumerable<string> all =
            from trait in failing
            from pair in trait.FirstFailed
            select $"{genes[pair.Gene1].Name} x {genes[pair.Gene2].Name} ({trait.Name})";
        string[] named = [.. all.Take(TraitSummary.LeadingPairs)];
        long count = failing.Sum(trait => trait.Failed);
        string more = count > named.Length ? $", and {count - named.Length:N0} more" : "";
        return $"A computation broke down for {Units.Count(count, "pair")} (status failed): "
            + $"{string.Join(", ", named)}{more}. "
            + "Their missing values are NA, and `spa3g export` lists them all. "
            + "No other pair is affected. Please report this.";
    }

    private static bool IsInflated(TraitSummary trait) => IsHigh(trait.Lambda, Math.Min(trait.Genes, trait.Plan.Pairs));

    private static bool IsDeflated(TraitSummary trait) =>
        trait.Lambda < Math.Min(LowInflation, 1 / (1 + ThreeStandardErrors / Math.Sqrt(trait.Plan.Pairs)));

    private static string Finding(List<TraitSummary> found, int traits, string level, TraitSummary worst) =>
        found.Count == 1
            ? $"The inflation of {worst.Name} is {level} (lambda {worst.Lambda:F2})."
            : $"The inflation is {level} for {found.Count:N0} of {traits:N0} traits, "
                + $"most of all {worst.Name} (lambda {worst.Lambda:F2}).";

    private static string InflationWarning(FinishedRun run, List<TraitSummary> inflated, int traits)
    {
        TraitSummary worst = inflated.MaxBy(trait => trait.Lambda)!;
        string finding = Finding(inflated, traits, "high", worst);
        const string OtherCauses = "look for a missing covariate, outliers or a skewed trait.";
        return run.Settings.Kinship != KinshipSource.None ? $"{finding} Kinship is already allowed for; {OtherCauses}"
            : run.HasPolygenicScores ? $"{finding} A polygenic score is already allowed for; {OtherCauses}"
            : $"{finding} Related or stratified samples cause this, and so can many or strong true loci. "
                + $"{KinshipAdvice(run, worst)}";
    }

    // Only what this scan's options and genotypes allow.
    private static string KinshipAdvice(FinishedRun run, TraitSummary trait)
    {
        if (
            run.Study.Variants.DistinctBy(variant => variant.Chromosome).ToArray()
            is [{ Chromosome: not Variant.UnknownChromosome }]
        )
        {
            return "One chromosome cannot show who is related, so give the whole genome's principal components "
                + "as covariates.";
        }

        bool canFollow =
            run.Test.Refusal(run.Settings with { Kinship = KinshipSource.Auto }) is null
            && (run.Axes is not null || trait.Samples <= Relatedness.MostSamples);
        return canFollow
            ? "To allow for relatedness, repeat the scan with --kinship auto."
            : "This scan cannot allow for relatedness, but --screen omnibus with --kinship auto can.";
    }
}
