using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Formatting;
using Spa3G.Coordinator.Shards;
using Spa3G.Coordinator.Signals;
using Spa3G.Coordinator.Summaries;
using Spa3G.Coordinator.Tallies;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Pages;

/// <summary>
/// The columns of report.html's data. A gene is its rank along the genome, and a p-value is -log10 p.
/// </summary>
internal sealed class ReportTables(FinishedRun run, RunTally tally)
{
    // Shared among the traits that are not drawn.
    private const int LeadsInAll = 12_000;

    private readonly ThresholdText _thresholds = ThresholdText.Of(run.Test);
    private readonly DoubleCarriers _carriers = new(run.Study);

    public static PageTable<Gene> Genes { get; } =
        new(
            ("name", gene => gene.Name),
            ("chromosome", gene => gene.Chromosome),
            ("start", gene => gene.Start),
            ("inside", gene => gene.GenesInside)
        );

    public PageTable<TraitSummary> Traits =>
        field ??= new(
            ("name", trait => trait.Name),
            ("samples", trait => trait.Samples),
            ("cases", trait => trait.Cases),
            ("geneCount", trait => trait.Genes),
            ("pairs", trait => trait.Plan.Pairs),
            ("kept", trait => trait.Kept),
            ("followedUp", trait => trait.FollowedUp),
            ("significant", trait => trait.Significant),
            ("untestable", trait => trait.Untestable),
            ("genomeWide", trait => trait.HitsByLevel[(int)InteractionLevel.GenomeWide]),
            ("suggestive", trait => trait.HitsByLevel[(int)InteractionLevel.Suggestive]),
            ("nominal", trait => trait.HitsByLevel[(int)InteractionLevel.Nominal]),
            ("verdicts", trait => VerdictTotals.Row(trait.Verdicts)),
            ("hitsByReason", HitsByReason),
            ("locusPairCount", trait => trait.LocusPairs),
            ("supportedLocusPairs", trait => trait.SupportedLocusPairs),
            ("signalCount", trait => trait.SignalCount),
            ("supportedSignals", trait => trait.SupportedSignals),
            ("survivingSignals", trait => trait.SurvivingSignals),
            ("scaleSignals", trait => trait.ScaleSignals),
            ("lambda", trait => trait.Lambda),
            ("keepP", trait => trait.Plan.Cut),
            ("followUpP", trait => trait.Plan.FollowUpP),
            ("followsThresholds", trait => trait.Plan.FollowsThresholds),
            ("thresholdP", trait => trait.GenomeWideP),
            ("thresholds", _thresholds.Values),
            ("leadThresholds", trait => trait.Plan.Omnibus?.Thresholds.Skip(1).Take(trait.Plan.Omnibus.Leads.Length)),
            ("permutationP", trait => trait.PermutationThreshold),
            ("heritability", trait => trait.Plan.Heritability),
            ("heritabilityBasis", trait => HeritabilityBasis.Of(run, trait)),
            ("varianceRatio", trait => trait.VarianceRatio),
            ("background", trait => trait.BackgroundGenes?.Select(RankOf)),
            ("leads", trait => trait.Plan.LeadGenes?.Select(RankOf)),
            ("power", trait => _thresholds.Power([trait])),
            ("signals", trait => Shown(trait, trait.Signals).Select(signal => Signals.Row((trait, signal)))),
            ("bestKept", trait =>
                Shown(trait, trait.FollowedUp == 0 ? trait.BestKept : []).Select(row => Pairs.Row((trait, row, 0)))
            ),
            ("locusPairs", trait =>
                (FiguresOf(trait)?.LocusPairs ?? Shown(trait, trait.Leads)).Select(pair =>
                    LocusPairs.Row((trait, pair))
                )
            ),
            ("figures", Figures),
            ("curve", trait => PageData.Of(trait.Curve))
        );

