using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Effects;

/// <summary>
/// Tests every SNP of one set with every SNP of another. Each sum that a regression on x, y and xy needs is one entry
/// of a matrix product, so no pair has a pass over the samples to itself.
/// </summary>
internal sealed class SnpPairScan
{
    private const int SliceSnps = 192;
    private const int ChunkSamples = 192;

    // A column of which the earlier ones leave less than this share adds nothing.
    private const double Dependent = 1e-9;

    private readonly WorkingModel _model;
    private readonly SnpSet _rows;
    private readonly SnpSet _columns;
    private readonly Scratch _work;
    private readonly int _covariates;

    // For each factor f (the covariates' basis, the residual, the weights, the weights times x), the sums of f x y.
    private readonly Matrix _withColumns;

    // The weighted sums of x y^2, then of x^2 y^2.
    private readonly Matrix _withSquares;

    // For each SNP, its sums with those factors: coordinates, score, weighted sum and weighted sum of squares.
    private readonly Matrix _ofRows;
    private readonly Matrix _ofColumns;

    private SnpPairScan(WorkingModel model, SnpSet rows, SnpSet columns, Scratch work)
    {
        _model = model;
        _rows = rows;
        _columns = columns;
        _work = work;
        _covariates = model.WeightedBasis.Rows;
        _withColumns = work.Zeros(Factors * rows.Count, columns.Count);
        _withSquares = work.Zeros(2 * rows.Count, columns.Count);
        _ofRows = work.Zeros(rows.Count, Factors);
        _ofColumns = work.Zeros(columns.Count, Factors);
    }

    private int Factors => _covariates + 3;

    private int ScoreFactor => _covariates;

    private int WeightFactor => _covariates + 1;

    private int SquareFactor => _covariates + 2;

    /// <summary>With one thread the pairs come in a fixed order; with more, from any of them.</summary>
    public static void Run(WorkingModel model, SnpSet first, SnpSet second, int threads, Action<ProductTest> use)
    {
        int across = (second.Count + SliceSnps - 1) / SliceSnps;
        int down = (first.Count + SliceSnps - 1) / SliceSnps;
        Crew.For(threads, down * across, slice =>
        {
            int row = slice / across * SliceSnps;
            int column = slice % across * SliceSnps;
            using Scratch.Frame frame = Scratch.OfThread.Enter();
            SnpSet rows = first.Slice(row, Math.Min(SliceSnps, first.Count - row));
            SnpSet columns = second.Slice(column, Math.Min(SliceSnps, second.Count - column));
            new SnpPairScan(model, rows, columns, Scratch.OfThread).Run(row, column, use);
        });
    }

    private void Run(int firstRow, int firstColumn, Action<ProductTest> use)
    {
        for (int sample = 0; sample < _model.Cohort.SampleCount; sample += ChunkSamples)
        {
            AddChunk(sample);
        }

        for (int row = 0; row < _rows.Count; row++)
        {
            for (int column = 0; column < _columns.Count; column++)
            {
                use(Test(row, column) with { First = firstRow + row, Second = firstColumn + column });
            }
        }
    }

    private void AddChunk(int start)
    {
        using Scratch.Frame frame = _work.Enter();
        Matrix left = TimesFactors(Decode(_rows, start), start, _ofRows);
        Matrix columns = Decode(_columns, start);
        TimesFactors(columns, start, _ofColumns);
        Matrix right = _work.Transpose(columns);
        ILinearAlgebra algebra = _model.Cohort.Cohort.Algebra;
        algebra.MultiplyAdd(1, left, transposeA: false, right, _withColumns);
        Vectors.Multiply(right.Storage, right.Storage, right.Storage);
        algebra.MultiplyAdd(
            1,
            left.SliceRows(WeightFactor * _rows.Count, 2 * _rows.Count),
            transposeA: false,
            right,
            _withSquares
        );
    }

