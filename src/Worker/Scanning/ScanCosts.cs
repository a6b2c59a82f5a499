using Spa3G.Shared.Statistics.Pairs;

namespace Spa3G.Worker.Scanning;

/// <summary>The size of a gene's kernel: its rank, and its number of distinct genotype rows.</summary>
public readonly record struct GeneShape(double Rank, double Classes);

/// <summary>
/// A screen's work for a pair, in products of two genes' features, and the columns that it holds for a gene.
/// </summary>
public readonly record struct ScreenCost(double Products, double ColumnsPerRank, double FurtherColumns);

/// <summary>
/// Seconds on one core and bytes, for planning. The constants are fixed, so that a plan does not depend on the machine
/// that made it; they were fitted on the machine in docs/performance.md.
/// </summary>
public readonly record struct ScanCosts(int Samples, int FixedEffects, KernelTest Test, bool Kinship)
{
    /// <summary>Where a larger share of the pairs is kept, bounds cost more than they save.</summary>
    public const double LargestScreenedP = 0.1;

    /// <summary>A pair whose eigenproblem is of a larger order takes seconds or more.</summary>
    public const int LargestQuickPair = 2000;

    // Where the whole inflation sample would cost more than these, its p-values are approximated.
    private const double InflationShare = 0.05;
    private const double FreeInflationSeconds = 0.3;

    private const double IntegerMultiplyAdd = 1 / 170e9;
    private const double ProductFlop = 1 / 60e9;
    private const double VectorFlop = 1 / 15e9;

    // Also the yardstick of what the probes and the inflation sample may cost where nothing is screened.
    private ScreenCost Screen => Test.ScreenCost(kinship: false) ?? new ScreenCost(1, 1, 0);

    // Finding a pair's cells.
    private double Loading => 1e-6 + Samples * (4e-9 + 2e-9 * FixedEffects);

    /// <summary>Whether most pairs can be discarded without their exact test.</summary>
    public bool CanScreen(double cut) => cut <= LargestScreenedP && Test.ScreenCost(Kinship) is not null;

    public double Kernel(GeneShape gene) =>
        8e-6
        + Samples * (2e-8 + 1e-9 * FixedEffects)
        + gene.Classes * gene.Rank * (1e-8 + 8 * gene.Rank * ProductFlop)
        + 10 * Math.Pow(gene.Rank, 3) * VectorFlop
        + KinshipGram(gene.Classes, gene.Rank);

    /// <summary>Screening one pair and one response.</summary>
    public double Screening(double rank1, double rank2) =>
        Screen.Products * (5e-9 + Samples * rank1 * rank2 * IntegerMultiplyAdd);

    /// <summary>Bytes that the screen holds for one gene on a block's side.</summary>
    public double ScreenBytes(double rank) => 2.2 * Samples * (Screen.ColumnsPerRank * rank + Screen.FurtherColumns);

    /// <summary>The Gram matrix of one pair and its eigenvalues, which all responses share.</summary>
    public double Spectrum(GeneShape first, GeneShape second)
    {
        double width = Width(first, second);
        return Loading
            + Gram(first, second)
            + 1.33 * Math.Pow(width, 3) * VectorFlop
            + 1.5e-8 * width * width
            + KinshipGram(Cells(first, second), width);
    }

    /// <summary>One response's statistic and tail, once the spectrum is known.</summary>
    public double Tail(GeneShape first, GeneShape second) =>
        5e-7 + 1e-9 * Samples + Projection(first, second) + 3e-8 * Width(first, second);

    /// <summary>Whether a pair of the inflation sample is worth no exact spectrum.</summary>
    public bool Approximates(GeneShape first, GeneShape second, int sampledPairs, long pairsInScan)
    {
        double budget = Math.Max(
            FreeInflationSeconds,
            InflationShare * pairsInScan * Screening(first.Rank, second.Rank)
        );
        return !Kinship && sampledPairs * Spectrum(first, second) > budget;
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
    public double Covariance() => Kinship ? Math.Pow(Samples, 3) * ProductFlop : 0;

    /// <summary>Stage two for one pair and one trait.</summary>
    public double FollowUp(GeneShape first, GeneShape second) =>
        Spectrum(first, second) + (Kinship ? 0 : Reml(first, second));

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

    // Both fits, from all their starts.
    private double Reml(GeneShape first, GeneShape second)
    {
        const int steps = 25;
        double reducing = 1e-4 + 7e-8 * Samples;
        double step =
            Gram(first, second)
            + Math.Pow(Width(first, second), 3) * ProductFlop
            + 2 * (4 + FixedEffects) * Projection(first, second)
            + 4e-8 * Cells(first, second);
        return reducing + steps * step;
    }

    private double Cells(GeneShape first, GeneShape second) =>
        1 / (1.0 / Samples + 1 / (first.Classes * second.Classes));

    private double Projection(GeneShape first, GeneShape second) => 2 * Cells(first, second) * second.Rank * VectorFlop;

    private double Gram(GeneShape first, GeneShape second)
    {
        double cells = Cells(first, second);
        double width = Width(first, second);
        return first.Rank * second.Rank > cells
            ? 2 * cells * width * width * ProductFlop
            : cells * second.Rank * second.Rank * VectorFlop + (first.Classes / 2 * ProductFlop + 1e-9) * width * width;
    }

    private double KinshipGram(double groups, double width) =>
        Kinship ? 4e-10 * Samples * (Samples + 2 * groups) + 2 * groups * width * (groups + width) * ProductFlop : 0;
}
