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

    private readonly InteractionFactors _rows = new(ProductSide.Left), _columns = new(ProductSide.Right);
    private readonly ProductNorms _products = new(width);
    private readonly Scratch _strip = new();
    private Response _response = null!;
    private CohortKernels _kernels = null!;
    private Matrix _eigenvalueLosses;
    private double _criticalOfOne;

    public int MostResponses => 1;

    public void LoadColumns(GeneRun[] columns, IReadOnlyList<Response> responses, CohortKernels kernels, CancellationToken cancellation)
    {
        (_response, _kernels) = (responses[0], kernels);
        _criticalOfOne = RatioTail.CriticalValue(new Spectrum([1], kernels.Cohort.ResidualDimensions), _response.ScreenLogCut);
        _columns.Load(columns, _response, kernels, cancellation);
    }

    public void Mark(ReadOnlySpan<GeneRun> rows, int firstColumn, Survivors survivors, CancellationToken cancellation)
    {
        _strip.Reset();
        _rows.Load(rows, _response, _kernels, cancellation);
        Matrix scores = Norms(_rows.Scores, _columns.Scores), correlations = Norms(_rows.Basis, _columns.Basis);
        Matrix rowOverlaps = Norms(_rows.Basis, _columns.Fit), columnOverlaps = Norms(_rows.Fit, _columns.Basis);
        Matrix rowAbsorbed = Norms(_rows.BasisByLeading, _columns.Leading), columnAbsorbed = Norms(_rows.Leading, _columns.BasisByLeading);
        Matrix traces = Norms(_rows.SquaredNorms, _columns.SquaredNorms);
        _eigenvalueLosses = Norms(_rows.LeadingSquares, _columns.LeadingSquares);
        double rootSamples = Math.Sqrt(_kernels.Cohort.SampleCount);
        for (int row = 0; row < rows.Length; row++)
        {
            for (int column = firstColumn; column < scores.Columns; column++)
            {
                double room = 1 - correlations[row, column];
                double residual = 1 - (_rows.Explained[row] + _columns.Explained[column]) / room;
                if (room < 1 - LargestCorrelation || residual < 1e-3)
                {
                    _eigenvalueLosses[row, column] = double.PositiveInfinity;
                    survivors.Add(row, column, 0);
                    continue;
                }

                _eigenvalueLosses[row, column] += SumOfSquares(rowAbsorbed[row, column], columnAbsorbed[row, column]) / room;
                double squaredShift = SumOfSquares(rowOverlaps[row, column], columnOverlaps[row, column]) / room;
                double root = scores[row, column] / rootSamples + Math.Sqrt(traces[row, column] * squaredShift);
                if (!BoundExceeds(row, column, root * root / residual))
                {
                    survivors.Add(row, column, 0);
                }
            }
        }

        Matrix Norms(QuantizedColumns left, QuantizedColumns right)
        {
            Matrix norms = _strip.Take(left.Groups, right.Groups);
            _products.Compute(left, right, firstColumn, norms, cancellation);
            return norms;
        }
    }

    public bool Discards(PairTester tester, int row, int column, Response response) =>
        double.IsFinite(_eigenvalueLosses[row, column]) && BoundExceeds(row, column, tester.InteractionStatistic(response.Residual).Statistic);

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

        return count > 0 && RatioTail.LogP(new Spectrum(eigenvalues[..count], _kernels.Cohort.ResidualDimensions), statistic) > _response.ScreenLogCut;
    }
}
