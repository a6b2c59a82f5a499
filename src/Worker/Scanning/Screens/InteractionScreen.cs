using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Worker.Scanning.Screens;

/// <summary>
/// The screen of the exact interaction test, without kinship. Integer products bound the statistic from above and the
/// leading eigenvalues from below, for genes that are not strongly linked. docs/method.md derives both bounds; the
/// notation is that of <see cref="InteractionFactors"/>.
/// </summary>
internal sealed class InteractionScreen(SimdWidth width) : IPairScreen
{
    // The bounds divide by 1 - rho, where rho bounds the genes' largest canonical correlation.
    private const double LargestCorrelation = 0.9;

    // The bound on the statistic loosens as rank / sqrt(n). Past this rank it pays only where that ratio is small.
    private const double LargestCheapRank = 6;

    // With fewer products than this, the exact test costs little more than a bound from its leading features.
    private const int FewestProductsForSubspace = 40;

    private readonly InteractionFactors _rows = new(ProductSide.Left), _columns = new(ProductSide.Right);
    private readonly ProductNorms _products = new(width);
    private readonly Scratch _strip = new();
    private Response _response = null!;
    private CohortKernels _kernels = null!;
    private Matrix _eigenvalueLosses;
    private double _criticalOfOne;
    private bool _boundsStatistic;

    public int MostResponses => 1;

    public void LoadColumns(GeneRun[] columns, IReadOnlyList<Response> responses, CohortKernels kernels, CancellationToken cancellation)
    {
        (_response, _kernels) = (responses[0], kernels);
        _criticalOfOne = RatioTail.CriticalValue(new Spectrum([1], kernels.Cohort.ResidualDimensions), _response.ScreenLogCut);
        double rank = columns.Average(run => (double)run.Rank);
        _boundsStatistic = rank <= Math.Max(LargestCheapRank, Math.Sqrt(kernels.Cohort.SampleCount) / 10);
        _columns.Load(columns, _response, _boundsStatistic, kernels, cancellation);
    }

    public void Mark(ReadOnlySpan<GeneRun> rows, int firstColumn, Survivors survivors, CancellationToken cancellation)
    {
        _strip.Reset();
        _rows.Load(rows, _response, _boundsStatistic, _kernels, cancellation);
        Matrix correlations = Norms(_rows.Basis, _columns.Basis);
        Matrix rowAbsorbed = Norms(_rows.BasisByLeading, _columns.Leading), columnAbsorbed = Norms(_rows.Leading, _columns.BasisByLeading);
        _eigenvalueLosses = Norms(_rows.LeadingSquares, _columns.LeadingSquares);
        (Matrix scores, Matrix traces, Matrix rowOverlaps, Matrix columnOverlaps) = _boundsStatistic
            ? (Norms(_rows.Scores, _columns.Scores), Norms(_rows.SquaredNorms, _columns.SquaredNorms), Norms(_rows.Basis, _columns.Fit), Norms(_rows.Fit, _columns.Basis))
            : default;
        for (int row = 0; row < rows.Length; row++)
        {
            for (int column = firstColumn; column < correlations.Columns; column++)
            {
                double room = 1 - correlations[row, column];
                _eigenvalueLosses[row, column] += room < 1 - LargestCorrelation
                    ? double.PositiveInfinity
                    : SumOfSquares(rowAbsorbed[row, column], columnAbsorbed[row, column]) / room;
                if (!_boundsStatistic || room < 1 - LargestCorrelation || !BoundExceeds(row, column, StatisticBound(row, column, room)))
                {
                    survivors.Add(row, column, 0);
                }
            }
        }

        double StatisticBound(int row, int column, double room)
        {
            double squaredShift = SumOfSquares(rowOverlaps[row, column], columnOverlaps[row, column]) / room;
            double root = scores[row, column] / Math.Sqrt(_kernels.Cohort.SampleCount) + Math.Sqrt(traces[row, column] * squaredShift);
            double residual = 1 - (_rows.Explained[row] + _columns.Explained[column]) / room;
            return residual > 1e-3 ? root * root / residual : double.PositiveInfinity;
        }

        Matrix Norms(QuantizedColumns left, QuantizedColumns right)
        {
            Matrix norms = _strip.Take(left.Groups, right.Groups);
            _products.Compute(left, right, firstColumn, norms, cancellation);
            return norms;
        }
    }

    public bool Discards(PairTester tester, int row, int column, Response response)
    {
        double statistic = tester.InteractionStatistic(response.Residual, _rows.MainScores[row], _columns.MainScores[column]).Statistic;
        return BoundExceeds(row, column, statistic)
            || (_rows.MainScores[row].Length * _columns.MainScores[column].Length >= FewestProductsForSubspace
                && (tester.InteractionLowerBound(statistic, 0.7) > response.ScreenLogCut || tester.InteractionLowerBound(statistic, 0.9) > response.ScreenLogCut));
    }

    private static double SumOfSquares(double x, double y) => x * x + y * y;

    // The leading products' Gram matrix is diag(e1 e2 / n) up to the loss, so by Weyl's inequality so are its eigenvalues.
    private bool BoundExceeds(int row, int column, double statistic)
    {
        double[] first = _rows.Energies[row], second = _columns.Energies[column];
        double samples = _kernels.Cohort.SampleCount, largest = first[0] * second[0] / samples;
        double loss = _eigenvalueLosses[row, column] + 1e-9 * largest;
        if (statistic < (largest - loss) * _criticalOfOne)
        {
            return true;
        }

        Span<double> eigenvalues = stackalloc double[InteractionFactors.MostLeading * InteractionFactors.MostLeading];
        int count = 0;
        foreach (double ofFirst in first)
        {
            foreach (double ofSecond in second)
            {
                eigenvalues[count] = ofFirst * ofSecond / samples - loss;
                count += eigenvalues[count] > 0 ? 1 : 0;
            }
        }

        return RatioTail.LowerBound(new Spectrum(eigenvalues[..count], _kernels.Cohort.ResidualDimensions), statistic) > _response.ScreenLogCut;
    }
}
