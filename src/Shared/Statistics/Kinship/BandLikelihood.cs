using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Kinship;

/// <summary>The restricted likelihood in the basis where V is a band matrix. For one thread.</summary>
internal sealed class BandLikelihood
{
    private const double LeastPivot = 1e-6;

    private readonly BandForm _form;
    private readonly VarianceScale _scale;

    // The fixed effects in that basis, and a row below them for the response; and the same after Whiten.
    private readonly Matrix _variables;
    private readonly Matrix _whitened;

    // L of V = LL', laid out as the band is.
    private readonly Matrix _factor;

    public BandLikelihood(BandForm form, VarianceScale scale, Matrix fixedEffects)
    {
        _form = form;
        _scale = scale;
        _variables = new Matrix(fixedEffects.Rows + 1, Samples);
        _whitened = new Matrix(_variables.Rows, Samples);
        _factor = new Matrix(Samples, Width + 1);
        fixedEffects.CopyTo(_variables.SliceRows(0, fixedEffects.Rows));
        form.TurnIn(_variables.SliceRows(0, fixedEffects.Rows));
    }

    private int Samples => _form.Band.Rows;

    private int Width => _form.Width;

    /// <summary>Replaces y with V^-1 (y - Xb) at the best variance, and returns that.</summary>
    public double Solve(double[] response)
    {
        Matrix turned = _variables.SliceRows(_variables.Rows - 1, 1);
        response.CopyTo(turned.Row(0));
        _form.TurnIn(turned);
        double variance = _scale.Best(Whiten);

        // The whitened residual is L^-1 (y - Xb), so one more solve with L' gives the result.
        Whiten(variance);
        _whitened.Row(_whitened.Rows - 1).CopyTo(response);
        for (int i = Samples - 1; i >= 0; i--)
        {
            int links = Math.Min(i, Width);
            response[i] /= _factor[i, Width];
            Vectors.AddScaled(-response[i], Links(i), response.AsSpan(i - links));
        }

        _form.TurnBack(new Matrix(response, 1, Samples));
        return variance;
    }

    // Row i of L, left of its diagonal.
    private Span<double> Links(int i) => _factor.Row(i)[Math.Max(0, Width - i)..Width];

    // Fills in L, and L^-1 times the variables [X; y], each after the earlier ones. Returns the deviance, which is
    // infinite where V is not positive definite.
    private double Whiten(double variance)
    {
        double deviance = 0;
        for (int i = 0; i < Samples; i++)
        {
            double pivot = FactorRow(i, variance);
            if (!(pivot > LeastPivot))
            {
                return double.PositiveInfinity;
            }

            double root = Math.Sqrt(pivot);
            _factor[i, Width] = root;
            deviance += Math.Log(pivot);
            ReadOnlySpan<double> links = Links(i);
            for (int row = 0; row < _whitened.Rows; row++)
            {
                double carried = Vectors.Dot(links, _whitened.Row(row)[(i - links.Length)..]);
                _whitened[row, i] = (_variables[row, i] - carried) / root;
            }
        }

        for (int row = 0; row < _whitened.Rows; row++)
        {
            Span<double> variable = _whitened.Row(row);
            double squares = Vectors.SumOfSquares(variable);
            deviance += row < _whitened.Rows - 1 ? Math.Log(squares) : _scale.Misfit(squares, Samples - row);
            for (int later = row + 1; later < _whitened.Rows; later++)
            {
                Vectors.AddScaled(
                    -Vectors.Dot(variable, _whitened.Row(later)) / squares,
                    variable,
                    _whitened.Row(later)
                );
            }
        }

        return deviance;
    }

    // Fills in the row's links, and returns the square of its diagonal.
    private double FactorRow(int i, double variance)
    {
        Span<double> links = Links(i);
        ReadOnlySpan<double> entries = _form.Band.Row(i)[(Width - links.Length)..];
        for (int place = 0; place < links.Length; place++)
        {
            ReadOnlySpan<double> earlier = _factor.Row(i - links.Length + place);
            double known = Vectors.Dot(links[..place], earlier[(Width - place)..]);
            links[place] = (variance * entries[place] - known) / earlier[Width];
        }

        return variance * entries[^1] + 1 - _scale.Lessening(variance) - Vectors.SumOfSquares(links);
    }
}
