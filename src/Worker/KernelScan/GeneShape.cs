using Spa3G.Shared.Statistics.Genes;

namespace Spa3G.Worker.KernelScan;

/// <summary>The size of a gene's kernel: its rank, and its number of distinct genotype rows.</summary>
public readonly record struct GeneShape(double Rank, double Classes)
{
    /// <summary>A pair with more features takes seconds or more.</summary>
    public const int LargestQuickPair = 2000;

    public static GeneShape Of(GeneKernel kernel) => new(kernel.Rank, kernel.ClassSizes.Length);

    /// <summary>About how many cells of the pair's contingency table hold a sample.</summary>
    public double CellsWith(GeneShape other, int samples) => 1 / (1.0 / samples + 1 / (Classes * other.Classes));

    /// <summary>The order of the pair's eigenproblem: its products, or its cells if those are fewer.</summary>
    public double FeaturesWith(GeneShape other, int samples) =>
        Rank + other.Rank + Math.Min(Rank * other.Rank, CellsWith(other, samples));
}
