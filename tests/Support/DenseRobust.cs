using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using MathNet.Numerics.Statistics;
using Spa3G.Shared.Studies;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using DenseVector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Spa3G.Tests.Support;

/// <summary>
/// The robust test by its definition, with singular value decompositions. It shares no code with the product.
/// </summary>
internal sealed class DenseRobust
{
    private readonly Dense?[] _axes;
    private readonly Dense _fixed;
    private readonly DenseVector _y;
    private readonly bool _binary;

    /// <param name="features">Each gene's weighted features.</param>
    /// <param name="conditions">Fixed effects that are not taken out of the axes.</param>
    public DenseRobust(
        double[] trait,
        IEnumerable<Covariate> covariates,
        IEnumerable<Dense> features,
        params double[][] conditions
    )
    {
        _binary = trait.Distinct().Count() == 2;
        _y = DenseVector.Build.DenseOfEnumerable(
            trait.Select(value =>
                !_binary ? value
                : value == trait.Max() ? 1
                : 0
            )
        );
        Dense x = Dense.Build.DenseOfColumnArrays([
            [.. trait.Select(_ => 1.0)],
            .. covariates.Select(column => column.Values),
        ]);
        _axes = [.. features.Select(z => Axes(z, x))];
        _fixed = Dense.Build.DenseOfColumnArrays([.. x.ToColumnArrays(), .. conditions]);
        double total = Squares(After(_fixed, _y));
        List<int> candidates = [.. Enumerable.Range(0, _axes.Length).Where(gene => Gain(gene, total) > 0)];
        while (candidates.Count > 0 && candidates.Max(gene => Gain(gene, total)) is > 0 and double best)
        {
            int chosen = candidates.First(gene => Gain(gene, total) >= best * (1 - 1e-6));
            candidates.Remove(chosen);
            Background.Add(chosen);
            _fixed = _fixed.Append(_axes[chosen]!);
        }
    }

    public List<int> Background { get; } = [];

    public DenseVector Y => _y;

    public bool IsBinary => _binary;

    public bool IsTied => _y.GroupBy(value => value).Max(equal => equal.Count()) >= 0.2 * _y.Count;

    public DenseVector NormalRanks =>
        DenseVector.Build.DenseOfEnumerable(
            _y.Ranks().Select(rank => Normal.InvCDF(0, 1, (rank - 0.375) / (_y.Count + 0.25)))
        );

    /// <summary>The covariates, the background and both genes' axes.</summary>
    public Dense FixedEffects(int gene1, int gene2) => _fixed.Append(_axes[gene1]!).Append(_axes[gene2]!);

    public int AxisCount(int gene) => _axes[gene]?.ColumnCount ?? 0;

    /// <summary>
    /// log P(sum of weight * chi2_1 > t), by the trapezoidal rule on a parabola through the saddle point.
    /// </summary>
    public static double LogMixtureTail(double[] weights, double t)
    {
        double[] shares = [.. weights.Select(weight => weight / weights.Max())];
        double scaled = t / weights.Max();
        double c = Bisection.FindRoot(
            s => shares.Sum(w => w * s / (1 - 2 * s * w)) - scaled * s - 1,
            1e-30,
            0.5 * (1 - 1e-12),
            1e-6,
            500
        );
        Complex Exponent(Complex s) =>
            shares.Aggregate(-s * scaled - Complex.Log(s), (sum, w) => sum - Complex.Log(1 - 2 * s * w) / 2);
        double width = 1 / Math.Sqrt(shares.Sum(w => 2 * Math.Pow(w / (1 - 2 * c * w), 2)) + 1 / (c * c));
        double bend = 0.01 * width;
        double peak = Exponent(c).Real;
        double area = width / 2;
        const double Step = 0.01;
        for (double u = Step, size = 1; size > 1e-13; u += Step)
        {
            double v = Math.Sinh(u);
            Complex term =
                Complex.Exp(Exponent(new Complex(c + bend * v * v, v * width)) - peak)
                * new Complex(width, -2 * bend * v)
                * Math.Cosh(u);
            area += term.Real;
            size = term.Magnitude / width;
        }

        return peak + Math.Log(area * Step / Math.PI);
    }

