using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Planning;

/// <summary>
/// Finds the genes that have the kernel of the one before, so that one test serves both. In a cross that is common,
/// even where their SNPs differ.
/// </summary>
internal static class NeighbourRepeats
{
    private const int MostSampled = 64;

    /// <summary>For each gene, 1 or 0 if it was compared, and otherwise the share of those that were.</summary>
    /// <param name="known">The probed genes' fingerprints. This adds to them.</param>
    /// <param name="comparesAll">Otherwise only some of the probed genes are compared with their neighbours.</param>
    public static double[] Chances(
        Study study,
        KernelFingerprint?[] known,
        Func<int, KernelFingerprint?> fingerprintOf,
        bool comparesAll,
        int threads
    )
    {
        if (study.Pairs is not null)
        {
            return new double[known.Length];
        }

        int[] later = [.. Enumerable.Range(1, known.Length - 1)];
        int[] wanted = comparesAll ? [0, .. later] : NeighboursOfSome(Array.FindAll(later, IsKnown));
        Crew.For(threads, wanted.Length, place => known[wanted[place]] ??= fingerprintOf(wanted[place]));

        int[] compared = Array.FindAll(later, gene => WasCompared(gene) && !HasSameVariants(gene));
        double share = compared.Count(HasSameKernel) / Math.Max(1.0, compared.Length);
        return [0, .. later.Select(Chance)];

        double Chance(int gene) =>
            HasSameVariants(gene) ? 1
            : !WasCompared(gene) ? share
            : HasSameKernel(gene) ? 1
            : 0;

        bool IsKnown(int gene) => known[gene] is not null;

        bool WasCompared(int gene) => IsKnown(gene) && IsKnown(gene - 1);

        bool HasSameKernel(int gene) => known[gene] == known[gene - 1];

        bool HasSameVariants(int gene) =>
            study.Genes[gene].Variants.AsSpan().SequenceEqual(study.Genes[gene - 1].Variants);
    }

    private static int[] NeighboursOfSome(int[] genes)
    {
        int stride = 1 + (genes.Length - 1) / MostSampled;
        return [.. genes.Where((_, place) => place % stride == 0).Select(gene => gene - 1)];
    }
}
