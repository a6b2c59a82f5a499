using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Omnibus;

namespace Spa3G.Worker.Omnibus;

/// <summary>
/// Some genes' axes at the samples of the first pass, as one side of its product. The left side carries the weights.
/// Each axis is scaled within those samples, or a gene that varies only in a low-risk ancestry would be lost.
/// </summary>
internal sealed class ByteAxes(AxesFile file, ProductSide side)
{
    private int _set;
    private int[] _places = [];
    private float[] _factors = [];
    private float[] _values = [];
    private bool _takesAllStored;
    private float[] _spreads = [];
    private TagDirections?[] _directions = [];

    public IntegerRows<byte> Rows { get; } = new();

    public ScreenedGene[] Genes { get; private set; } = [];

    /// <summary>Each gene's first row, and at the end the number of rows.</summary>
    public int[] Starts { get; private set; } = [];

    /// <summary>A product less both sides' offsets, and times both sides' scales, is a z score.</summary>
    public float[] Offsets { get; private set; } = [];

    public float[] Scales { get; private set; } = [];

    /// <summary>Each row's weight in the axes' statistic.</summary>
    public float[] Weights { get; private set; } = [];

    public void Choose(int set, ScreenSamples samples)
    {
        _set = set;
        ReadOnlySpan<int> stored = file.ScreenedSamples(set);
        _places = new int[samples.Chosen.Length];
        _factors = new float[_places.Length];
        double squares = Vectors.SumOfSquares(samples.Weights);
        double scale = squares > 0 ? Math.Sqrt(_places.Length / squares) : 0;
        for (int i = 0, place = 0; i < _places.Length; i++)
        {
            while (place < stored.Length - 1 && stored[place] < samples.Chosen[i])
            {
                place++;
            }

            // Another machine's rounding may choose a last sample that the plan did not store.
            _places[i] = place;
            _factors[i] =
                stored[place] != samples.Chosen[i] ? 0
                : side == ProductSide.Left ? (float)(scale * samples.Weights[i])
                : 1;
        }

        _takesAllStored = stored.SequenceEqual(samples.Chosen);
    }

    public void Load(ScreenedGene[] genes, CancellationToken cancellation)
    {
        Genes = genes;
        Starts = new int[genes.Length + 1];
        for (int place = 0; place < genes.Length; place++)
        {
            Starts[place + 1] = Starts[place] + genes[place].AxisCount;
        }

        Rows.Resize(Starts[^1], _places.Length);
        _values = _values.Length == Rows.Length ? _values : new float[Rows.Length];
        _values.AsSpan(_places.Length).Clear();
        _directions = new TagDirections[genes.Length];
        _spreads = new float[Rows.Count];
        Offsets = new float[Rows.Count];
        Scales = new float[Rows.Count];
        Weights = new float[Rows.Count];
        for (int place = 0; place < genes.Length; place++)
        {
            cancellation.ThrowIfCancellationRequested();
            Add(genes[place], Starts[place]);
        }
    }

    public TagDirections Directions(int place) =>
        _directions[place] ??= new TagDirections(Genes[place], _spreads.AsSpan(Starts[place], Genes[place].AxisCount));

    private void Add(ScreenedGene gene, int firstRow)
    {
        RoundedAxes axes = file.Rounded(_set, gene.Index);
        int count = _places.Length;
        double terms = side == ProductSide.Left ? count : 1;
        for (int axis = 0; axis < gene.AxisCount; axis++)
        {
            int row = firstRow + axis;
            Pick(axes.Axis(axis));
            var rounding = ByteRounding.Of(_values, count, side, Rows.Row(row));
            Offsets[row] = (float)(terms * rounding.Mean);
            Scales[row] = rounding.Deviation > 0 ? (float)(1 / (Math.Sqrt(terms) * rounding.Deviation)) : 0;
            Weights[row] = (float)gene.Weights[axis];
            _spreads[row] = (float)(
                rounding.Deviation * rounding.Step * axes.Steps[axis] / Math.Sqrt(gene.Weights[axis])
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pick(ReadOnlySpan<short> entries)
    {
        Span<float> values = _values.AsSpan(0, _places.Length);
        int done = 0;
        if (_takesAllStored)
        {
            SingleColumns.Convert(entries, step: 1, _values);
            done = values.Length & -Vector256<float>.Count;
            SingleColumns.Multiply(values[..done], _factors, values);
        }

        int[] places = _places;
        float[] factors = _factors;
        for (int i = done; i < values.Length; i++)
        {
            values[i] = entries[places[i]] * factors[i];
        }
    }
}
