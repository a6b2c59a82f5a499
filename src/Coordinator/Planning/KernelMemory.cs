using Spa3G.Coordinator.Preparation;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Pairs;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.KernelScan;
using Spa3G.Worker.KernelScan.Kernels;

namespace Spa3G.Coordinator.Planning;

/// <summary>The memory of a scan on the genes' full kernels.</summary>
/// <param name="proxy">For the largest sample set.</param>
internal sealed class KernelMemory(KernelTest test, Study study, WorkProxy proxy, GeneShape[] shapes, bool hasFirstPass)
    : IScanMemory
{
    private readonly GeneSums _ranks = new(shapes.Length, gene => shapes[gene].Rank);

    public IEnumerable<MemoryUse> Shared()
    {
        // Kernels that leave the cache wait a while for the garbage collector.
        const double Most = 1.5 * CohortKernels.MostBytes;
        double ofSet = shapes.Sum(gene => 8 * (proxy.Samples + (gene.Classes + 3 * gene.Rank) * (gene.Rank + 5)));
        double kernels = Math.Min(ofSet * study.SampleSets.Count, Most);
        yield return new("the genes' kernels", kernels, PlanningMemory.FewerTraits, kernels - Math.Min(ofSet, Most));
        if (proxy.HasKinshipMatrix)
        {
            yield return PlanningMemory.OfKinship(study, study.SampleSets.Count, copies: 3);
        }
    }

    public IEnumerable<MemoryUse> OfThread()
    {
        int[] widest = WideGenes.WidestTwo(shapes);
        (GeneShape largest, GeneShape second) = (shapes[widest[0]], shapes[widest[^1]]);
        double strip = Math.Max(largest.Rank, Math.Min(ProductNorms.TileRows, _ranks.Total));
        yield return new("the first pass", 3 * GeneBytes(strip));
        double pair = PairBytes(largest, second);
        const string Remedy = "use --screen omnibus, or leave wide genes out with --max-gene-snps";
        yield return new($"the tests of the widest genes, {WideGenes.Names(study, widest)}", pair, Remedy, pair);
    }

    public double FirstPassBytes(GeneRange genes) => hasFirstPass ? genes.Count * GeneBytes(_ranks.Mean(genes)) : 0;

    private double GeneBytes(double rank) =>
        QuantizedColumns.BytesPerEntry * proxy.Samples * test.FirstPassColumns(rank);

    private double PairBytes(GeneShape first, GeneShape second)
    {
        double features = first.FeaturesWith(second, proxy.Samples);
        double cells = first.CellsWith(second, proxy.Samples);
        double design =
            first.Rank * second.Rank > cells || proxy.HasKinshipMatrix
                ? 4 * cells * Math.Max(features, cells)
                : Math.Min(second.Classes * second.Rank * second.Rank, 2 * PairLimits.MostHeldSquares);
        double bySample =
            3 * (first.Rank + second.Rank) + 4 * proxy.FixedEffects + 30 + (proxy.HasKinshipMatrix ? cells : 0);
        return sizeof(double) * (8 * features * features + design + proxy.Samples * bySample);
    }
}
