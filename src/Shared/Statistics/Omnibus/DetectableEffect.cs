using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Omnibus;

/// <summary>What one pair of SNPs must do for the omnibus test to support it four times in five.</summary>
/// <param name="Share">
/// For a quantitative trait: of the variance that the fixed effects leave. NaN for cases, or if no effect would do.
/// </param>
/// <param name="OddsRatio">For cases: of the product of the allele counts. NaN likewise.</param>
public sealed record DetectableEffect(double Share, double OddsRatio)
{
    public const double Power = 0.8;

    /// <summary>Of the counted allele of each SNP.</summary>
    public const double Frequency = 0.3;

    private const double PowerQuantile = 0.8416;
    private const double LargestShare = 0.5;
    private const double LargestLogOdds = 4;
    private const double LargestTilt = 20;

    private static readonly double[] Genotypes =
    [
        (1 - Frequency) * (1 - Frequency),
        2 * Frequency * (1 - Frequency),
        Frequency * Frequency,
    ];

    // The product of the centred allele counts in each of the nine pairs of genotypes, and their frequencies.
    private static readonly (double Product, double Frequency)[] Cells =
    [
        .. from first in Genotypes.Index()
        from second in Genotypes.Index()
        select ((first.Index - 2 * Frequency) * (second.Index - 2 * Frequency), first.Item * second.Item),
    ];

    // A grid for a standard normal.
    private static readonly (double Value, double Chance)[] Errors =
    [
        .. Enumerable.Range(-5, 11).Select(value => ((double)value, Normal.PDF(0, 1, value))),
    ];

    public bool Exists => !double.IsNaN(Share) || !double.IsNaN(OddsRatio);

    /// <param name="snpPairs">The pairs of tags in a pair of genes.</param>
    public static DetectableEffect Of(Trait trait, double threshold, long snpPairs)
    {
        double level = snpPairs > 1 ? threshold / 2 / snpPairs : threshold;
        double needed =
            Math.Pow(Math.Sqrt(ChiSquare.UpperQuantile(Math.Log(level))) + PowerQuantile, 2) / trait.Values.Length;
        double cases = trait.IsDisease ? trait.CutInTwo().Average() : 0;
        return trait.IsDisease
            ? new(double.NaN, Math.Exp(Solve(logOdds => OfCases(logOdds, cases), needed, LargestLogOdds)))
            : new(Solve(OfQuantities, needed, LargestShare), double.NaN);
    }

    // The chi-square for each sample under random signs, which is the weakest of the three p-values for normal errors.
    // With terms t = product * residual, it is twice the largest mean of s t - log cosh(s t) over s.
    private static double OfQuantities(double share)
    {
        if (share == 0)
        {
            return 0;
        }

        double deviation = 2 * Frequency * (1 - Frequency);
        double slope = Math.Sqrt(share / (1 - share)) / deviation;
        (double Value, double Chance)[] terms =
        [
            .. from cell in Cells
            from error in Errors
            select (cell.Product * (slope * cell.Product + error.Value), cell.Frequency * error.Chance),
        ];
        double mean = terms.Sum(term => term.Chance * term.Value);
        double tilt = Solve(
            s => terms.Sum(term => term.Chance * term.Value * Math.Tanh(s * term.Value)),
            mean,
            LargestTilt
        );
        return 2 * (tilt * mean - terms.Sum(term => term.Chance * Math.Log(Math.Cosh(tilt * term.Value))));
    }

    // The same for cases: the deviance of the cells' risks from the overall one.
    private static double OfCases(double logOdds, double cases)
    {
        const double Reach = 50;
        double intercept = Solve(
            shift => Risks(shift - Reach).Sum(cell => cell.Frequency * cell.Risk),
            cases,
            2 * Reach
        );
        return Risks(intercept - Reach)
            .Sum(cell =>
                2
                * cell.Frequency
                * (cell.Risk * Math.Log(cell.Risk / cases) + (1 - cell.Risk) * Math.Log((1 - cell.Risk) / (1 - cases)))
            );

        IEnumerable<(double Frequency, double Risk)> Risks(double shift) =>
            Cells.Select(cell => (cell.Frequency, 1 / (1 + Math.Exp(-shift - logOdds * cell.Product))));
    }

    private static double Solve(Func<double, double> rising, double target, double most) =>
        rising(most) > target
            ? Brent.FindRoot(x => rising(x) - target, 0, most, accuracy: 1e-10, maxIterations: 200)
            : double.NaN;
}
