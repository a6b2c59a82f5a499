using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Kinship;

/// <summary>
/// Exact REML. In a basis that makes K a band matrix, every V is one too, so one reduction serves all variances and all
/// traits.
/// </summary>
/// <param name="relationships">K. It is asked for once, when it is first needed.</param>
public sealed class MatrixSolver(Func<double[]> relationships, int samples, int threads) : IKinshipSolver
{
    // Up to this order the matrix stays in the cache, and the narrowest band is reached as quickly.
    private const int LargestTridiagonal = 1200;
    private const int WideBand = 48;

    private readonly Lazy<double[]> _relationships = new(relationships);
    private readonly Lock _reducing = new();
    private BandForm? _unweighted;
    private double[]? _weighted;

    public int BandWidth { get; init; } = samples > LargestTridiagonal ? WideBand : 1;

    public int IteratedCount => 0;

    public double Resolution => 1e-5;

    public VarianceEstimate[] Fit(MixedDesign design, double[][] responses) => WithForm(design.Factors, form =>
        {
            var likelihood = new BandLikelihood(form, design, others: new Matrix(0, samples));
            return Array.ConvertAll(responses, response =>
            {
                var row = new Matrix(response, 1, samples);
                form.TurnIn(row);
                double variance = likelihood.BestVariance(response);
                likelihood.Project(variance, row);
                form.TurnBack(row);
                return new VarianceEstimate(variance, Settled: true);
            });
        });

    public void Project(MixedDesign design, double variance, Matrix rows) => WithForm(design.Factors, form =>
        {
            new BandLikelihood(form, design, rows).Project(variance, rows);
            form.TurnBack(rows);
            return rows;
        });

    public Matrix Moments(MixedDesign design, double variance, Matrix rows) => WithForm(design.Factors, form =>
        {
            new BandLikelihood(form, design, rows).Whiten(variance, rows);
            return Grams.OfRows(rows, rows);
        });

    private T WithForm<T>(double[]? factors, Func<BandForm, T> use)
    {
        if (factors is null)
        {
            return use(Unweighted());
        }

        // One at a time, since each takes all threads and a matrix of its own.
        lock (_reducing)
        {
            return use(Weighted(factors));
        }
    }

    private BandForm Unweighted()
    {
        lock (_reducing)
        {
            return _unweighted ??= new BandForm(
                new Matrix([.. _relationships.Value], samples, samples),
                BandWidth,
                threads
            );
        }
    }

    private BandForm Weighted(double[] factors)
    {
        var plain = new Matrix(_relationships.Value, samples, samples);
        var weighted = new Matrix(_weighted ??= new double[samples * samples], samples, samples);
        for (int row = 0; row < samples; row++)
        {
            Vectors.Multiply(plain.Row(row), factors, weighted.Row(row));
            Vectors.Scale(factors[row], weighted.Row(row), weighted.Row(row));
        }

        return new BandForm(weighted, BandWidth, threads);
    }
}
