using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;

namespace Spa3G.Worker.Robust;

/// <summary>
/// Seconds on one core and bytes of a robust scan, for planning. The constants are fixed, so that a plan does not
/// depend on the machine that made it; they are the rates of the machine in docs/performance.md.
/// </summary>
/// <param name="FixedEffects">The covariates' columns and the background's axes.</param>
/// <param name="HardCalls">Whether the genotypes are whole numbers, for which there are faster routes.</param>
public readonly record struct RobustCosts(int Samples, double FixedEffects, bool HardCalls = false)
{
    /// <summary>Where a larger share of the pairs is kept, the screen costs more than it saves.</summary>
    public const double LargestScreenedP = 0.3;

    /// <summary>Of a human gene.</summary>
    public const int UsualAxes = 7;

    private const double IntegerMultiplyAdd = 1 / 150e9;
    private const double ProductFlop = 1 / 50e9;
    private const double VectorFlop = 1 / 15e9;
    private const double MovedNumber = 8 / 30e9;

    /// <summary>
    /// The p_screen that a permuted pair must reach. Only minima far below the plan's permutation cut decide a
    /// threshold, so the scan's own looser cut would cost much and change nothing.
    /// </summary>
    public static double PermutationScreenCut(TraitPlan plan) => Math.Min(plan.Cut, plan.PermutationCut);

    /// <summary>How many permutations share one packing of a block's columns, in about 100 MB.</summary>
    public static int PermutationsAtOnce(int samples) => Math.Clamp(4_000_000 / samples, 1, 128);

    /// <summary>Screening one pair for one trait.</summary>
    public double Screening(double axes1, double axes2) => 5e-9 + Samples * axes1 * axes2 * IntegerMultiplyAdd;

    /// <summary>Rounding a gene's axes into a side of the product.</summary>
    public double Packing(double axes) => 2e-7 + 1e-9 * Samples * axes;

    /// <summary>A gene's axes in double precision.</summary>
    public double Expansion(double snps) => Samples * snps * (HardCalls ? 3e-10 : 8e-10);

    /// <summary>Every SNP of one gene against every SNP of the other.</summary>
    public double MaxR2(double snps1, double snps2) =>
        snps1 * snps2 * (HardCalls ? 1e-8 + 4e-12 * Samples : 2 * Samples * ProductFlop)
        + (HardCalls ? 0 : Expansion(snps1 + snps2));

    /// <summary>The regression on each SNP pair of two genes, for the effect size of a hit.</summary>
    public double SnpPairs(double snps1, double snps2, int covariates) =>
        snps1 * snps2 * (1e-7 + 2.0 * Samples * (covariates + 6) * ProductFlop);

    /// <summary>Making a trait's fixed effects orthonormal.</summary>
    public double Background() => 4 * Samples * FixedEffects * FixedEffects * VectorFlop;

    /// <summary>p_model for one pair. The sandwich takes about as long again.</summary>
    public double Model(double axes1, double axes2)
    {
        double mains = axes1 + axes2;
        double products = axes1 * axes2;
        double flops = 2 * (FixedEffects + mains) * (mains + products) + products * (products + 6);
        double moved = 3 * FixedEffects + 5 * mains + products;
        double perSample = flops * ProductFlop + moved * MovedNumber;
        return 1e-5 + Samples * perSample + 1.33 * Math.Pow(products, 3) * VectorFlop + 1.5e-8 * products * products;
    }

    public double ScreenBytes(double axes) => 2.2 * Samples * axes;

    /// <summary>
    /// The working memory of one pair's tests. A growing stack leaves as much again to the garbage collector.
    /// </summary>
    public double PairBytes(double axes1, double axes2, bool cases)
    {
        double mains = axes1 + axes2;
        double products = axes1 * axes2;
        double bySample = 2 * mains + 2 + (cases ? FixedEffects + mains + 5 : 0);
        double streamed = RowProducts.Stretch * (FixedEffects + mains + products);
        return 16 * (Samples * bySample + streamed + 3 * products * Math.Min(products, Samples));
    }
}
