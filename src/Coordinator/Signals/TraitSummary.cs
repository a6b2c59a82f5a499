using Spa3G.Coordinator.Shards;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Checks;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;

namespace Spa3G.Coordinator.Signals;

/// <summary>What a run found for one trait. It is small, since one is held for every trait.</summary>
internal sealed class TraitSummary(FinishedRun run, int index)
{
    public const int LeadingPairs = 5;

    public const int MostSignalsKept = 200;

    public int Index { get; } = index;

    public string Name { get; } = run.Study.Traits[index].Name;

    public int Samples { get; } = run.Study.Traits[index].Values.Length;

    /// <summary>NaN for a quantitative trait.</summary>
    public double Cases { get; } =
        run.Study.Traits[index].IsDisease ? run.Study.Traits[index].CutInTwo().Sum() : double.NaN;

    public int Genes { get; } = run.GeneCount(index);

    public TraitPlan Plan { get; } = run.Plan.Traits[index];

    public double Alpha { get; } = run.Settings.Alpha;

    public DecidingTest Test { get; } = run.Test;

    /// <summary>In the order of their choice; null unless the scan fitted a background for every trait.</summary>
    public int[]? BackgroundGenes { get; } = run.Axes?.Trait(index).BackgroundGenes;

    /// <summary>Null without kinship, and in a kernel scan unless a hit has had the robust test.</summary>
    public double? VarianceRatio { get; set; } =
        run.Settings.Kinship == KinshipSource.None
            ? null
            : run.Axes?.Trait(index).Response.VarianceRatio ?? run.Settings.VarianceRatio;

    /// <summary>The hits that the shards call supported, before the checks of their signals.</summary>
    public long HitsPassingTests { get; set; }

    public VerdictCounts Verdicts { get; } = new();

    public long[] HitsByReason { get; } = new long[Reasons.All.Length + 1];

    public int[] SignalsByReason { get; } = new int[Reasons.All.Length + 1];

    /// <summary>Of the best signal that a curve has refuted; null if there is none.</summary>
    public CurvePoint[]? Curve { get; set; }

    /// <summary>Whether it has a supported signal, in samples with more axes of ancestry than were tried.</summary>
    public bool HasFinerAncestry { get; set; }

    /// <summary>The best interaction among the supported hits; zero if there is none.</summary>
    public double BestLogPSupported { get; set; }

    public int SupportedLocusPairs { get; set; }

    /// <summary>The first few: the supported ones, then those that depend on the scale, then the rest.</summary>
    public List<Signal> Signals { get; private set; } = [];

    public int SignalCount { get; private set; }

    public int SupportedSignals => SignalsByReason[(int)Reason.None];

    public int ScaleSignals => SignalsByReason[(int)Reason.Ranks] + SignalsByReason[(int)Reason.Curve];

    /// <summary>The supported signals that survive the number of traits.</summary>
    public int SurvivingSignals { get; private set; }

    /// <summary>The kept pairs that pass the permutation threshold.</summary>
    public long PastPermutationThreshold { get; set; }

    public long Kept { get; set; }

    public long FollowedUp { get; set; }

    /// <summary>Pairs whose deciding p-value passes Bonferroni's threshold, followed up or not.</summary>
    public long Significant { get; set; }

    /// <summary>Kept or not, as far as they are known.</summary>
    public long Untestable { get; set; }

    /// <summary>A kernel test's significant hits for which the robust test does not exist.</summary>
    public long Unrepeatable { get; set; }

    public long NotConverged { get; set; }

    /// <summary>Pairs for which a computation broke down.</summary>
    public long Failed { get; private set; }

    /// <summary>The first few of them, in the order of the genes.</summary>
    public List<GenePair> FirstFailed { get; } = [];

    /// <summary>The genomic inflation of the deciding p-value; NaN if too few pairs were tested.</summary>
    public double Lambda { get; set; } = double.NaN;

    public PermutationNull? Permutations { get; set; }

    /// <summary>The kept pairs with the best deciding p-values, best first.</summary>
    public PairRow[] BestKept { get; set; } = [];

    /// <summary>The best interaction among the hits; zero if there is none.</summary>
    public double BestLogPInteraction { get; set; }

    /// <summary>Zero if no pair was kept.</summary>
    public double BestLogPDeciding { get; set; }

