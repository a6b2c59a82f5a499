using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Worker.Robust;

/// <summary>
/// Discards the pairs whose p_screen is proven to lie above the cut, by one integer product of the rounded axes.
/// docs/proofs.md has the bounds. For one thread.
/// </summary>
internal sealed class RobustScreen(AxesFile file, SimdWidth width, double mostColumnBytes) : IAxesScreen
{
    // Room for the rounding of a bound and of the p-value.
    private const double LogMargin = 1e-6;

    // The rounding's share of the bound grows with the root of the samples. Below this, it is small as it stands.
    private const int FewestSamplesForStretch = 2000;

    // From here on that share lets through so many pairs that a second, closer bound pays.
    private const int FewestSamplesForSecondBound = 16_000;

    private readonly QuantizedColumns _left = new(ProductSide.Left);
    private readonly QuantizedColumns _right = new(ProductSide.Right);
    private readonly ProductNorms _products = new(width);
    private readonly Scratch _work = new();
    private float[] _axes = [];
    private float[] _residuals = [];
    private CriticalValues _criticals = new(0);
    private RobustResponse[] _responses = [];
    private Func<GenePair, bool> _isWanted = _ => true;
    private int _set;
    private int _depth;
    private int[] _columns = [];
    private int[] _columnAxes = [];
    private double[] _columnMeans = [];

    public void Screen(
        int[] rows,
        int[] columns,
        IReadOnlyList<ScreenTarget> targets,
        Func<GenePair, bool> isWanted,
        Action<Candidate> survive,
        CancellationToken cancellation
    )
    {
        // The traits of one sample set have the same cuts.
        double logCut = Math.Log(targets[0].Plan.Cut);
        double[][] unitResiduals = [.. targets.Select(target => target.Response.Residual)];
        _set = targets[0].Trait.Cohort.SetIndex;
        _isWanted = isWanted;
        _responses = [.. targets.Select(target => target.Response)];
        _depth = QuantizedColumns.Padded(unitResiduals[0].Length);
        _criticals = _criticals.LogCut == logCut + LogMargin ? _criticals : new CriticalValues(logCut + LogMargin);
        Span<float> residuals = SingleColumns.Reserve(ref _residuals, unitResiduals.Length * _depth);
        for (int slot = 0; slot < unitResiduals.Length; slot++)
        {
            SingleColumns.Convert(unitResiduals[slot], residuals.Slice(slot * _depth, _depth));
        }

        int samples = unitResiduals[0].Length;
        double mostColumnAxes = mostColumnBytes / (QuantizedColumns.BytesPerEntry * samples);
        foreach (int[] panel in Runs(columns, mostColumnAxes))
        {
            LoadColumns(panel, samples, cancellation);
            foreach (int[] strip in Runs(rows, ProductNorms.TileRows))
            {
                for (int slot = 0; slot < unitResiduals.Length; slot++)
                {
                    ScreenStrip(strip, slot, survive, cancellation);
                }
            }
        }
    }

    private int AxisCount(int gene) => file.Weights(_set, gene).Length;

    private IEnumerable<int[]> Runs(int[] genes, double mostAxes) =>
        GeneRuns.Of(genes, AxisCount, mostAxes).Select(run => genes[run]);

    private void LoadColumns(int[] columns, int samples, CancellationToken cancellation)
    {
        _columns = columns;
        _columnAxes = Array.ConvertAll(columns, AxisCount);
        _columnMeans = Array.ConvertAll(columns, gene => CriticalValues.GeometricMean(file.Weights(_set, gene)));
        _right.Begin(_depth, columns.Length, _columnAxes.Sum());
        Span<float> column = SingleColumns.Reserve(ref _axes, _depth);
        foreach (int gene in columns)
        {
            cancellation.ThrowIfCancellationRequested();
            RoundedAxes axes = file.Rounded(_set, gene);
            for (int axis = 0; axis < axes.Steps.Length; axis++)
            {
                SingleColumns.Convert(axes.Axis(axis), (float)axes.Steps[axis], column);
                _right.Add(column);
            }

            _right.EndGroup(RoundedAxes.LargestSingularValue(samples), axes.Error);
        }
    }

