using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Studies;

namespace Spa3G.Worker.Robust;

/// <summary>
/// Plain counts of a robust scan's operations, and its bytes. The counts only say how the work grows, and cut the
/// blocks; what an operation takes comes from a timed trial.
/// </summary>
/// <param name="FixedEffects">The covariates' columns and the background's axes.</param>
public readonly record struct RobustCosts(int Samples, double FixedEffects)
{
    /// <summary>Where a larger share of the pairs is kept, the screen costs more than it saves.</summary>
    public const double LargestScreenedP = 0.3;

    /// <summary>A listed pair's own test costs about as much as screening this many pairs.</summary>
    public const int ScreenedPerTest = 300;

    /// <summary>Of a human gene.</summary>
    public const int UsualAxes = 7;

    // In multiplications: a number that passes through memory, and a scalar step such as a comparison or a rotation.
    private const double Move = 100;
    private const double Step = 1000;

    /// <inheritdoc cref="AxesTest.ScreenShare"/>
    public double ScreenShare { get; init; } = 1;

    /// <summary>The listed pairs' first genes times their second genes, which a screen multiplies.</summary>
    public static double Spanned(IReadOnlyList<GenePair> pairs) =>
        (double)pairs.DistinctBy(pair => pair.Gene1).Count() * pairs.DistinctBy(pair => pair.Gene2).Count();

    /// <summary>Screening one pair for one trait.</summary>
    public double Screening(double axes1, double axes2) => Step + ScreenShare * Samples * axes1 * axes2;

    /// <summary>
    /// Rounding this many axes into a side of the product. Picking samples costs about what it saves.
    /// </summary>
    public double Packing(double axes) => Move * Samples * axes;

    /// <summary>Finding the axes of genes with this many SNPs in all.</summary>
    public double Finding(double snps) => 10 * Move * Samples * snps;

    /// <summary>Making a trait's fixed effects orthonormal.</summary>
    public double Background() => Move / 2 * Samples * FixedEffects * FixedEffects;

    /// <summary>p_model for one pair: its Gram matrix, its eigenvalues and its tail.</summary>
    public double Model(double axes1, double axes2)
    {
        double products = axes1 * axes2;
        double own = axes1 + axes2 + products;
        return Samples * (FixedEffects + own) * (2 * own + Move) + Step * (products * products + 300);
    }

    public double ScreenBytes(double axes) => 2.2 * ScreenShare * Samples * axes;

    /// <summary>
    /// The working memory of one pair's tests. A growing stack leaves as much again to the garbage collector.
    /// </summary>
    /// <param name="logistic">Whether a trait is tied, as every disease is.</param>
    public double PairBytes(double axes1, double axes2, bool logistic)
    {
        double mains = axes1 + axes2;
        double products = axes1 * axes2;
        double bySample = 2 * mains + 2 + (logistic ? FixedEffects + mains + 10 : 0);
        double streamed = RowProducts.Stretch * (FixedEffects + mains + products);
        return 16 * (Samples * bySample + streamed + 3 * products * Math.Min(products, Samples));
    }
}