    /// <summary>log p_screen, p_model, p_robust and p_rank, and interaction_r2.</summary>
    public double[] Test(int gene1, int gene2)
    {
        if (_axes[gene1] is not { } a1 || _axes[gene2] is not { } a2)
        {
            return [double.NaN, double.NaN, double.NaN, double.NaN, double.NaN];
        }

        Dense raw = Dense.Build.DenseOfColumnVectors(
            from u in a1.EnumerateColumns()
            from v in a2.EnumerateColumns()
            select u.PointwiseMultiply(v)
        );
        DenseVector residual = _binary ? _y - Risks(_y, _fixed) : After(_fixed, _y);
        double[] spectrum =
        [
            .. from u in a1.EnumerateColumns()
            from v in a2.EnumerateColumns()
            select Squares(u) * Squares(v) / u.Count / u.Count,
        ];
        double screen = LogMixtureTail(spectrum, Squares(residual * raw) / Squares(residual));
        Dense both = FixedEffects(gene1, gene2);
        (double model, double sandwich) = ModelAndSandwich(_y, both, raw);
        double rank =
            double.IsNaN(model) ? double.NaN
            : IsTied ? OtherScale(a1, a2, both)
            : ModelAndSandwich(NormalRanks, both, raw).Model;
        double r2 = double.IsNaN(model)
            ? double.NaN
            : (MeanSquare(both) - MeanSquare(both.Append(raw))) / _y.Variance();
        return [screen, model, Math.Max(model, sandwich), rank, r2];
    }

    private static double Squares(DenseVector vector) => vector * vector;

    public static Dense Basis(Dense columns, double tolerance = 1e-7)
    {
        var svd = columns.NormalizeColumns(2).Svd();
        return svd.U.SubMatrix(0, columns.RowCount, 0, svd.S.Count(value => value > tolerance * svd.S[0]));
    }

    public static DenseVector After(Dense columns, DenseVector values) =>
        After(columns, values.ToColumnMatrix()).Column(0);

    public static Dense After(Dense columns, Dense values)
    {
        Dense basis = Basis(columns);
        return values - basis * basis.TransposeThisAndMultiply(values);
    }

    private static double[] Spectrum(Dense columns) =>
        [.. columns.Svd(computeVectors: false).S.Select(value => value * value)];

    public static Dense Weighted(Dense columns, DenseVector weights) =>
        columns.MapIndexed((row, _, value) => value * weights[row]);

    private static Dense? Axes(Dense z, Dense x)
    {
        var svd = After(x, z).Svd();
        double[] variances = [.. svd.S.Select(value => value * value)];
        if (variances[0] <= 1e-9 * Math.Pow(After(x.SubMatrix(0, x.RowCount, 0, 1), z).FrobeniusNorm(), 2))
        {
            return null;
        }

        int enough = Enumerable
            .Range(1, variances.Length)
            .First(count => variances[..count].Sum() >= 0.9 * (1 - 1e-6) * variances.Sum());
        int axes = variances.Count(variance => variance >= variances[Math.Min(16, enough) - 1] * (1 - 1e-6));
        axes = axes > 32 ? variances.Count(variance => variance > variances[axes - 1] * (1 + 2e-6)) : axes;
        if (axes == 0)
        {
            return null;
        }

        return Dense.Build.Dense(z.RowCount, axes, (i, k) =>
            svd.U[i, k] * Math.Sqrt(z.RowCount * Math.Pow(variances[k] / variances[0], 0.25))
        );
    }

    private double MeanSquare(Dense columns)
    {
        int left = _y.Count - Basis(columns).ColumnCount;
        return left > 0 ? Squares(After(columns, _y)) / left : double.NaN;
    }

    private double Gain(int gene, double total)
    {
        if (_axes[gene] is not { } axes)
        {
            return 0;
        }

        DenseVector residual = After(_fixed, _y);
        var svd = After(_fixed, axes.NormalizeColumns(2)).Svd();
        int count = svd.S.Count(value => value > 1e-4);
        int left = _y.Count - Basis(_fixed).ColumnCount;
        if (count == 0 || left - count < _y.Count / 2.0)
        {
            return 0;
        }

        double explained = Squares(residual * svd.U.SubMatrix(0, _y.Count, 0, count));
        double p = SpecialFunctions.BetaRegularized(
            (left - count) / 2.0,
            count / 2.0,
            1 - explained / Squares(residual)
        );
        return p <= 0.05 / _axes.Length && explained >= 0.01 * total ? explained : 0;
    }

