using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.Robust;

namespace Spa3G.Coordinator.Planning;

/// <summary>The seconds of the robust test.</summary>
internal sealed class RobustTimes : IWorkTimes
{
    private readonly RobustWorkload _workload;
    private readonly RobustCosts _costs;
    private readonly GeneSums _modelSeconds;

    // What the average pair takes after the screen, in units of its p_model's time.
    private readonly double _modelsPerPair;
    private readonly double _hitSecondsPerTrait;

    public RobustTimes(Study study, RobustWorkload workload, Rates rates)
    {
        _workload = workload;
        _costs = workload.Costs with { Rates = rates };
        var geneCosts = new RobustGeneCosts(study, workload.AxisCounts, _costs);
        int genes = study.Genes.Count;
        _modelSeconds = new(genes, geneCosts.Sampled);

        TraitPlan thresholds = workload.Thresholds;
        int covariates = study.SampleSets[workload.LargestSet].Covariates.Count;
        double kept = workload.Trial.Kept.PerTest(geneCosts.Kept, genes);
        double sampled = Math.Min(1, (double)workload.InflationPairs / Math.Max(1, thresholds.Pairs));
        double permuted = workload.Permutations * thresholds.Cut;
        double sharing = 1 - workload.RepeatedBackgrounds * (1 - rates.SharedModel);
        _modelsPerPair = kept * genes / _modelSeconds.Total + sharing * sampled + permuted;
        _hitSecondsPerTrait =
            thresholds.Pairs * workload.Trial.Hits.PerTest(gene => geneCosts.Hit(gene, covariates), genes);
    }

    /// <summary>Where no axes are known, for genes with as many as human ones have.</summary>
    public static double RoughSeconds(Study study, TraitPlan[] traits, int permutations, Rates rates)
    {
        SampleSet largest = study.SampleSets.MaxBy(set => (long)set.Samples.Length)!;
        var costs = new RobustCosts(largest.Samples.Length, 1 + largest.Covariates.Count) { Rates = rates };
        double axes = study.Genes.Average(gene => (double)Math.Min(RobustCosts.UsualAxes, gene.Variants.Length));
        double snps = study.Genes.Sum(gene => (double)gene.Variants.Length);
        double finding = study.SampleSets.Count * 3 * costs.Expansion(snps);
        double pairs = traits.Sum(trait => (double)trait.Pairs);

        double kept = DecidingTest.UsualKeepP * pairs;
        double models = (1 + rates.Sandwich) * kept + RobustWorkload.FewestInflationPairs * traits.Length;
        return finding + pairs * (1 + permutations) * costs.Screening(axes, axes) + models * costs.Model(axes, axes);
    }

    // The rows are weighted by each response in turn, and again for each panel of the columns.
    public double GeneSeconds(GeneRange rows, GeneRange columns, int traits)
    {
        double columnAxes = _workload.Axes.Sum(columns);
        double panels = Math.Ceiling(_costs.ScreenBytes(columnAxes) / ScanInputs.UsualColumnBytes);
        double rowAxes = panels * traits * (1 + _workload.Permutations) * _workload.Axes.Sum(rows);
        return _workload.Screened ? _costs.Packing(rowAxes + columnAxes) : 0;
    }

    public double PairSeconds(GeneRange rows, GeneRange columns, int traits)
    {
        double screening = _workload.Screened
            ? _costs.Screening(_workload.Axes.Mean(rows), _workload.Axes.Mean(columns))
            : 0;
        double model = (_modelSeconds.Mean(rows) + _modelSeconds.Mean(columns)) / 2;
        return traits * ((1 + _workload.Permutations) * screening + _modelsPerPair * model);
    }

    public double OtherSeconds(TraitBatch[] batches) =>
        batches.Sum(batch => batch.Traits.Length) * (_costs.Background() + _hitSecondsPerTrait);
}
