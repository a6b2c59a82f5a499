using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>
/// P: the products of two genes' axes, one row each, and W = P - C'X, which is what the fixed effects X leave of them.
/// They are made a stretch of samples at a time and never held, so memory does not grow with the cohort. Results are in
/// working memory. For one thread.
/// </summary>
internal sealed class PairProducts(PairFixedEffects fixedEffects, ILinearAlgebra algebra)
{
    // W'W is taken as a difference of moments only where that cancels at most three digits.
    private const double LeastShareLeft = 1e-3;

    private readonly AlignedRows _products = new();
    private readonly AlignedRows _effects = new();
    private Matrix _first;
    private Matrix _second;

    public int Count { get; private set; }

    /// <summary>The products' sum of squares before the fixed effects, once they have been fitted.</summary>
    public double RawSquares { get; private set; }

    private int Samples => fixedEffects.Samples;

    public void Load(GeneAxes first, GeneAxes second)
    {
        _first = first.Rows;
        _second = second.Rows;
        Count = checked(first.Count * second.Count);
    }

    /// <summary>Fills in the least-squares C, and returns what <see cref="Gram"/> would for it.</summary>
    public Matrix Fit(Matrix coefficients, Scratch work)
    {
        Matrix gram = Count <= Samples ? work.Zeros(Count, Count) : default;
        Matrix coordinates = Coordinates(weights: default, gram, work);
        coefficients.Clear();
        algebra.MultiplyAdd(1, fixedEffects.Orthonormalizer, transposeA: true, coordinates, coefficients);
        if (gram.IsUnset)
        {
            return Gram(coefficients, factors: default, work);
        }

        algebra.MultiplyAdd(-1, coordinates, transposeA: true, coordinates, gram);
        return gram.Trace() > LeastShareLeft * RawSquares ? gram : Gram(coefficients, factors: default, work);
    }

    /// <summary>The C of least squares weighted as in a logistic fit of the fixed effects' orthonormal basis.</summary>
    public Matrix Fit(in LogisticFit fit, Scratch work)
    {
        Matrix coefficients = work.Zeros(fixedEffects.Count, Count);
        using Scratch.Frame frame = work.Enter();
        Span<double> weights = work.Take(Samples);
        Vectors.Multiply(fit.RootWeights, fit.RootWeights, weights);
        Matrix coordinates = Coordinates(weights, gram: default, work);
        Matrix whitened = work.Zeros(fit.InverseRoot.Rows, Count);
        Matrix ofBasis = work.Zeros(coordinates.Rows, Count);
        algebra.MultiplyAdd(1, fit.InverseRoot, transposeA: false, coordinates, whitened);
        algebra.MultiplyAdd(1, fit.InverseRoot, transposeA: true, whitened, ofBasis);
        algebra.MultiplyAdd(1, fixedEffects.Orthonormalizer, transposeA: true, ofBasis, coefficients);
        return coefficients;
    }

    /// <summary>The lower triangle of W diag(factors)^2 W', or of a smaller matrix with its spectrum.</summary>
    public Matrix Gram(Matrix coefficients, ReadOnlySpan<double> factors, Scratch work)
    {
        Matrix gram = Count <= Samples ? work.Zeros(Count, Count) : default;
        Matrix whole = gram.IsUnset ? work.Take(Count, Samples) : default;
        for (int start = 0; start < Samples; start += RowProducts.Stretch)
        {
            Matrix products = Stretch(start);
            Matrix effects = _effects.Take(fixedEffects.Count, products.Columns);
            fixedEffects.CopyTo(start, effects);
            algebra.MultiplyAdd(-1, coefficients, transposeA: true, effects, products);
            Weigh(products, factors, start);
            if (gram.IsUnset)
            {
                products.CopyTo(whole.SliceColumns(start, products.Columns));
            }
            else
            {
                RowProducts.Best.AddLower(products, gram);
            }
        }

        return gram.IsUnset ? Grams.Lower(whole, factors: default, algebra, work) : gram;
    }

    // No weights stand for ones.
    private static void Weigh(Matrix stretch, ReadOnlySpan<double> weights, int start)
    {
        if (!weights.IsEmpty)
        {
            RowProducts.Weigh(stretch, weights[start..], stretch);
        }
    }

    // T X diag(weights) P'. In the same pass, P P' is added to the Gram matrix if there is one.
    private Matrix Coordinates(ReadOnlySpan<double> weights, Matrix gram, Scratch work)
    {
        Matrix coordinates = work.Zeros(fixedEffects.Orthonormalizer.Rows, Count);
        using Scratch.Frame frame = work.Enter();
        Matrix cross = work.Zeros(fixedEffects.Count, Count);
        double squares = 0;
        for (int start = 0; start < Samples; start += RowProducts.Stretch)
        {
            Matrix products = Stretch(start);
            if (gram.IsUnset)
            {
                squares += products.Inner(products);
            }
            else
            {
                RowProducts.Best.AddLower(products, gram);
            }

            Weigh(products, weights, start);
            fixedEffects.AddProducts(start, products, cross);
        }

        RawSquares = gram.IsUnset ? squares : gram.Trace();
        algebra.MultiplyAdd(1, fixedEffects.Orthonormalizer, transposeA: false, cross, coordinates);
        return coordinates;
    }

    private Matrix Stretch(int start)
    {
        int samples = Math.Min(RowProducts.Stretch, Samples - start);
        Matrix products = _products.Take(Count, samples);
        for (int a = 0; a < _first.Rows; a++)
        {
            for (int b = 0; b < _second.Rows; b++)
            {
                Vectors.Multiply(
                    _first.Row(a).Slice(start, samples),
                    _second.Row(b)[start..],
                    products.Row(a * _second.Rows + b)
                );
            }
        }

        return products;
    }
}
