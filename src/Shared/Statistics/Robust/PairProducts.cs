using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>
/// P: the products of two sides' columns, one row each, and W = P - C'X, which is what the fixed effects X leave of
/// them. They are made a stretch of samples at a time and never held, so memory does not grow with the cohort. Results
/// are in working memory. For one thread.
/// </summary>
internal sealed class PairProducts(PairFixedEffects fixedEffects, Matrix first, Matrix second, PairWorkspace workspace)
{
    // W'W is taken as a difference of moments only where that cancels at most three digits.
    private const double LeastShareLeft = 1e-3;

    public int Count { get; } = checked(first.Rows * second.Rows);

    private int Samples => fixedEffects.Samples;

    /// <summary>
    /// Fills in the least-squares C, and returns what <see cref="Gram"/> would for it, with the products' sum of
    /// squares before the fixed effects.
    /// </summary>
    public (Matrix Gram, double RawSquares) Fit(Matrix coefficients, Scratch work)
    {
        Matrix gram = Count <= Samples ? work.Zeros(Count, Count) : default;
        Matrix coordinates = Coordinates(factors: default, gram, work);
        double rawSquares = gram.IsUnset ? UnweightedSquares(work) : gram.Trace();
        coefficients.Clear();
        workspace.Algebra.MultiplyAdd(1, fixedEffects.Orthonormalizer, transposeA: true, coordinates, coefficients);
        return (GramLeft(gram, coordinates, coefficients, factors: default, work), rawSquares);
    }

    /// <summary>The same for least squares weighted as in a logistic fit of the fixed effects.</summary>
    public (Matrix Gram, double RawSquares) Fit(in LogisticFit fit, Matrix coefficients, Scratch work)
    {
        Matrix gram = Count <= Samples ? work.Zeros(Count, Count) : default;
        Matrix coordinates = Coordinates(fit.RootWeights, gram, work);
        Matrix whitened = work.Zeros(fit.InverseRoot.Rows, Count);
        Matrix ofBasis = work.Zeros(coordinates.Rows, Count);
        coefficients.Clear();
        workspace.Algebra.MultiplyAdd(1, fit.InverseRoot, transposeA: false, coordinates, whitened);
        workspace.Algebra.MultiplyAdd(1, fit.InverseRoot, transposeA: true, whitened, ofBasis);
        workspace.Algebra.MultiplyAdd(1, fixedEffects.Orthonormalizer, transposeA: true, ofBasis, coefficients);
        Matrix left = GramLeft(fit.IsWellDetermined ? gram : default, whitened, coefficients, fit.RootWeights, work);
        return (left, UnweightedSquares(work));
    }

    /// <summary>The lower triangle of W diag(factors)^2 W', or of a smaller matrix with its spectrum.</summary>
    public Matrix Gram(Matrix coefficients, ReadOnlySpan<double> factors, Scratch work)
    {
        Matrix gram = Count <= Samples ? work.Zeros(Count, Count) : default;
        Matrix whole = gram.IsUnset ? work.Take(Count, Samples) : default;
        for (int start = 0; start < Samples; start += RowProducts.Stretch)
        {
            Matrix products = Stretch(start, factors: default);
            Matrix effects = workspace.Effects.Take(fixedEffects.Count, products.Columns);
            fixedEffects.CopyTo(start, effects);
            workspace.Algebra.MultiplyAdd(-1, coefficients, transposeA: true, effects, products);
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

        return gram.IsUnset ? Grams.Lower(whole, factors: default, workspace.Algebra, work) : gram;
    }

    // No weights stand for ones.
    private static void Weigh(Matrix stretch, ReadOnlySpan<double> weights, int start)
    {
        if (!weights.IsEmpty)
        {
            RowProducts.Weigh(stretch, weights[start..], stretch);
        }
    }

    // The products' Gram matrix less that of their coordinates in the fixed effects, where little cancels.
    private Matrix GramLeft(
        Matrix gram,
        Matrix absorbed,
        Matrix coefficients,
        ReadOnlySpan<double> factors,
        Scratch work
    )
    {
        if (gram.IsUnset)
        {
            return Gram(coefficients, factors, work);
        }

        double before = gram.Trace();
        workspace.Algebra.MultiplyAdd(-1, absorbed, transposeA: true, absorbed, gram);
        return gram.Trace() > LeastShareLeft * before ? gram : Gram(coefficients, factors, work);
    }

    // T X diag(factors)^2 P'. In the same pass, P diag(factors)^2 P' is added to the Gram matrix if there is one.
    private Matrix Coordinates(ReadOnlySpan<double> factors, Matrix gram, Scratch work)
    {
        Matrix coordinates = work.Zeros(fixedEffects.Rank, Count);
        using Scratch.Frame frame = work.Enter();
        Matrix cross = work.Zeros(fixedEffects.Count, Count);
        for (int start = 0; start < Samples; start += RowProducts.Stretch)
        {
            Matrix products = Stretch(start, factors);
            if (!gram.IsUnset)
            {
                RowProducts.Best.AddLower(products, gram);
            }

            if (factors.IsEmpty)
            {
                fixedEffects.AddProducts(start, products, cross);
                continue;
            }

            Matrix effects = workspace.Effects.Take(fixedEffects.Count, products.Columns);
            fixedEffects.Weigh(start, factors, effects);
            RowProducts.Best.Add(effects, products, cross);
        }

        workspace.Algebra.MultiplyAdd(1, fixedEffects.Orthonormalizer, transposeA: false, cross, coordinates);
        return coordinates;
    }

    // A sample's products have the sum of squares of its first axes times that of its second.
    private double UnweightedSquares(Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        return Vectors.Dot(SquaresBySample(first, work), SquaresBySample(second, work));
    }

    internal static Span<double> SquaresBySample(Matrix axes, Scratch work)
    {
        Span<double> sums = work.Zeros(axes.Columns);
        Span<double> squares = work.Take(RowProducts.Stretch);
        for (int start = 0; start < axes.Columns; start += squares.Length)
        {
            int samples = Math.Min(squares.Length, axes.Columns - start);
            for (int axis = 0; axis < axes.Rows; axis++)
            {
                ReadOnlySpan<double> values = axes.Row(axis).Slice(start, samples);
                Vectors.Multiply(values, values, squares);
                Vectors.AddScaled(1, squares[..samples], sums[start..]);
            }
        }

        return sums;
    }

    private Matrix Stretch(int start, ReadOnlySpan<double> factors)
    {
        int samples = Math.Min(RowProducts.Stretch, Samples - start);
        Matrix ofFirst = first.SliceColumns(start, samples);
        if (!factors.IsEmpty)
        {
            Matrix weighted = workspace.Effects.Take(ofFirst.Rows, samples);
            RowProducts.Weigh(ofFirst, factors[start..], weighted);
            ofFirst = weighted;
        }

        Matrix products = workspace.Products.Take(Count, samples);
        for (int a = 0; a < ofFirst.Rows; a++)
        {
            for (int b = 0; b < second.Rows; b++)
            {
                Vectors.Multiply(ofFirst.Row(a), second.Row(b)[start..], products.Row(a * second.Rows + b));
            }
        }

        return products;
    }
}
