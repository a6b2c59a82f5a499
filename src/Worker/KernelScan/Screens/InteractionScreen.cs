using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Interaction;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Worker.KernelScan.Kernels;

namespace Spa3G.Worker.KernelScan.Screens;

/// <summary>
/// The screen of the exact interaction test, without kinship. Integer products bound the statistic from above and the
/// leading eigenvalues from below, for genes that are not strongly linked. docs/proofs.md derives both bounds; the
/// notation is that of <see cref="InteractionFactors"/>.
/// </summary>
internal sealed class InteractionScreen(SimdWidth width) : IPairScreen
{
    // With fewer products than this, the exact test costs little more than a bound from its leading features.
    private const int FewestProductsForSubspace = 40;

    // The bounds divide by 1 - rho, where rho bounds the genes' largest canonical correlation.
    private const double LargestCorrelation = 0.9;

    // The products' bound on the statistic loosens as rank / sqrt(n). Past this rank it pays only where that ratio is
    // small.
    private const double LargestCheapRank = 6;

    // What further responses may take, to share the products that do not depend on the trait.
    private const long MostResponseBytes = 24 << 20;
    private const int MostSharingResponses = 32;

    private readonly InteractionFactors _rows = new(ProductSide.Left);
    private readonly InteractionFactors _columns = new(ProductSide.Right);
    private readonly ProductNorms _products = new(width);
    private readonly Scratch _memory = new();

    public int MostResponses(GeneRun[] columns, Cohort cohort)
    {
        double bytesEach = ResponseFactors.Bytes(cohort.SampleCount, columns.Length, columns.Sum(run => run.Rank));
        return (int)Math.Clamp(MostResponseBytes / bytesEach, 1, MostSharingResponses);
    }

    public StripScreen Load(
        GeneRun[] columns,
        IReadOnlyList<Response> responses,
        CohortKernels kernels,
        CancellationToken cancellation
    )
    {
        Cohort cohort = kernels.Cohort;
        double[] criticalsOfOne =
        [
            .. responses.Select(response =>
                RatioTail.CriticalValue(new Spectrum([1], cohort.ResidualDimensions), response.ScreenLogCut)
            ),
        ];
        double rank = columns.Average(run => (double)run.Rank);
        bool boundsStatistic = rank <= Math.Max(LargestCheapRank, Math.Sqrt(cohort.SampleCount) / 10);
        _columns.Load(columns, responses, boundsStatistic, kernels, cancellation);
        var loaded = new Loaded(responses, cohort, criticalsOfOne, boundsStatistic);

        return (rows, firstColumn, survivors) =>
        {
            _memory.Reset();
            _rows.Load(rows, responses, boundsStatistic, kernels, cancellation);
            Strip strip = BoundSpectra(loaded, firstColumn, cancellation);
            for (int response = 0; response < responses.Count; response++)
            {
                MarkResponse(strip, response, firstColumn, survivors, cancellation);
            }

            return (tester, row, column, response) => Discards(strip, tester, row, column, response);
        };
    }

    private bool Discards(Strip strip, PairTester tester, int row, int column, int response)
    {
        MainEffectFit first = _rows.Responses[response].Fits[row];
        MainEffectFit second = _columns.Responses[response].Fits[column];
        double statistic = tester
            .InteractionStatistic(strip.Loaded.Responses[response].Residual, first.Scores, second.Scores)
            .Statistic;
        if (BoundExceeds(strip, row, column, response, statistic))
        {
            return true;
        }

        double logCut = strip.Loaded.Responses[response].ScreenLogCut;
        return first.Gene.Rank * second.Gene.Rank >= FewestProductsForSubspace
            && (
                tester.InteractionLowerBound(statistic, 0.8) > logCut
                || tester.InteractionLowerBound(statistic, 0.92) > logCut
            );
    }

    // The products that no trait enters.
    private Strip BoundSpectra(Loaded loaded, int firstColumn, CancellationToken cancellation)
    {
        Matrix correlations = NormsOf(_rows.Basis, _columns.Basis);
        Matrix rowAbsorbed = NormsOf(_rows.BasisByLeading, _columns.Leading);
        Matrix columnAbsorbed = NormsOf(_rows.Leading, _columns.BasisByLeading);
        Matrix absorbed = _memory.Take(correlations.Rows, correlations.Columns);
        for (int row = 0; row < absorbed.Rows; row++)
        {
            for (int column = firstColumn; column < absorbed.Columns; column++)
            {
                double room = 1 - correlations[row, column];
                absorbed[row, column] =
                    room < 1 - LargestCorrelation
                        ? double.PositiveInfinity
                        : SumOfSquares(rowAbsorbed[row, column], columnAbsorbed[row, column]) / room;
            }
        }

        return new Strip(
            loaded,
            correlations,
            absorbed,
            Fluctuations: NormsOf(_rows.LeadingSquares, _columns.LeadingSquares),
            DiagonalFluctuations: NormsOf(_rows.LeadingDiagonal, _columns.LeadingDiagonal),
            Traces: NormsOf(_rows.SquaredNorms, _columns.SquaredNorms)
        );

        Matrix NormsOf(QuantizedColumns left, QuantizedColumns right) => Norms(left, right, firstColumn, cancellation);
    }

