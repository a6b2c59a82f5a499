using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Worker.Omnibus;

/// <summary>A gene's tags among its axes, once those have been scaled within the samples of the first pass.</summary>
internal sealed class TagDirections
{
    public const int Lanes = 16;

    // What a tag's spread is taken to be at least, so that the second step still discards something.
    private const float LeastSpread = 0.2f;

    private readonly float[] _entries;
    private readonly int _axes;

    /// <param name="spreads">Each axis's standard deviation in those samples, over that in all.</param>
    public TagDirections(ScreenedGene gene, ReadOnlySpan<float> spreads)
    {
        _axes = gene.AxisCount;
        Groups = (gene.Tags.Count + Lanes - 1) / Lanes;
        _entries = new float[Groups * _axes * Lanes];
        Spreads = new float[gene.Tags.Count];
        for (int tag = 0; tag < Spreads.Length; tag++)
        {
            ReadOnlySpan<float> loadings = gene.Loadings.AsSpan(tag * _axes, _axes);
            float squares = 0;
            for (int axis = 0; axis < _axes; axis++)
            {
                squares += loadings[axis] * spreads[axis] * loadings[axis] * spreads[axis];
            }

            float spread = MathF.Sqrt(squares);
            Spreads[tag] = Math.Clamp(spread, LeastSpread, 1);
            for (int axis = 0; axis < _axes && spread > 0; axis++)
            {
                _entries[(tag / Lanes * _axes + axis) * Lanes + tag % Lanes] = loadings[axis] * spreads[axis] / spread;
            }
        }

        double variance = 0;
        for (int axis = 0; axis < _axes; axis++)
        {
            variance += gene.Weights[axis] * spreads[axis] * spreads[axis];
        }

        AxesVariance = Math.Clamp(variance / Vectors.Sum(gene.Weights), LeastSpread * LeastSpread, 1);
    }

    /// <summary>Of <see cref="Lanes"/> tags each.</summary>
    public int Groups { get; }

    /// <summary>
    /// Each tag's standard deviation where the residuals are large, over that in all samples; at most 1.
    /// </summary>
    public float[] Spreads { get; }

    /// <summary>The same for the axes together, as a variance.</summary>
    public double AxesVariance { get; }

    /// <summary>One vector an axis, with a unit direction in each lane.</summary>
    public ReadOnlySpan<Vector512<float>> Group(int group) =>
        MemoryMarshal.Cast<float, Vector512<float>>(_entries).Slice(group * _axes, _axes);
}
