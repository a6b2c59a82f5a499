using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Interaction;

namespace Spa3G.Worker.KernelScan.Screens;

/// <summary>The part of <see cref="InteractionFactors"/> that depends on the trait, in that class's notation.</summary>
internal sealed class ResponseFactors(ProductSide side)
{
    private float[] _column = [];
    private float[] _factor = [];

    private bool _withStatistic;
    private int _depth;

    /// <summary>
    /// [C o (r/2 - f); C] on the left and [C; C o (r/2 - f)] on the right, whose product is C1' diag(r - f1 - f2) C2.
    /// </summary>
    public QuantizedColumns Scores { get; } = new(side);

    public QuantizedColumns Fit { get; } = new(side);

    /// <summary>For each gene, |f|^2.</summary>
    public double[] Explained { get; private set; } = [];

    public MainEffectFit[] Fits { get; private set; } = [];

    /// <summary>About the bytes that these genes take.</summary>
    public static double Bytes(int samples, int genes, double features) => samples * (4 * features + 10.0 * genes);

    /// <param name="scoreColumns">
    /// The genes' total rank; zero to leave out what only the bound on the statistic needs.
    /// </param>
    public void Begin(int samples, int genes, int scoreColumns)
    {
        _withStatistic = scoreColumns > 0;
        _depth = QuantizedColumns.Padded(samples);
        Explained = new double[genes];
        Fits = new MainEffectFit[genes];
        if (_withStatistic)
        {
            Scores.Begin(2 * _depth, genes, scoreColumns);
            Fit.Begin(_depth, genes, genes);
        }
    }

    public void Add(
        TraitResidual trait,
        int gene,
        GeneKernel kernel,
        Matrix orthonormalizer,
        Matrix components,
        Matrix basis,
        Scratch work
    )
    {
        Fits[gene] = new MainEffectFit(kernel, orthonormalizer, trait, work);
        if (!_withStatistic)
        {
            return;
        }

        using Scratch.Frame frame = work.Enter();
        ReadOnlySpan<double> residual = trait.Values;
        Span<double> coordinates = work.Take(basis.Rows);
        Span<double> fit = work.Zeros(residual.Length);
        Span<float> single = SingleColumns.Reserve(ref _factor, _depth);
        basis.Times(residual, coordinates);
        basis.AddTransposedTimes(1, coordinates, fit);
        Explained[gene] = Vectors.SumOfSquares(coordinates);
        SingleColumns.Convert(fit, single);
        Fit.Add(single);
        Fit.EndGroup();

        // Times sqrt n, so that both halves of a column of scores are of one size and round equally well.
        Vectors.AddScaled(-0.5, residual, fit);
        Vectors.Scale(-Math.Sqrt(residual.Length), fit, fit);
        SingleColumns.Convert(fit, single);
        AddScores(components, single);
    }

    private void AddScores(Matrix components, ReadOnlySpan<float> weights)
    {
        Span<float> column = SingleColumns.Reserve(ref _column, 2 * _depth);
        Span<float> plain = column.Slice(side == ProductSide.Left ? _depth : 0, _depth);
        Span<float> weighted = column.Slice(side == ProductSide.Left ? 0 : _depth, _depth);
        for (int axis = 0; axis < components.Rows; axis++)
        {
            SingleColumns.Convert(components.Row(axis), plain);
            SingleColumns.Multiply(plain, weights, weighted);
            Scores.Add(column);
        }

        Scores.EndGroup();
    }
}