    private Matrix Decode(SnpSet snps, int start)
    {
        Matrix centred = _work.Take(snps.Count, Math.Min(ChunkSamples, _model.Cohort.SampleCount - start));
        snps.Decode(_model.Cohort, KernelKind.AlleleMatching, 0, start, centred, _work);
        return centred;
    }

    // Each factor times each SNP, one factor after another. Their sums are added to the SNPs' own.
    private Matrix TimesFactors(Matrix snps, int start, Matrix sums)
    {
        Matrix products = _work.Take(Factors * snps.Rows, snps.Columns);
        for (int factor = 0; factor < Factors; factor++)
        {
            for (int snp = 0; snp < snps.Rows; snp++)
            {
                ReadOnlySpan<double> values =
                    factor < _covariates ? _model.WeightedBasis.Row(factor)[start..]
                    : factor == ScoreFactor ? _model.Residual.AsSpan(start)
                    : factor == WeightFactor ? _model.Weights.AsSpan(start)
                    : products.Row(WeightFactor * snps.Rows + snp);
                Vectors.Multiply(snps.Row(snp), values, products.Row(factor * snps.Rows + snp));
                sums[snp, factor] += Vectors.Dot(snps.Row(snp), values);
            }
        }

        return products;
    }

    // A Cholesky factor of the Gram matrix of [x, y, xy] after the covariates, and the scores in its basis.
    private ProductTest Test(int row, int column)
    {
        using Scratch.Frame frame = _work.Enter();
        Span<double> ofProduct = _work.Take(Factors);
        for (int factor = 0; factor < Factors; factor++)
        {
            ofProduct[factor] = _withColumns[factor * _rows.Count + row, column];
        }

        ReadOnlySpan<double> x = _ofRows.Row(row);
        ReadOnlySpan<double> y = _ofColumns.Row(column);
        double inverseX = InverseRoot(x[SquareFactor] - Absorbed(x, x), x[SquareFactor]);
        double yOnX = (ofProduct[WeightFactor] - Absorbed(x, y)) * inverseX;
        double inverseY = InverseRoot(y[SquareFactor] - Absorbed(y, y) - yOnX * yOnX, y[SquareFactor]);
        double productOnX = (ofProduct[SquareFactor] - Absorbed(ofProduct, x)) * inverseX;
        double productOnY = (_withSquares[row, column] - Absorbed(ofProduct, y) - productOnX * yOnX) * inverseY;
        double squares = _withSquares[_rows.Count + row, column];
        double left = squares - Absorbed(ofProduct, ofProduct) - productOnX * productOnX - productOnY * productOnY;
        double inverseProduct = InverseRoot(left, squares);

        double scoreX = x[ScoreFactor] * inverseX;
        double scoreY = (y[ScoreFactor] - yOnX * scoreX) * inverseY;
        double score = (ofProduct[ScoreFactor] - productOnX * scoreX - productOnY * scoreY) * inverseProduct;
        double residual = _model.HasCases ? 1 : 1 - scoreX * scoreX - scoreY * scoreY;
        double statistic = inverseProduct > 0 && residual > 1e-13 ? score * score / residual : double.NaN;
        double r2 = ofProduct[WeightFactor] * ofProduct[WeightFactor] / (x[SquareFactor] * y[SquareFactor]);
        var test = new ProductTest(row, column, Math.Min(1, r2), statistic, Math.Sign(inverseX) + Math.Sign(inverseY));
        if (_model.HasCases || double.IsNaN(statistic))
        {
            return test;
        }

        int df = _model.ResidualDimensions - test.MainEffects - 1;
        double unit = _model.ResidualLength * inverseProduct;
        return test with
        {
            Effect = new Coefficient(unit * score, unit * Math.Sqrt((residual - score * score) / df), df),
        };
    }

    private double Absorbed(ReadOnlySpan<double> first, ReadOnlySpan<double> second) =>
        Vectors.Dot(first[.._covariates], second);

    private static double InverseRoot(double left, double whole) => left > Dependent * whole ? 1 / Math.Sqrt(left) : 0;
}
