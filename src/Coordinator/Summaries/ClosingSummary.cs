using System.Text;
using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Input.Logging;
using Spa3G.Coordinator.Messages;
using Spa3G.Coordinator.Shards;
using Spa3G.Coordinator.Signals;
using Spa3G.Coordinator.Tallies;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Summaries;

/// <summary>The last words of a scan: what was read, what was found, and where it is.</summary>
internal sealed class ClosingSummary(FinishedRun run)
{
    private const int MostTraitsInFull = 3;
    private const int TraitsListed = 10;
    private const int SignalsListed = 10;
    private const int GenesListed = 12;

    private readonly StringBuilder _text = new("\n");
    private readonly ThresholdText _thresholds = ThresholdText.Of(run.Test);

    public static string Of(
        FinishedRun run,
        List<TraitSummary> traits,
        List<string> warnings,
        InteractionNetwork network
    )
    {
        var summary = new ClosingSummary(run);
        summary.Line("Input");
        foreach (string line in run.Manifest.InputLog)
        {
            summary.Line($"  {line}");
        }

        if (traits.Count <= MostTraitsInFull)
        {
            traits.ForEach(summary.Describe);
        }
        else
        {
            summary.Overview(traits);
        }

        warnings.ForEach(warning => summary.Line($"\nWarning: {warning}"));
        summary.ListFiles(network);
        return summary._text.ToString().TrimEnd();
    }

    private void Line(string line) => _text.Append(line).Append('\n');

    private void Describe(TraitSummary trait)
    {
        Line(
            $"\n{trait.Name}: {Units.Count(trait.Samples, "sample")}, "
                + $"{Units.Count(trait.Genes, "gene")}, {Units.Count(trait.Plan.Pairs, "pair")}"
        );
        DescribeFindings([trait], $"seen in {Units.Count(trait.Verdicts.Supported, "gene pair")}");
        if (trait.BackgroundGenes is { } background)
        {
            Line($"  Background genes, whose large main effects were taken out: {Names(background)}");
        }

        if (trait.Plan.LeadGenes is { } leads)
        {
            Line($"  Lead genes, whose pairs have looser thresholds: {Names(leads)}");
        }

        DescribeThresholds(trait);
        if (trait.FollowedUp > 0)
        {
            long[] levels = trait.HitsByLevel;
            Line(
                $"  By {run.Test.Interaction.Name} alone: "
                    + $"{levels[0]:N0} {run.Significance.Level}, {levels[1]:N0} suggestive, {levels[2]:N0} nominal"
            );
            _text.Append(trait.Signals.Count > 0 ? ListSignals(trait) : ListLeads(trait));
        }
        else if (trait.BestKept.Length > 0)
        {
            var best = new TextTable("gene1", "gene2", run.Test.Deciding.Name);
            foreach (PairRow row in trait.BestKept)
            {
                best.Add(Placed(row.Gene1), Placed(row.Gene2), NumberText.ShortP(run.Test.Deciding.Read(row)));
            }

            Line("\n  Top pairs");
            _text.Append(best);
        }
    }

    private string ListSignals(TraitSummary trait)
    {
        bool hasBurdens = run.Study.Burdens.Count > 0;
        var carriers = new DoubleCarriers(run.Study);
        var table = new TextTable(["signal", .. Header(), "effect", hasBurdens ? "double carriers" : "hits"]);
        foreach (Signal signal in trait.Signals.Take(SignalsListed))
        {
            string effect = signal.Effect?.Product.Describe(signal.Effect.IsLogOdds) ?? "NA";
            double count = hasBurdens ? carriers.Of(trait.Index, signal.Hit) : signal.Hits;
            table.Add([$"{signal.Number}", .. Cells(signal.Hit), effect, double.IsNaN(count) ? "NA" : $"{count:N0}"]);
        }

        string which =
            trait.SignalCount > SignalsListed
                ? $"The first {SignalsListed} of {trait.SignalCount:N0} signals"
                : "Signals";
        string advice =
            trait.SupportedSignals > 0
                ? "  Only a supported signal is a finding about its two genes. "
                    + $"Publish its p_adjusted from {ResultNames.Signals}.\n"
                : "";
        return $"\n  {which}\n{table}{advice}";
    }

    private string ListLeads(TraitSummary trait)
    {
        var table = new TextTable([.. Header(), "interaction", "hits"]);
        foreach (LocusPair pair in trait.Leads)
        {
            table.Add([.. Cells(pair.Shown), run.Significance.NameOf(trait.LevelOf(pair.Shown)), $"{pair.Hits:N0}"]);
        }

        return $"\n  Top pairs, one for each locus pair\n{table}";
    }

