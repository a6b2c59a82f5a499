using Spa3G.Coordinator.Preparation;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Coordinator.Planning;

/// <summary>The memory of a scan on the genes' axes.</summary>
/// <param name="batch">The largest, which stands for all.</param>
/// <param name="axes">Each gene's number of them.</param>
/// <param name="fixedEffects">Each trait's number of them.</param>
internal sealed class AxesMemory(
    Study study,
    WorkProxy proxy,
    int[] batch,
    double[] axes,
    double[] fixedEffects,
    int permutations
) : IScanMemory
{
    private readonly GeneSums _axes = new(axes.Length, gene => axes[gene]);

    /// <summary>Of the genes that a first pass will read.</summary>
    public required GeneSums ScreenedAxes { get; init; }

    // What leaves a cache waits a while for the garbage collector.
    public IEnumerable<MemoryUse> Shared()
    {
        double expanded = 8.0 * proxy.Samples * _axes.Total;
        double ofSet = 1.5 * Math.Min(expanded, TraitModels.AxesBytes);
        double ofAll = 1.5 * Math.Min(expanded * study.SampleSets.Count, TraitModels.AxesBytes);
        yield return new("the genes' principal components", ofAll, PlanningMemory.FewerTraits, ofAll - ofSet);

        double one = BackgroundBytes(fixedEffects.Max());
        double backgrounds = Math.Min(fixedEffects.Sum(BackgroundBytes), 1.5 * TraitModels.BackgroundBytes);
        double fits = TraitModels.FitBytes(study, batch.Length);
        double saving = Math.Max(0, backgrounds - one) + PlanningMemory.ButOne(fits, batch.Length);
        yield return new(
            "the traits' fits and fixed effects",
            backgrounds + one + fits,
            PlanningMemory.FewerTraits,
            saving
        );

        double permuted = Math.Min(PermutedBytes(permutations * batch.Length), PermutationMinima.CachedBytes);
        yield return new("the permuted traits", permuted, "use fewer --permutations", permuted);
    }

    public IEnumerable<MemoryUse> OfThread()
    {
        double strip = PackedBytes(Math.Min(ProductNorms.TileRows, _axes.Total) + 2 * axes.Max());
        double permuted = PermutedBytes(Math.Min(permutations, PermutationMinima.AtOnce(proxy.Samples)));
        yield return new("the first pass", strip + 4.0 * proxy.Samples * batch.Length + permuted);

        bool cachesBackgrounds =
            batch.Sum(trait => BackgroundBytes(fixedEffects[trait])) <= TraitModels.BackgroundBytes;
        yield return new(
            "the tests of one pair",
            PairBytes() + (cachesBackgrounds ? 0 : BackgroundBytes(fixedEffects.Max()))
        );
    }

    public double FirstPassBytes(GeneRange genes) =>
        Math.Min(ScanInputs.UsualColumnBytes, PackedBytes(ScreenedAxes.Sum(genes)));

    private double PackedBytes(double count) => QuantizedColumns.BytesPerEntry * proxy.FirstPassDepth * count;

    private double BackgroundBytes(double columns) => 16.0 * proxy.Samples * columns;

    private double PermutedBytes(double responses) => 28.0 * proxy.Samples * responses;

    // Of the widest genes. A growing stack leaves as much again to the garbage collector.
    private double PairBytes()
    {
        double mains = 2 * axes.Max();
        double products = axes.Max() * axes.Max();
        bool logistic = study.Traits.Any(trait => trait.IsTied);
        double bySample = 2 * mains + 2 + (logistic ? fixedEffects.Max() + mains + 10 : 0);
        double streamed = RowProducts.Stretch * (fixedEffects.Max() + mains + products);
        return 2
            * sizeof(double)
            * (proxy.Samples * bySample + streamed + 3 * products * Math.Min(products, proxy.Samples));
    }
}
