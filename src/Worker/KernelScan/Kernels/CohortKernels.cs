using Spa3G.Shared.Failures;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;

namespace Spa3G.Worker.KernelScan.Kernels;

/// <summary>A cohort with a bounded cache of its genes' kernels, shared by all threads.</summary>
public sealed class CohortKernels(Study study, int sampleSet, Cohort cohort)
{
    public const long MostBytes = 1100L << 20;

    private readonly GeneKernel?[] _kernels = new GeneKernel?[study.Genes.Count];
    private readonly Queue<int> _oldestFirst = new();
    private long _kernelBytes;

    public Cohort Cohort => cohort;

    public long Bytes => _kernelBytes + (cohort.HasKinship ? 8L * cohort.SampleCount * cohort.SampleCount : 0);

    public int VaryingSnps(int gene) => study.SampleSets[sampleSet].VaryingSnps[gene];

    public bool Varies(int gene) => VaryingSnps(gene) > 0;

    /// <summary>The kernel of a gene that varies. Two threads may both build it; the results are equal.</summary>
    public GeneKernel this[int gene] =>
        _kernels[gene]
        ?? Remember(
            gene,
            GeneKernel.Of(study, gene, cohort)
                ?? throw new InvalidOperationException($"Gene {study.Genes[gene].Name} does not vary.")
        );

    /// <summary>Null for a gene that does not vary, or whose kernel breaks down.</summary>
    public GeneKernel? Find(int gene)
    {
        try
        {
            return Varies(gene) ? this[gene] : null;
        }
        catch (Exception failure) when (NumericFailure.Is(failure))
        {
            return null;
        }
    }

    private GeneKernel Remember(int gene, GeneKernel kernel)
    {
        lock (_oldestFirst)
        {
            if (_kernels[gene] is null)
            {
                _kernels[gene] = kernel;
                _oldestFirst.Enqueue(gene);
                _kernelBytes += kernel.Bytes;
            }

            while (_kernelBytes > MostBytes && _oldestFirst.Count > 2)
            {
                int oldest = _oldestFirst.Dequeue();
                _kernelBytes -= _kernels[oldest]!.Bytes;
                _kernels[oldest] = null;
            }
        }

        return kernel;
    }
}