    private string Names(int[] genes)
    {
        string names = string.Join(", ", genes.Take(GenesListed).Select(gene => run.Study.Genes[gene].Name));
        string more = genes.Length > GenesListed ? $" and {genes.Length - GenesListed:N0} more" : "";
        return genes.Length == 0 ? "none" : names + more;
    }

    private void DescribeFindings(List<TraitSummary> traits, string whereSupported)
    {
        long untestable = traits.Sum(trait => trait.Untestable);
        long pairs = traits.Sum(trait => trait.Plan.Pairs);
        if (untestable == pairs)
        {
            Line("  No pair could be tested for interaction.");
            return;
        }

        if (run.Settings.FollowUpP != 0)
        {
            CountVerdicts(traits, whereSupported);
        }

        if (untestable > 0)
        {
            Line($"  {untestable:N0} of {Units.Count(pairs, "pair")} could not be tested for interaction.");
        }

        if (_thresholds.Power(traits) is { } power)
        {
            Line($"  {power}");
        }
    }

    private void CountVerdicts(List<TraitSummary> traits, string whereSupported)
    {
        int supported = traits.Sum(trait => trait.SupportedSignals);
        int ofScale = traits.Sum(trait => trait.ScaleSignals);
        string scale =
            ofScale == 0
                ? ""
                : $" {Units.Count(ofScale, "signal")} {(ofScale == 1 ? "depends" : "depend")} on the trait's scale.";
        if (supported == 0)
        {
            Line($"  No interaction is supported.{scale}");
        }
        else
        {
            Line($"  {Units.Count(supported, "supported signal")}, {whereSupported}.{scale}");
            Line($"  Supported: {Verdict.Supported.Meaning()}");
        }

        if (supported > 0 && run.Study.Traits.Count > 1)
        {
            Line(
                $"  Signals that stay significant after a correction for the {run.Study.Traits.Count:N0} traits: "
                    + $"{traits.Sum(trait => trait.SurvivingSignals):N0}; see survives_traits in {ResultNames.Signals}"
            );
        }

        foreach (Verdict verdict in Verdicts.PastThreshold[1..])
        {
            ExplainVerdict(traits, verdict);
        }
    }

    private void ExplainVerdict(List<TraitSummary> traits, Verdict verdict)
    {
        if (traits.Sum(trait => trait.Verdicts[verdict]) is > 0 and var count)
        {
            Line($"  {Units.Count(count, "hit")} with the verdict {verdict.Name()}. {verdict.Meaning()}");
        }

        foreach (Reason reason in Reasons.All.Where(reason => reason.ToVerdict() == verdict))
        {
            if (traits.Sum(trait => trait.HitsByReason[(int)reason]) is > 0 and var hits)
            {
                Line($"    Reason {reason.Name()}, for {Units.Count(hits, "hit")}. {reason.Meaning()}");
            }
        }
    }

    private void DescribeThresholds(TraitSummary trait)
    {
        Line(
            $"  {_thresholds.Named(trait)} on {run.Test.Deciding.Name}, "
                + $"passed by {Units.Count(trait.Significant, "pair")}"
        );
        if (trait.Permutations is not null)
        {
            Line(
                $"  Permutation threshold {ThresholdText.Short(trait.PermutationThreshold)}, "
                    + $"from {Units.Count(run.Settings.Permutations, "permutation")} "
                    + $"under the null of {run.Test.PermutationNull}; "
                    + $"{run.Test.Permuted.Name} passes it in "
                    + $"{Units.Count(trait.PastPermutationThreshold, "kept pair")}"
            );
        }

        string lambda = double.IsNaN(trait.Lambda) ? "NA" : $"{trait.Lambda:F2}";
        string heritability = trait.Plan.Heritability is double share
            ? $"; heritability {share:F3}, {HeritabilityBasis.Of(run, trait)}"
            : "";
        Line($"  Inflation (lambda) {lambda}{heritability}");
        DescribeRatios([trait]);
        string loci = trait.FollowedUp == 0 ? "" : $", in {Units.Count(trait.LocusPairs, "locus pair")}";
        string orOwn = _thresholds.AlsoKept;
        string cut = trait.Plan.FollowsThresholds ? "the pair's threshold" : ThresholdText.Short(trait.Plan.FollowUpP);
        string followed =
            trait.Plan.FollowUpP == 0
                ? "the follow-up was turned off"
                : $"{trait.FollowedUp:N0} followed up (p <= {cut}){loci}";
        Line(
            $"  {Units.Count(trait.Kept, "pair")} kept (p <= {ThresholdText.Short(trait.Plan.Cut)}{orOwn}); {followed}"
        );
    }

    private void DescribeRatios(List<TraitSummary> traits)
    {
        if (KinshipText.Ratios(traits) is { } ratios)
        {
            string source = run.Manifest.IsCalibrated && run.Settings.VarianceRatio is not null ? ", as given" : "";
            Line($"  Variance ratio {ratios}{source}, by which every chi-square of an interaction was divided");
        }
    }

