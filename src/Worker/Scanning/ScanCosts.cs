using Spa3G.Shared.Statistics.Pairs;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.Screens;

namespace Spa3G.Worker.Scanning;

/// <summary>The size of a gene's kernel: its rank, and its number of distinct genotype rows.</summary>
public readonly record struct GeneShape(double Rank, double Classes);

/// <summary>A screen's rates, and the columns that it holds for a gene.</summary>
/// <param name="Pair">Seconds for a pair, whatever its size.</param>
/// <param name="Product">For each sample and product of the two genes' features.</param>
/// <param name="Packing">For each sample and feature of a gene, once a block.</param>
public readonly record struct ScreenCost(
    double Pair,
    double Product,
    double Packing,
    double ColumnsPerRank,
    double FurtherColumns
)
{
    public static ScreenCost Overall(Rates rates) =>
        new(rates.OverallPair, rates.OverallProduct, rates.OverallPacking, ColumnsPerRank: 1, FurtherColumns: 0);
}

/// <summary>Seconds on one core and bytes of a kernel scan, for planning.</summary>
public readonly record struct ScanCosts(int Samples, int FixedEffects, KernelTest Test, bool Kinship)
{
    /// <summary>Where a larger share of the pairs is kept, bounds cost more than they save.</summary>
    public const double LargestScreenedP = 0.1;

    /// <summary>A pair whose eigenproblem is of a larger order takes seconds or more.</summary>
    public const int LargestQuickPair = 2000;

    // Where the whole inflation sample would cost more than these, its p-values are approximated.
    private const double InflationShare = 0.05;
    private const double FreeInflationSeconds = 0.3;

    public Rates Rates { get; init; } = Rates.Nominal;

    // Also the yardstick of what the probes and the inflation sample may cost where nothing is screened.
    private ScreenCost Screen => Test.ScreenCost(Rates, kinship: false) ?? ScreenCost.Overall(Rates);

    /// <summary>Finding a pair's cells.</summary>
    public double Loading => Rates.Pair + Samples * (Rates.PairSample + Rates.PairFixedEffect * FixedEffects);

    /// <summary>Whether most pairs can be discarded without their exact test.</summary>
    public bool CanScreen(double cut) => cut <= LargestScreenedP && Test.ScreenCost(Rates, Kinship) is not null;

    public double Kernel(GeneShape gene) =>
        8 * Rates.Pair
        + Samples * (Rates.GeneSample + gene.Rank * Rates.GeneCall + FixedEffects * Rates.ScatteredAdd)
        + gene.Classes * gene.Rank * (Rates.GeneClass + 8 * gene.Rank * Rates.ProductFlop)
        + 10 * Math.Pow(gene.Rank, 3) * Rates.EigenFlop
        + KinshipGram(gene.Classes, gene.Rank);

    /// <summary>Screening one pair and one response.</summary>
    public double Screening(double rank1, double rank2) => Screen.Pair + Samples * rank1 * rank2 * Screen.Product;

    /// <summary>Readying this many features for the screen.</summary>
    public double Packing(double features) => Samples * features * Screen.Packing;

    /// <summary>Bytes that the screen holds for one gene on a block's side.</summary>
    public double ScreenBytes(double rank) => 2.2 * Samples * (Screen.ColumnsPerRank * rank + Screen.FurtherColumns);

    /// <summary>The interaction screen's tighter bounds, for a loaded pair and one response.</summary>
    public double SecondLook(GeneShape first, GeneShape second)
    {
        bool boundsSubspace = first.Rank * second.Rank >= InteractionScreen.FewestProductsForSubspace;
        return Tail(first, second) + (boundsSubspace ? Rates.SubspaceBound * Gram(first, second) : 0);
    }

    /// <summary>The Gram matrix of one pair and its eigenvalues, which all responses share.</summary>
    public double Spectrum(GeneShape first, GeneShape second)
    {
        double width = Width(first, second);
        return Loading + Gram(first, second) + Rates.Eigenvalues(width) + KinshipGram(Cells(first, second), width);
    }

    /// <summary>One response's statistic and tail, once the spectrum is known.</summary>
    public double Tail(GeneShape first, GeneShape second) =>
        Rates.Tail
        + Rates.ScatteredAdd * Samples
        + Projection(first, second)
        + Rates.TailEigenvalue * Width(first, second);

    /// <summary>Whether a pair of the inflation sample is worth no exact spectrum.</summary>
    public bool Approximates(GeneShape first, GeneShape second, int sampledPairs, long pairsInScan)
    {
        ScanCosts nominal = this with { Rates = Rates.Nominal };
        double screening = pairsInScan * nominal.Screening(first.Rank, second.Rank);
        double budget = Math.Max(FreeInflationSeconds, InflationShare * screening);
        return !Kinship && sampledPairs * nominal.Spectrum(first, second) > budget;
    }

    /// <summary>What all traits share of a pair of the inflation sample.</summary>
    public double SampledSpectrum(GeneShape first, GeneShape second, int sampledPairs, long pairsInScan)
    {
        bool hasApproximation = (first.Rank + 1) * (second.Rank + 1) < Samples - FixedEffects;
        return Width(first, second) > LargestQuickPair ? 0
            : hasApproximation && Approximates(first, second, sampledPairs, pairsInScan) ? Loading
            : Spectrum(first, second);
    }

    /// <summary>Inverting one trait's covariance.</summary>
    public double Covariance() => Kinship ? Math.Pow(Samples, 3) * Rates.ProductFlop : 0;

    /// <summary>Stage two for one pair and one trait.</summary>
    public double FollowUp(GeneShape first, GeneShape second) =>
        Spectrum(first, second) + (Kinship ? 0 : Reml(first, second));

    public double KernelBytes(GeneShape gene) => 8 * (Samples + (gene.Classes + 3 * gene.Rank) * (gene.Rank + 5));

    /// <summary>The working memory of one pair's tests.</summary>
    public double PairBytes(GeneShape first, GeneShape second)
    {
        double width = Width(first, second);
        double cells = Cells(first, second);
        bool onCellSide = first.Rank * second.Rank > cells;
        return 8
            * (
                8 * width * width
                + (
                    onCellSide || Kinship
                        ? 4 * cells * Math.Max(width, cells)
                        : Math.Min(second.Classes * second.Rank * second.Rank, 2 * PairLimits.MostHeldSquares)
                )
                + Samples * (3 * (first.Rank + second.Rank) + 4 * FixedEffects + 30 + (Kinship ? cells : 0))
            );
    }

    /// <summary>The order of the pair's eigenproblem: its products, or its cells if those are fewer.</summary>
    public double Width(GeneShape first, GeneShape second) =>
        first.Rank + second.Rank + Math.Min(first.Rank * second.Rank, Cells(first, second));

    private double Reml(GeneShape first, GeneShape second)
    {
        double step =
            Gram(first, second)
            + Math.Pow(Width(first, second), 3) * Rates.ProductFlop
            + 2 * (4 + FixedEffects) * Projection(first, second);
        return Rates.Reml + Rates.RemlSample * Samples + Rates.RemlCell * Cells(first, second) + Rates.RemlSteps * step;
    }

    private double Cells(GeneShape first, GeneShape second) =>
        1 / (1.0 / Samples + 1 / (first.Classes * second.Classes));

    private double Projection(GeneShape first, GeneShape second) =>
        2 * Cells(first, second) * second.Rank * Rates.VectorFlop;

    private double Gram(GeneShape first, GeneShape second)
    {
        double cells = Cells(first, second);
        double width = Width(first, second);
        return first.Rank * second.Rank > cells
            ? 2 * cells * width * width * Rates.ProductFlop
            : cells * second.Rank * second.Rank * Rates.VectorFlop
                + (first.Classes / 2 * Rates.ProductFlop + Rates.ScatteredAdd) * width * width;
    }

    private double KinshipGram(double groups, double width) =>
        Kinship
            ? Rates.KinshipEntry * Samples * (Samples + 2 * groups)
                + 2 * groups * width * (groups + width) * Rates.ProductFlop
            : 0;
}
