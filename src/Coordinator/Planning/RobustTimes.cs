using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.Robust;

namespace Spa3G.Coordinator.Planning;

/// <summary>The robust test's operations, at some prices.</summary>
internal sealed class RobustTimes(RobustWorkload workload, RobustPrices prices) : IWorkTimes
{
    // A third of the samples, in bytes.
    private const double OmnibusShare = 1.0 / 6;

    // Of one pair and trait, for each operation of the pair's p_model.
    private readonly double _testsPrice =
        workload.ModelsPerPair * prices.Model + workload.RowsPerPair * prices.Row + workload.HitsPerPair * prices.Hit;

    private RobustCosts Costs => workload.Costs;

    /// <summary>The omnibus scan at the nominal prices, for genes with as many axes as human ones have.</summary>
    public static (double Seconds, WorkMix Mix) Rough(Study study, TraitPlan[] traits, int permutations)
    {
        SampleSet largest = study.SampleSets.MaxBy(set => (long)set.Samples.Length)!;
        var costs = new RobustCosts(largest.Samples.Length, 1 + largest.Covariates.Count)
        {
            ScreenShare = OmnibusShare,
        };
        RobustPrices prices = RobustPrices.Nominal;
        double axes = study.Genes.Average(gene => (double)Math.Min(RobustCosts.UsualAxes, gene.Variants.Length));
        double snps = study.Genes.Sum(gene => (double)gene.Variants.Length);
        double tests = (1 + permutations) * traits.Sum(trait => (double)trait.Pairs);
        double sampled = RobustWorkload.FewestInflationPairs * traits.Length;

        double screening = tests * costs.Screening(axes, axes) * prices.Screen;
        double finding = study.SampleSets.Count * costs.Finding(snps) * prices.Model;
        double testing =
            costs.Model(axes, axes) * (DecidingTest.UsualKeepP * tests * prices.Row + sampled * prices.Model);
        double seconds = screening + finding + testing;
        return (seconds, new WorkMix(screening / seconds, 1 - screening / seconds, Files: 0));
    }

    // The rows are weighted by each response in turn, and again for each panel of the columns.
    public double GeneSeconds(GeneRange rows, GeneRange columns, int traits)
    {
        double columnAxes = workload.ScreenedAxes.Sum(columns);
        double panels = Math.Ceiling(Costs.ScreenBytes(columnAxes) / ScanInputs.UsualColumnBytes);
        double rowAxes = panels * traits * workload.ScreenedResponses * workload.ScreenedAxes.Sum(rows);
        double packing = workload.ScreenedResponses > 0 ? Costs.Packing(rowAxes + columnAxes) : 0;
        double backgrounds = workload.CachesBackgrounds ? 0 : traits * Costs.Background();
        return packing * prices.Screen + backgrounds * RobustPrices.Nominal.Model;
    }

    public double PairSeconds(GeneRange rows, GeneRange columns, int traits)
    {
        double screening =
            workload.ScreenedPerPair * Costs.Screening(workload.Axes.Mean(rows), workload.Axes.Mean(columns));
        double model = (workload.Models.Mean(rows) + workload.Models.Mean(columns)) / 2;
        return traits * (workload.ScreenedResponses * screening * prices.Screen + model * _testsPrice);
    }

    public double OtherSeconds(TraitBatch[] batches) =>
        batches.Sum(batch => batch.Traits.Length) * Costs.Background() * RobustPrices.Nominal.Model;
}