    private void Overview(List<TraitSummary> traits)
    {
        Line($"\n{Units.Count(traits.Count, "trait")}, {Units.Count(traits.Sum(trait => trait.Plan.Pairs), "test")}");
        DescribeFindings(traits, $"in {Units.Count(traits.Count(trait => trait.Verdicts.Supported > 0), "trait")}");
        if (run.Axes is not null)
        {
            int withBackground = traits.Count(trait => trait.BackgroundGenes!.Length > 0);
            Line(
                $"  Background genes were taken out of {Units.Count(withBackground, "trait")}; "
                    + $"{ResultNames.Summary} names them"
            );
        }

        string least = ThresholdText.Short(traits.Min(trait => trait.GenomeWideP));
        string most = ThresholdText.Short(traits.Max(trait => trait.GenomeWideP));
        string passing = Units.Count(traits.Sum(trait => trait.Significant), "pair");
        Line(
            $"  {_thresholds.Name} "
                + $"{(least == most ? least : $"{least} to {most}")} "
                + $"on {run.Test.Deciding.Name}, for each trait on its own; "
                + $"passed by {passing} in {Units.Count(traits.Count(trait => trait.Significant > 0), "trait")}"
        );
        double[] lambdas = [.. traits.Select(trait => trait.Lambda).Where(double.IsFinite).Order()];
        if (lambdas.Length > 0)
        {
            Line($"  Inflation (lambda) {lambdas[0]:F2} to {lambdas[^1]:F2}, median {lambdas[lambdas.Length / 2]:F2}");
        }

        DescribeRatios(traits);
        Line(
            $"  {Units.Count(traits.Sum(trait => trait.Kept), "pair")} kept; "
                + $"{traits.Sum(trait => trait.FollowedUp):N0} followed up, "
                + $"{traits.Sum(trait => trait.HitsByLevel[0]):N0} of "
                + $"them {run.Significance.Level} by {run.Test.Interaction.Name}"
        );
        var table = new TextTable(["trait", .. Header(), "supported signals"]);
        List<TraitSummary> ranked = traits.FindAll(trait => trait.TopPair is not null);
        ranked.Sort(TraitSummary.StrongestFirst);
        foreach (TraitSummary trait in ranked.Take(TraitsListed))
        {
            table.Add([trait.Name, .. Cells(trait.TopPair!.Value), $"{trait.SupportedSignals:N0}"]);
        }

        _text.Append(ranked.Count == 0 ? "" : $"\n  Top pairs, one for each trait\n{table}");
    }

    private string[] Header() =>
        [
            "gene1",
            "gene2",
            run.Test.Summarised.Name,
            run.Test.Interaction.Name,
            "verdict",
            .. run.Test.TestsTags ? ["carried by"] : Array.Empty<string>(),
        ];

    private string[] Cells(PairRow row) =>
        [
            Placed(row.Gene1),
            Placed(row.Gene2),
            NumberText.ShortP(run.Test.Summarised.Read(row)),
            NumberText.ShortP(run.Test.Interaction.Read(row)),
            Verdicts.WithReason(row),
            .. run.Test.TestsTags ? [Verdicts.CarriedBy(row) ?? "NA"] : Array.Empty<string>(),
        ];

    private string Placed(int index)
    {
        Gene gene = run.Study.Genes[index];
        return gene.GenesInside is [_, ..] inside ? $"{gene.Name} ({Phrase.List(inside, 2)})"
            : gene.Chromosome is null ? gene.Name
            : $"{gene.Name} ({gene.Chromosome})";
    }

    private void ListFiles(InteractionNetwork network)
    {
        RunFolder folder = run.Folder;
        var files = new TextTable(folder.PathOf(ResultNames.Report), "the report: open it in a browser");
        files.Add(
            folder.PathOf(ResultNames.Signals),
            "the independent signals, for `spa3g replicate` in another cohort"
        );
        files.Add(
            folder.PathOf(ResultNames.Hits),
            $"the followed-up pairs; {ResultNames.Loci} and {ResultNames.Genes} group them"
        );
        files.Add(
            folder.PathOf(ResultNames.Network),
            network.Offered > InteractionNetwork.MostEdges
                ? $"for Cytoscape: the strongest {InteractionNetwork.MostEdges:N0} of {network.Offered:N0} interactions"
                : "the interactions, for Cytoscape"
        );
        files.Add(folder.PathOf(ResultNames.Summary), "counts, thresholds and warnings");
        files.Add(
            folder.PathOf(RunFolder.ShardsName),
            "every kept pair, as Parquet; `spa3g export` prints them as TSV"
        );
        Line("\nResults");
        _text.Append(files);
    }
}
