using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Worker.KernelScan.Kernels;

namespace Spa3G.Worker.KernelScan.Screens;

/// <summary>
/// The screen of the exact overall test. One integer product bounds t = 3 |Z1'r|^2 + 3 |Z2'r|^2 + |Z1' diag(r) Z2|^2
/// from above for a whole strip of pairs, and three tiers bound p from below: by either gene's spectrum alone, by both
/// genes' spectra, and by the pair's own main-effect features.
/// </summary>
internal sealed class OverallScreen(SimdWidth width) : IPairScreen
{
    // With fewer products than this, the exact test costs little more than the later tiers would.
    private const int FewestProductsForJoint = 12;
    private const int FewestProductsForSubspace = 64;

    private readonly QuantizedColumns _left = new(ProductSide.Left);
    private readonly QuantizedColumns _right = new(ProductSide.Right);
    private readonly ProductNorms _products = new(width);
    private readonly Scratch _work = new();
    private float[] _residuals = [];
    private float[] _features = [];
    private float[] _column = [];
    private float[] _byClass = [];

    public int MostResponses(GeneRun[] columns, Cohort cohort) => Survivors.MostResponses;

    public StripScreen Load(
        GeneRun[] columns,
        IReadOnlyList<Response> responses,
        CohortKernels kernels,
        CancellationToken cancellation
    )
    {
        int depth = QuantizedColumns.Padded(kernels.Cohort.SampleCount);
        Span<float> residuals = SingleColumns.Reserve(ref _residuals, responses.Count * depth);
        Span<float> column = SingleColumns.Reserve(ref _column, depth);
        for (int response = 0; response < responses.Count; response++)
        {
            SingleColumns.Convert(responses[response].Residual.Values, residuals.Slice(response * depth, depth));
        }

        var loaded = new Loaded(new GeneBounds(columns.Length, responses), responses, kernels, cancellation);
        _right.Begin(depth, columns.Length, TotalRank(columns));
        for (int run = 0; run < columns.Length; run++)
        {
            cancellation.ThrowIfCancellationRequested();
            GeneKernel kernel = kernels[columns[run].First];
            loaded.Columns.Set(run, kernel);
            for (int axis = 0; axis < kernel.Rank; axis++)
            {
                Expand(kernel, axis, column);
                _right.Add(column);
            }

            _right.EndGroup();
        }

        return (rows, firstColumn, survivors) => Mark(loaded, rows, firstColumn, survivors);
    }

    private SecondLook Mark(Loaded loaded, GeneRun[] rows, int firstColumn, Survivors survivors)
    {
        int depth = QuantizedColumns.Padded(loaded.Kernels.Cohort.SampleCount);
        int totalRank = TotalRank(rows);
        Span<float> features = SingleColumns.Reserve(ref _features, totalRank * depth);
        Span<float> column = _column.AsSpan(0, depth);
        var strip = new GeneBounds(rows.Length, loaded.Responses);
        for (int run = 0, at = 0; run < rows.Length; run++)
        {
            GeneKernel kernel = loaded.Kernels[rows[run].First];
            strip.Set(run, kernel);
            for (int axis = 0; axis < kernel.Rank; axis++, at += depth)
            {
                Expand(kernel, axis, features.Slice(at, depth));
            }
        }

        using Scratch.Frame frame = _work.Enter();
        Matrix norms = _work.Take(rows.Length, _right.Groups);
        for (int response = 0; response < loaded.Responses.Count; response++)
        {
            _left.Begin(depth, rows.Length, totalRank);
            for (int run = 0, at = 0; run < rows.Length; run++)
            {
                for (int axis = 0; axis < rows[run].Rank; axis++, at += depth)
                {
                    SingleColumns.Multiply(
                        features.Slice(at, depth),
                        _residuals.AsSpan(response * depth, depth),
                        column
                    );
                    _left.Add(column);
                }

                _left.EndGroup();
            }

            _products.Compute(_left, _right, firstColumn, norms, loaded.Cancellation);
            Compare(loaded, strip, response, norms, firstColumn, survivors);
        }

        return (tester, row, column, response) =>
            strip.Ranks[row] * loaded.Columns.Ranks[column] >= FewestProductsForSubspace
            && !loaded.Kernels.Cohort.HasKinship
            && tester.OverallLowerBound(tester.OverallStatistic(loaded.Responses[response].Residual))
                > loaded.Responses[response].ScreenLogCut;
    }

    private static int TotalRank(ReadOnlySpan<GeneRun> runs)
    {
        int total = 0;
        foreach (GeneRun run in runs)
        {
            total += run.Rank;
        }

        return total;
    }

    private void Compare(
        Loaded loaded,
        GeneBounds strip,
        int response,
        Matrix norms,
        int firstColumn,
        Survivors survivors
    )
    {
        ReadOnlySpan<double> statistics = loaded.Columns.Statistics.Row(response);
        ReadOnlySpan<double> criticals = loaded.Columns.Criticals.Row(response);
        for (int row = 0; row < norms.Rows; row++)
        {
            ReadOnlySpan<double> bounds = norms.Row(row);
            double ownStatistic = strip.Statistics[response, row];
            double ownCritical = strip.Criticals[response, row];
            for (int column = firstColumn; column < bounds.Length; column++)
            {
                double statistic = ownStatistic + statistics[column] + bounds[column] * bounds[column];
                if (
                    statistic > double.MaxNative(ownCritical, criticals[column])
                    && !(
                        strip.Ranks[row] * loaded.Columns.Ranks[column] >= FewestProductsForJoint
                        && JointBoundExceeds(
                            strip.Spectra[row],
                            loaded.Columns.Spectra[column],
                            loaded.Kernels.Cohort,
                            loaded.Responses[response],
                            statistic
                        )
                    )
                )
                {
                    survivors.Add(row, column, response);
                }
            }
        }
    }

    // The spectrum of a sum of kernels majorizes their spectra side by side.
    private bool JointBoundExceeds(double[] first, double[] second, Cohort cohort, Response response, double statistic)
    {
        if (first.Length == 0 || second.Length == 0)
        {
            return false;
        }

        using Scratch.Frame frame = _work.Enter();
        Span<double> both = _work.Take(first.Length + second.Length);
        first.CopyTo(both);
        second.CopyTo(both[first.Length..]);
        return RatioTail.MajorantsExceed(
            new Spectrum(both, cohort.ResidualDimensions),
            first[0] + second[0],
            statistic,
            response.ScreenLogCut
        );
    }

    // One column of Z, from its classes to the samples.
    private void Expand(GeneKernel kernel, int axis, Span<float> column)
    {
        Matrix features = kernel.Features;
        Span<float> byClass = SingleColumns.Reserve(ref _byClass, features.Rows);
        for (int group = 0; group < byClass.Length; group++)
        {
            byClass[group] = (float)features[group, axis];
        }

        int[] classOf = kernel.ClassOf;
        for (int sample = 0; sample < classOf.Length; sample++)
        {
            column[sample] = byClass[classOf[sample]];
        }

        column[classOf.Length..].Clear();
    }

    private sealed record Loaded(
        GeneBounds Columns,
        IReadOnlyList<Response> Responses,
        CohortKernels Kernels,
        CancellationToken Cancellation
    );
}