    /// <summary>The names of each table's columns.</summary>
    public Dictionary<string, IEnumerable<string>> Columns =>
        new()
        {
            ["gene"] = Genes.Names,
            ["trait"] = Traits.Names,
            ["verdicts"] = VerdictTotals.Names,
            ["signal"] = Signals.Names,
            ["locusPair"] = LocusPairs.Names,
            ["locus"] = Loci.Names,
            ["pair"] = Pairs.Names,
            ["effect"] = Effects.Names,
            ["mean"] = Means.Names,
            ["cell"] = Cells.Names,
            ["quantile"] = Quantiles.Names,
            ["geneTest"] = GeneTests.Names,
        };

    private static PageTable<VerdictCounts> VerdictTotals { get; } =
        new([
            .. Verdicts.PastThreshold.Select<Verdict, (string, Func<VerdictCounts, object?>)>(verdict =>
                (verdict.Name()!, counts => counts[verdict])
            ),
        ]);

    private static PageTable<GenotypeMean> Means { get; } =
        new(
            ("first", cell => cell.First),
            ("second", cell => cell.Second),
            ("samples", cell => cell.Samples),
            ("mean", cell => cell.Mean),
            ("error", cell => cell.StandardError)
        );

    private static PageTable<PairMap.Cell> Cells { get; } =
        new(("gene1", cell => cell.Low), ("gene2", cell => cell.High), ("score", cell => Score(cell.LogP)));

    private static PageTable<QuantileCurve.Point> Quantiles { get; } =
        new(("expected", point => Score(point.ExpectedLogP)), ("observed", point => Score(point.LogP)));

    private static PageTable<(int Rank, double LogP)> GeneTests { get; } =
        new(("gene", test => test.Rank), ("score", test => Score(test.LogP)));

    private PageTable<(TraitSummary Trait, Signal Signal)> Signals =>
        field ??= new(
            ("lead", row => LocusPairs.Row((row.Trait, row.Signal.Lead))),
            ("adjusted", row => Score(row.Signal.LogPAdjusted)),
            ("survivesTraits", row => row.Signal.SurvivesTraits),
            ("hits", row => row.Signal.Hits),
            ("locusPairs", row => row.Signal.LocusPairs),
            ("doubleCarriers", row => _carriers.Of(row.Trait.Index, row.Signal.Hit))
        );

    private PageTable<(TraitSummary Trait, LocusPair Pair)> LocusPairs =>
        field ??= new(
            ("lead", row => Pairs.Row((row.Trait, row.Pair.Shown, row.Pair.Number))),
            ("hits", row => row.Pair.Hits),
            ("supported", row => row.Pair.Verdicts.Supported),
            ("loci", row =>
                Loci.Joined(
                    row.Pair.ShownIsReversed ? [row.Pair.Second, row.Pair.First] : [row.Pair.First, row.Pair.Second]
                )
            ),
            ("signal", row => row.Pair.Signal),
            ("effect", row => row.Pair.ShownEffect is { } effect ? Effects.Row((effect, row.Pair.Means)) : null)
        );

    private PageTable<Locus> Loci =>
        field ??= new(
            ("index", locus => RankOf(locus.IndexGene)),
            ("genes", locus => locus.Genes),
            ("start", locus => locus.Start),
            ("end", locus => locus.End)
        );