    private void ScreenStrip(int[] strip, int slot, Action<Candidate> survive, CancellationToken cancellation)
    {
        int firstColumn = FirstColumnAfter(strip[0]);
        if (firstColumn == _columns.Length)
        {
            return;
        }

        _left.Begin(_depth, strip.Length, strip.Sum(AxisCount));
        foreach (int gene in strip)
        {
            AddRow(file.Rounded(_set, gene), _residuals.AsSpan(slot * _depth, _depth));
        }

        using Scratch.Frame frame = _work.Enter();
        Matrix bounds = _work.Take(strip.Length, _columns.Length);
        _products.Compute(_left, _right, firstColumn, bounds, cancellation);
        for (int row = 0; row < strip.Length; row++)
        {
            Compare(strip[row], slot, bounds.Row(row), survive);
        }
    }

    private int FirstColumnAfter(int gene) => GeneRuns.FirstAfter(_columns, gene);

    private void AddRow(RoundedAxes axes, ReadOnlySpan<float> residual)
    {
        int count = axes.Steps.Length;
        Span<float> weighted = SingleColumns.Reserve(ref _axes, count * _depth);
        for (int axis = 0; axis < count; axis++)
        {
            Span<float> column = weighted.Slice(axis * _depth, _depth);
            SingleColumns.Convert(axes.Axis(axis), (float)axes.Steps[axis], column);
            SingleColumns.Multiply(column, residual, column);
            _left.Add(column);
        }

        bool tighten = count > 1 && _depth >= FewestSamplesForStretch;
        _left.EndGroup(tighten ? LargestSingularValue(weighted, count) : double.PositiveInfinity, axes.WeightedError);
    }

    // Gershgorin's bound on the Gram matrix, with room for its rounding.
    private double LargestSingularValue(ReadOnlySpan<float> columns, int count)
    {
        using Scratch.Frame frame = _work.Enter();
        Span<double> rowSums = _work.Zeros(count);
        for (int a = 0; a < count; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                double entry = Math.Abs(
                    SingleColumns.Dot(columns.Slice(a * _depth, _depth), columns.Slice(b * _depth, _depth))
                );
                rowSums[a] += entry;
                rowSums[b] += b < a ? entry : 0;
            }
        }

        rowSums.Sort();
        return Math.Sqrt(rowSums[^1] * (1 + 2e-5 * count));
    }

    private void Compare(int gene, int slot, ReadOnlySpan<double> bounds, Action<Candidate> survive)
    {
        ReadOnlySpan<double> weights = file.Weights(_set, gene);
        double mean = CriticalValues.GeometricMean(weights);
        double inverseRatio = 1 / _responses[slot].VarianceRatio;
        for (int column = FirstColumnAfter(gene); column < bounds.Length; column++)
        {
            double statistic = bounds[column] * bounds[column] * inverseRatio;
            double critical = mean * _columnMeans[column] * _criticals.Of(weights.Length * _columnAxes[column]);
            if (
                statistic > critical
                && _isWanted(new(gene, _columns[column]))
                && Survives(gene, _columns[column], slot, statistic)
            )
            {
                survive(new Candidate(gene, _columns[column], slot));
            }
        }
    }

    private bool Survives(int gene, int partner, int slot, double statistic)
    {
        try
        {
            if (TailExceedsCut(gene, partner, statistic))
            {
                return false;
            }

            if (_depth < FewestSamplesForSecondBound)
            {
                return true;
            }

            double closer = StoredAxesBound.Of(
                file.Rounded(_set, gene),
                file.Rounded(_set, partner),
                _responses[slot].Residual,
                _work
            );
            return !TailExceedsCut(gene, partner, closer * closer / _responses[slot].VarianceRatio);
        }
        catch (Exception failure) when (NumericFailure.Is(failure))
        {
            return true;
        }
    }

    private bool TailExceedsCut(int gene, int partner, double statistic) =>
        ScreenTest.LogP(file.Weights(_set, gene), file.Weights(_set, partner), statistic) > _criticals.LogCut;
}