    // Iteratively reweighted least squares. The tests' traits are not separated.
    public static DenseVector Risks(DenseVector y, Dense columns)
    {
        Dense basis = Basis(columns);
        DenseVector logOdds = DenseVector.Build.Dense(y.Count, SpecialFunctions.Logit(y.Average()));
        for (int step = 0; step < 12; step++)
        {
            DenseVector risks = logOdds.Map(SpecialFunctions.Logistic);
            Dense information = basis.TransposeThisAndMultiply(Weighted(basis, risks.Map(p => p * (1 - p))));
            logOdds += basis * information.Solve((y - risks) * basis);
        }

        return logOdds.Map(SpecialFunctions.Logistic);
    }

    private double OtherScale(Dense a1, Dense a2, Dense both)
    {
        DenseVector residual = _binary ? _y - Risks(_y, both) : After(both, _y);
        var svd = a1.TransposeThisAndMultiply(Weighted(a2, residual)).Svd();
        DenseVector direction = (a1 * svd.U.Column(0)).PointwiseMultiply(a2 * svd.VT.Row(0));
        return OtherScale(direction, both);
    }

    public double OtherScale(DenseVector direction, Dense both)
    {
        double z = _binary ? RiskScore(direction, both) : LogOddsScore(direction, both);
        return Math.Log(SpecialFunctions.Erfc(z / Math.Sqrt(2)) / 2);
    }

    private double RiskScore(DenseVector direction, Dense both)
    {
        DenseVector w = After(both, direction);
        DenseVector r = After(both, _y);
        return w * r / Math.Sqrt(Math.Min(Squares(w) * Squares(r) / r.Count, Squares(w.PointwiseMultiply(r))));
    }

    private double LogOddsScore(DenseVector direction, Dense both)
    {
        double cut = _y.Distinct().Order().MinBy(value => Math.Abs(2 * _y.Count(y => y <= value) - _y.Count));
        DenseVector above = DenseVector.Build.DenseOfEnumerable(_y.Select(value => value > cut ? 1.0 : 0));
        DenseVector risks = Risks(above, both);
        DenseVector root = risks.Map(p => Math.Sqrt(p * (1 - p)));
        Dense basis = Basis(both);
        DenseVector w = direction - basis * Weighted(basis, root).QR().Solve(direction.PointwiseMultiply(root));
        return w * (above - risks) / w.PointwiseMultiply(root).L2Norm();
    }

    private (double Model, double Sandwich) ModelAndSandwich(DenseVector y, Dense columns, Dense raw)
    {
        Dense basis = Basis(columns);
        DenseVector risks = _binary ? Risks(y, columns) : y;
        DenseVector root = risks.Map(
            p => _binary ? Math.Sqrt(p * (1 - p)) : 1,
            MathNet.Numerics.LinearAlgebra.Zeros.Include
        );
        DenseVector residual = _binary ? y - risks : After(columns, y);
        Dense w = raw - basis * Weighted(basis, root).QR().Solve(Weighted(raw, root));
        int dimensions = y.Count - basis.ColumnCount;
        double[] spectrum = [.. Spectrum(Weighted(w, root)).Take(dimensions)];
        if (dimensions < 2 || spectrum.Sum() <= 1e-9 * Math.Pow(raw.FrobeniusNorm(), 2))
        {
            return (double.NaN, double.NaN);
        }

        double statistic = Squares(residual * w);
        double ratio = statistic / Squares(residual);
        double model = _binary
            ? LogMixtureTail(spectrum, statistic)
            : DenseModel.LogTail([
                .. spectrum.Concat(new double[dimensions - spectrum.Length]).Select(value => value - ratio),
            ]);
        return (model, LogMixtureTail(Spectrum(Weighted(w, residual)), statistic));
    }
}