    // Those that only some scans have come last.
    private PageTable<(TraitSummary Trait, PairRow Row, int LocusPair)> Pairs =>
        field ??= new(
            ("gene1", pair => RankOf(pair.Row.Gene1)),
            ("gene2", pair => RankOf(pair.Row.Gene2)),
            ("locusPair", pair => pair.LocusPair),
            ("level", pair => pair.Trait.LevelOf(pair.Row)),
            ("status", pair => pair.Row.Status),
            ("verdict", pair => pair.Row.Verdict),
            ("reason", pair => pair.Row.Reason),
            ("maxR2", pair => Math.Round(pair.Row.MaxR2 * 100) / 100),
            ("sharedSnps", pair => pair.Row.SharedSnps),
            ("p_overall", pair => Score(pair.Row.LogPOverall)),
            ("p_overall_paper", pair => Score(pair.Row.LogPOverallPaper)),
            ("p_interaction", pair => Score(pair.Row.LogPInteraction)),
            ("p_interaction_paper", pair => Score(pair.Row.LogPInteractionPaper)),
            ("p_permutation", pair => Score(Math.Log(pair.Trait.AdjustedP(pair.Row)))),
            ("p_model", pair => Score(pair.Row.LogPModel)),
            ("p_robust", pair => Score(pair.Row.LogPRobust)),
            ("p_rank", pair => Score(pair.Row.LogPRank)),
            ("r2", pair => Math.Round(pair.Row.InteractionR2, 4)),
            ("p_adjusted", pair => Score(pair.Row.LogPAdjusted)),
            ("p_axes", pair => Score(pair.Row.LogPAxes)),
            ("p_snps", pair => Score(pair.Row.LogPSnps)),
            ("carriedBy", pair => Verdicts.CarriedBy(pair.Row))
        );

    private PageTable<(SnpEffect Effect, List<GenotypeMean>? Means)> Effects =>
        field ??= new(
            ("snps", row => SnpsOf(row.Effect).Select(snp => snp.Name)),
            ("alleles", row => SnpsOf(row.Effect).Select(snp => snp.CountedAllele)),
            ("isLogOdds", row => row.Effect.IsLogOdds),
            ("size", row => row.Effect.Effect),
            ("error", row => row.Effect.StandardError),
            ("cells", row =>
                row.Means is { } means
                    ? Means.Joined(means.Where(cell => cell.Samples >= GenotypeMean.FewestShown))
                    : null
            )
        );

    // Four decimals hold a p-value's first three digits at any depth.
    private static double Score(double logP) => Math.Round(JsonNumbers.NegLog10(logP) * 1e4) / 1e4;

    private static Dictionary<string, long> HitsByReason(TraitSummary trait) =>
        Reasons
            .All.Where(reason => trait.HitsByReason[(int)reason] > 0)
            .ToDictionary(reason => reason.Name()!, reason => trait.HitsByReason[(int)reason]);

    private int RankOf(int gene) => tally.Layout.Rank[gene];

    private Variant[] SnpsOf(SnpEffect effect) =>
        [run.Study.Variants[effect.FirstVariant], run.Study.Variants[effect.SecondVariant]];

    private TraitFigures? FiguresOf(TraitSummary trait) => tally.Drawn.FiguresOf(trait.Index);

    private IEnumerable<T> Shown<T>(TraitSummary trait, IEnumerable<T> best) =>
        FiguresOf(trait) is null ? best.Take(Math.Max(1, LeadsInAll / tally.Traits.Count)) : best;

    private Dictionary<string, object>? Figures(TraitSummary trait)
    {
        if (FiguresOf(trait) is not { } figures)
        {
            return null;
        }

        IEnumerable<int> genes = figures
            .Hits.SelectMany(hit => new[] { hit.Row.Gene1, hit.Row.Gene2 })
            .Distinct()
            .Order();
        return new()
        {
            ["overall"] = Cells.Joined(figures.Overall.Cells()),
            ["interactions"] = Cells.Joined(figures.Interactions.Cells()),
            ["quantiles"] = Quantiles.Joined(figures.Quantiles.Kept(trait.Plan.Pairs)),
            ["sampled"] = Quantiles.Joined(figures.Quantiles.Sampled()),
            ["hits"] = figures.Hits.Select(hit => Pairs.Row((trait, hit.Row, hit.LocusPair))),
            ["geneTests"] = GeneTests.Joined(genes.Select(gene => (RankOf(gene), figures.GeneLogP[gene]))),
        };
    }
}
