using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;
using Spa3G.Worker.KernelScan;

namespace Spa3G.Coordinator.Planning;

/// <summary>
/// The sizes of the genes' kernels, which linkage lowers. A few kernels are built, and stand for the rest.
/// </summary>
internal static class GeneShapes
{
    private const int MostProbes = 32;
    private const int MostProbedSnps = 200;

    // A rank is at most the number of samples, so in a cohort this small a gene of any width is quick to probe.
    private const int FewSamples = 500;

    public static GeneShape[] Of(Study study, int threads)
    {
        var cohort = Cohort.Of(study, study.Traits[0].SampleSet, BuiltinLinearAlgebra.Best);
        int samples = cohort.SampleCount;
        int[] narrow = [.. Enumerable.Range(0, study.Genes.Count).Where(gene => !IsTooWide(gene))];
        int[] probed = EvenSample.Of(narrow, Math.Min(narrow.Length, MostProbes));
        var shapes = new GeneShape[study.Genes.Count];
        Crew.For(threads, probed.Length, place => shapes[probed[place]] = Probe(probed[place]));

        int[] known = Array.FindAll(probed, gene => shapes[gene].Rank > 0);
        double snps = known.Sum(SnpsOf);
        double rankPerSnp = known.Sum(gene => shapes[gene].Rank) / snps;
        double classesPerSnp = known.Sum(gene => shapes[gene].Classes) / snps;
        return [.. shapes.Select((shape, gene) => shape.Rank > 0 ? shape : Guess(gene))];

        int SnpsOf(int gene) => study.Genes[gene].Variants.Length;

        bool IsTooWide(int gene) => SnpsOf(gene) > MostProbedSnps && samples > FewSamples;

        GeneShape Probe(int gene) =>
            NumericFailure.Or(null, () => GeneKernel.Of(study, gene, cohort)) is { } kernel
                ? GeneShape.Of(kernel)
                : default;

        GeneShape Guess(int gene) =>
            IsTooWide(gene) || known.Length == 0
                ? Largest(study, SnpsOf(gene), samples)
                : new(
                    Math.Clamp(SnpsOf(gene) * rankPerSnp, 1, samples),
                    Math.Clamp(SnpsOf(gene) * classesPerSnp, 2, samples)
                );
    }

    /// <summary>The largest shape that a gene of this many SNPs can have.</summary>
    public static GeneShape Largest(Study study, int snps, int samples) =>
        new(Math.Min(samples, snps * SnpTable.CodesOf(study.Kernel)), samples);
}
