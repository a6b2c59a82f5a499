using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Kinship;

/// <summary>The restricted likelihood, for vectors in the basis where V is a band matrix. For one thread.</summary>
internal sealed class BandLikelihood
{
    private const double LeastPivot = 1e-6;

    private readonly BandForm _form;
    private readonly VarianceScale _scale;

    // The fixed effects in that basis, and a row below them for the response; and the same after L^-1.
    private readonly Matrix _variables;
    private readonly Matrix _whitened;

    // L of V = LL', laid out as the band is.
    private readonly Matrix _factor;

    /// <param name="others">Further rows to turn into that basis, which costs least beside the fixed effects.</param>
    public BandLikelihood(BandForm form, MixedDesign design, Matrix others)
    {
        _form = form;
        _scale = design.Scale;
        _variables = new Matrix(design.FixedEffects.Rows + 1, Samples);
        _whitened = new Matrix(_variables.Rows, Samples);
        _factor = new Matrix(Samples, Width + 1);
        design.FixedEffects.CopyTo(FixedEffects);
        form.TurnInByPanels(FixedEffects, others);
    }

    private int Samples => _form.Band.Rows;

    private int Width => _form.Width;

    private Matrix FixedEffects => _variables.SliceRows(0, _variables.Rows - 1);

    public double BestVariance(ReadOnlySpan<double> response)
    {
        response.CopyTo(_variables.Row(_variables.Rows - 1));
        return _scale.Best(Deviance);
    }

    /// <summary>
    /// Replaces each row w with L^-1 (w - Xb), whose dot products with the others' are those of w'Pw.
    /// </summary>
    public void Whiten(double variance, Matrix rows)
    {
        if (double.IsPositiveInfinity(Factor(variance)))
        {
            throw new ArithmeticException("The covariance of the samples is not positive definite.");
        }

        Matrix basis = FixedEffects.Clone();
        SolveLower(basis);
        SolveLower(rows);
        for (int row = 0; row < basis.Rows; row++)
        {
            GramSchmidt.Append(basis, row, basis.Row(row), leastLength: 0);
        }

        GramSchmidt.RemoveFromEach(basis, rows);
    }

    /// <summary>Replaces each row w with P w, by one more solve with L'.</summary>
    public void Project(double variance, Matrix rows)
    {
        Whiten(variance, rows);
        for (int row = 0; row < rows.Rows; row++)
        {
            Span<double> values = rows.Row(row);
            for (int i = Samples - 1; i >= 0; i--)
            {
                values[i] /= _factor[i, Width];
                Vectors.AddScaled(-values[i], Links(i), values[(i - Links(i).Length)..]);
            }
        }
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
    private double Deviance(double variance)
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