    private void MarkResponse(
        Strip strip,
        int response,
        int firstColumn,
        Survivors survivors,
        CancellationToken cancellation
    )
    {
        using Scratch.Frame frame = _memory.Enter();
        ResponseFactors rows = _rows.Responses[response];
        ResponseFactors columns = _columns.Responses[response];
        Matrix scores = strip.Loaded.BoundsStatistic
            ? Norms(rows.Scores, columns.Scores, firstColumn, cancellation)
            : default;
        Matrix rowOverlaps = strip.Loaded.BoundsStatistic
            ? Norms(_rows.Basis, columns.Fit, firstColumn, cancellation)
            : default;
        Matrix columnOverlaps = strip.Loaded.BoundsStatistic
            ? Norms(rows.Fit, _columns.Basis, firstColumn, cancellation)
            : default;
        for (int row = 0; row < strip.Correlations.Rows; row++)
        {
            for (int column = firstColumn; column < strip.Correlations.Columns; column++)
            {
                if (!IsDiscarded(row, column))
                {
                    survivors.Add(row, column, response);
                }
            }
        }

        bool IsDiscarded(int row, int column)
        {
            double room = 1 - strip.Correlations[row, column];
            if (room < 1 - LargestCorrelation)
            {
                return false;
            }

            double statistic = strip.Loaded.BoundsStatistic
                ? BoundFromProducts(row, column, room)
                : BoundFromBackfit(row, column, room);
            return BoundExceeds(strip, row, column, response, statistic);
        }

        double BoundFromProducts(int row, int column, double room) =>
            StatisticBound(
                scores[row, column] / Math.Sqrt(strip.Loaded.Cohort.SampleCount),
                strip.Traces[row, column],
                SumOfSquares(rowOverlaps[row, column], columnOverlaps[row, column]) / room,
                1 - (rows.Explained[row] + columns.Explained[column]) / room
            );

        double BoundFromBackfit(int row, int column, double room)
        {
            cancellation.ThrowIfCancellationRequested();
            var fit = Backfit.Of(
                rows.Fits[row],
                columns.Fits[column],
                strip.Loaded.Responses[response].Residual,
                _memory
            );
            double shift = fit.Unfitted / room;
            return StatisticBound(fit.Scores, strip.Traces[row, column], shift, fit.SquaredLength - shift);
        }
    }

    private Matrix Norms(QuantizedColumns left, QuantizedColumns right, int firstColumn, CancellationToken cancellation)
    {
        Matrix norms = _memory.Take(left.Groups, right.Groups);
        _products.Compute(left, right, firstColumn, norms, cancellation);
        return norms;
    }

    // The joint fit's residual lies within a shift of the one that gave the scores, which moves them by at most |C1 (.)
    // C2| times that.
    private static double StatisticBound(double scores, double trace, double squaredShift, double squaredResidual)
    {
        double root = scores + Math.Sqrt(trace * squaredShift);
        return squaredResidual > 1e-3 ? root * root / squaredResidual : double.PositiveInfinity;
    }

    private static double SumOfSquares(double x, double y) => x * x + y * y;

    // The leading products' Gram matrix is diag(e1 e2 / n), plus a fluctuation, less what the fixed effects absorb.
    private bool BoundExceeds(Strip strip, int row, int column, int response, double statistic)
    {
        double[] first = _rows.Energies[row];
        double[] second = _columns.Energies[column];
        double samples = strip.Loaded.Cohort.SampleCount;
        double largest = first[0] * second[0] / samples;
        double absorbed = strip.Absorbed[row, column] + 1e-9 * largest;
        double fluctuation = strip.Fluctuations[row, column];
        if (statistic < (largest - fluctuation - absorbed) * strip.Loaded.CriticalsOfOne[response])
        {
            return true;
        }

        Span<double> expected = stackalloc double[first.Length * second.Length];
        for (int axis = 0; axis < first.Length; axis++)
        {
            Vectors.Scale(first[axis] / samples, second, expected[(axis * second.Length)..]);
        }

        expected.Sort();
        expected.Reverse();

        // The j largest diagonal entries sum to at least the expected ones, less sqrt(j) times their fluctuation and
        // the absorbed trace. The eigenvalues majorize the diagonal, and so any falling sequence within those sums.
        int count = 0;
        for (double spare = -absorbed, previous = largest; count < expected.Length; count++)
        {
            spare += expected[count];
            previous = Math.Min(previous, spare - Math.Sqrt(count + 1) * strip.DiagonalFluctuations[row, column]);
            if (!(previous > 0))
            {
                break;
            }

            expected[count] = previous;
            spare -= previous;
        }

        return RatioTail.MajorantsExceed(
            new Spectrum(expected[..count], strip.Loaded.Cohort.ResidualDimensions),
            largest + fluctuation,
            statistic,
            strip.Loaded.Responses[response].ScreenLogCut
        );
    }

    private sealed record Loaded(
        IReadOnlyList<Response> Responses,
        Cohort Cohort,
        double[] CriticalsOfOne,
        bool BoundsStatistic
    );

    /// <summary>
    /// The bounds that no trait enters, one row a gene of the strip and one column a gene of the columns.
    /// </summary>
    private sealed record Strip(
        Loaded Loaded,
        Matrix Correlations,
        Matrix Absorbed,
        Matrix Fluctuations,
        Matrix DiagonalFluctuations,
        Matrix Traces
    );
}
