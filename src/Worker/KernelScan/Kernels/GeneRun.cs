using Spa3G.Shared.Statistics.Genes;

namespace Spa3G.Worker.KernelScan.Kernels;

/// <summary>Neighbouring genes with the same kernel. One test stands for all of them.</summary>
internal sealed class GeneRun(int first, int rank, KernelFingerprint fingerprint)
{
    public List<int> Genes { get; } = [first];

    public int First => first;

    public int Rank => rank;

    public KernelFingerprint Fingerprint => fingerprint;
}
