using Spa3G.Shared.LinearAlgebra;
using Spa3G.Worker.Blocks;

namespace Spa3G.Worker.Robust;

/// <summary>Seconds on one core and bytes of a robust scan, for planning.</summary>
/// <param name="FixedEffects">The covariates' columns and the background's axes.</param>
/// <param name="HardCalls">Whether the genotypes are whole numbers, for which there are faster routes.</param>
public readonly record struct RobustCosts(int Samples, double FixedEffects, bool HardCalls = false)
{
    /// <summary>Where a larger share of the pairs is kept, the screen costs more than it saves.</summary>
    public const double LargestScreenedP = 0.3;

    /// <summary>Of a human gene.</summary>
    public const int UsualAxes = 7;

    public Rates Rates { get; init; } = Rates.Nominal;

    /// <summary>The share of the traits that are cases and controls.</summary>
    public double CaseShare { get; init; }

    /// <summary>Screening one pair for one trait.</summary>
    public double Screening(double axes1, double axes2) => Rates.AxesPair + Samples * axes1 * axes2 * Rates.AxesProduct;

    /// <summary>Rounding this many axes into a side of the product.</summary>
    public double Packing(double axes) => Samples * axes * Rates.AxisPacking;

    /// <summary>A gene's axes in double precision.</summary>
    public double Expansion(double snps) => Samples * snps * (HardCalls ? Rates.CallExpansion : Rates.DosageExpansion);

    /// <summary>Every SNP of one gene against every SNP of the other.</summary>
    public double MaxR2(double snps1, double snps2) =>
        HardCalls
            ? snps1 * snps2 * (Rates.CountedSnpPair + Samples * Rates.CountedSample)
            : 2 * snps1 * snps2 * Samples * Rates.ProductFlop + Expansion(snps1 + snps2);

    /// <summary>The regression on each SNP pair of two genes, for the effect size of a hit.</summary>
    public double SnpPairs(double snps1, double snps2, int covariates) =>
        snps1 * snps2 * (Rates.RegressedSnpPair + 2.0 * Samples * (covariates + 6) * Rates.ProductFlop)
        + (snps1 + snps2) * Samples * (covariates + 4) * Rates.ModelMove;

    /// <summary>Making a trait's fixed effects orthonormal.</summary>
    public double Background() => 4.0 * Samples * FixedEffects * FixedEffects * Rates.VectorFlop;

    /// <summary>p_model for one pair.</summary>
    public double Model(double axes1, double axes2)
    {
        double mains = axes1 + axes2;
        double products = axes1 * axes2;
        double flops = 2 * (FixedEffects + mains) * (mains + products) + products * (products + 6);
        double moved = 3 * FixedEffects + 5 * mains + products;
        double logistic = CaseShare * (FixedEffects + mains) * (FixedEffects + mains + products);
        double perSample = flops * Rates.ModelFlop + moved * Rates.ModelMove + logistic * Rates.LogisticFlop;
        return Rates.Model + Samples * perSample + Rates.Eigenvalues(products);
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
