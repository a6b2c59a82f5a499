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

    /// <summary>Replaces each row w with a vector whose dot products with the others' are those of w'Pw.</summary>
    public static void Whiten(BandForm form, VarianceScale scale, double variance, Matrix fixedEffects, Matrix rows)
    {
        var likelihood = new BandLikelihood(form, scale, fixedEffects: new Matrix(0, rows.Columns));
        if (double.IsPositiveInfinity(likelihood.Factor(variance)))
        {
            throw new ArithmeticException("The covariance of the samples is not positive definite.");
        }

        Matrix basis = fixedEffects.Clone();
        form.TurnInByPanels(basis, rows);
        likelihood.SolveLower(basis);
        likelihood.SolveLower(rows);
        for (int row = 0; row < basis.Rows; row++)
        {
            GramSchmidt.Append(basis, row, basis.Row(row), leastLength: 0);
        }

        GramSchmidt.RemoveFromEach(basis, rows);
    }

    // Replaces each row x with L^-1 x.
    private void SolveLower(Matrix rows)
    {
        for (int i = 0; i < Samples; i++)
        {
            ReadOnlySpan<double> links = Links(i);
            for (int row = 0; row < rows.Rows; row++)
            {
                double carried = Vectors.Dot(links, rows.Row(row)[(i - links.Length)..]);
                rows[row, i] = (rows[row, i] - carried) / _factor[i, Width];
            }
        }
    }

    // Row i of L, left of its diagonal.
    private Span<double> Links(int i) => _factor.Row(i)[Math.Max(0, Width - i)..Width];

    // Fills in L, and L^-1 times the variables [X; y], each after the earlier ones. Returns the deviance, which is
    // infinite where V is not positive definite.
    private double Whiten(double variance)
    {
        double deviance = Factor(variance);
        if (double.IsPositiveInfinity(deviance))
        {
            return deviance;
        }

        _variables.CopyTo(_whitened);
        SolveLower(_whitened);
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

    // Fills in L, and returns log det V, or infinity where V is not positive definite.
    private double Factor(double variance)
    {
        double logDeterminant = 0;
        for (int i = 0; i < Samples; i++)
        {
            double pivot = FactorRow(i, variance);
            if (!(pivot > LeastPivot))
            {
                return double.PositiveInfinity;
            }

            _factor[i, Width] = Math.Sqrt(pivot);
            logDeterminant += Math.Log(pivot);
        }

        return logDeterminant;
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