    public long[] HitsByLevel { get; } = new long[InteractionLevels.Count];

    public int LocusPairs { get; set; }

    /// <summary>The first few locus pairs, those with a supported hit first.</summary>
    public List<LocusPair> Leads { get; set; } = [];

    /// <summary>The hit with the best interaction, or else the best kept pair.</summary>
    public PairRow? TopPair =>
        Leads.Count > 0 ? Leads[0].Shown
        : BestKept.Length > 0 ? BestKept[0]
        : null;

    /// <summary>Bonferroni's threshold over all pairs; in an omnibus scan, that of a pair without lead genes.</summary>
    public double GenomeWideP => Plan.Threshold(leads: 0, Alpha);

    /// <inheritdoc cref="DecidingTest.Detectable"/>
    public DetectableEffect? Detectable { get; } = run.Test.Detectable(run.Study.Traits[index], run.Plan.Traits[index]);

    /// <summary>
    /// Bonferroni's threshold over the hits alone. Selecting them favours small p-values, so it is only suggestive.
    /// </summary>
    public double SuggestiveP => FollowedUp == 0 ? double.NaN : Alpha / FollowedUp;

    /// <summary>Bonferroni's threshold for a gene's own test.</summary>
    public double MainEffectP => Alpha / Math.Max(1, Genes);

    /// <summary>
    /// The family-wise threshold for the permuted p-value; NaN without permutations. They tell nothing above their
    /// screen, which the threshold of a very dense map can reach.
    /// </summary>
    public double PermutationThreshold =>
        Math.Min(Permutations?.Threshold(Alpha) ?? double.NaN, Test.PermutationScreenP(Plan, Alpha));

    /// <summary>By the best supported hit, then by the best interaction, then by the best deciding p-value.</summary>
    public static int StrongestFirst(TraitSummary a, TraitSummary b) =>
        a.BestLogPSupported != b.BestLogPSupported ? a.BestLogPSupported.CompareTo(b.BestLogPSupported)
        : a.BestLogPInteraction != b.BestLogPInteraction ? a.BestLogPInteraction.CompareTo(b.BestLogPInteraction)
        : a.BestLogPDeciding != b.BestLogPDeciding ? a.BestLogPDeciding.CompareTo(b.BestLogPDeciding)
        : a.Index - b.Index;

    public InteractionLevel LevelOf(in PairRow hit)
    {
        double p = Math.Exp(Test.Interaction.Read(hit));
        return double.IsNaN(p) ? InteractionLevel.Untested
            : p <= Plan.Threshold(hit.Genes, Alpha) ? InteractionLevel.GenomeWide
            : p <= SuggestiveP ? InteractionLevel.Suggestive
            : p <= Alpha ? InteractionLevel.Nominal
            : InteractionLevel.None;
    }

    public void SetSignals(List<Signal> signals)
    {
        Signals =
        [
            .. signals
                .OrderBy(signal => (!signal.IsSupported, signal.Hit.Verdict != Verdict.Scale))
                .Take(MostSignalsKept),
        ];
        SignalCount = signals.Count;
        signals.ForEach(signal => SignalsByReason[(int)signal.Hit.Reason]++);
        BestLogPSupported = signals
            .Where(signal => signal.IsSupported)
            .Select(signal => Test.Leading.Read(signal.Hit))
            .Append(0)
            .Min();
        SurvivingSignals = signals.Count(signal => signal.IsSupported && signal.SurvivesTraits);
    }

    public void AddFailed(GenePair pair)
    {
        Failed++;
        FirstFailed.Add(pair);
        FirstFailed.Sort((a, b) => a.Gene1 != b.Gene1 ? a.Gene1 - b.Gene1 : a.Gene2 - b.Gene2);
        if (FirstFailed.Count > LeadingPairs)
        {
            FirstFailed.RemoveAt(LeadingPairs);
        }
    }

    public bool HasMainEffect(double logPGene) => Math.Exp(logPGene) <= MainEffectP;

    public double PermutedLogP(in PairRow row) => Test.PermutedLogP(row, Plan, Alpha);

    /// <summary>NaN without permutations.</summary>
    public double AdjustedP(in PairRow row) => Permutations?.AdjustedP(PermutedLogP(row)) ?? double.NaN;
}
