using MathNet.Numerics;
using MathNet.Numerics.RootFinding;
using MathNet.Numerics.Statistics;
using Spa3G.Shared.Studies;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using DenseVector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Spa3G.Tests.Support;

/// <summary>The omnibus test by its definition. It shares no code with the product.</summary>
internal sealed class DenseOmnibus
{
    private readonly DenseRobust _robust;
    private readonly List<Tag>[] _tags;

    /// <param name="genes">Each gene's weighted features, and beside each the dosages of its SNP.</param>
    public DenseOmnibus(double[] trait, List<Covariate> covariates, (Dense Features, Dense Dosages)[] genes)
    {
        _robust = new DenseRobust(trait, covariates, genes.Select(gene => gene.Features));
        Dense x = Dense.Build.DenseOfColumnArrays([
            [.. trait.Select(_ => 1.0)],
            .. covariates.Select(column => column.Values),
        ]);
        _tags = [.. genes.Select(gene => TagsOf(DenseRobust.After(x, gene.Features), gene.Dosages))];
    }

    /// <summary>Two-sided log p of a sum of weight * (coin - chance).</summary>
    public static double LogCoinTest(DenseVector weights, DenseVector chances, double score)
    {
        double z = Math.Abs(score) / Math.Sqrt(weights.Zip(chances, (w, p) => w * w * p * (1 - p)).Sum());
        return Math.Log(
            z < 2
                ? 2 * NormalTail(z)
                : BernoulliSaddlePoint(weights, chances, Math.Abs(score))
                    + BernoulliSaddlePoint(-weights, chances, Math.Abs(score))
        );
    }

    /// <summary>log p_model, p_robust, p_rank, p_axes and p_snps, and the number of SNP pairs.</summary>
    public double[] Test(int gene1, int gene2)
    {
        double[] axes = _robust.Test(gene1, gene2);
        Dense both = _robust.FixedEffects(gene1, gene2);
        DenseVector residual = Residual(_robust.Y, both);
        var pairs = (
            from a in _tags[gene1]
            from b in _tags[gene2]
            select (First: a, Second: b, Product: a.Values.PointwiseMultiply(b.Values))
        ).ToList();
        double largest = pairs.Max(pair => Math.Abs(pair.Product * residual));
        (Tag first, Tag second, DenseVector product) = pairs.First(pair =>
            Math.Abs(pair.Product * residual) >= largest * (1 - 1e-6)
        );
        DenseVector[] own =
        [
            first.Dosages,
            second.Dosages,
            first.Dosages.PointwisePower(2) + 1,
            second.Dosages.PointwisePower(2) + 1,
        ];
        Dense all = both.Append(Dense.Build.DenseOfColumnVectors(own));

        (double model, double guarded) = TestProduct(_robust.Y, all, product);
        double snps = Corrected(guarded);
        double rank =
            !_robust.IsTied ? Combined(axes[3], Corrected(TestProduct(_robust.NormalRanks, all, product).Model))
            : double.IsNaN(snps) || (pairs.Count > 1 && axes[2] < snps) ? axes[3]
            : _robust.OtherScale(product * Math.Sign(product * Residual(_robust.Y, all)), all);
        return [Combined(axes[1], Corrected(model)), Combined(axes[2], snps), rank, axes[2], snps, pairs.Count];

        double Corrected(double logP) => Math.Min(0, logP + Math.Log(pairs.Count));

        double Combined(double ofAxes, double ofSnps) =>
            pairs.Count == 1 ? ofSnps : Math.Min(0, Math.Log(2) + double.MinNumber(ofAxes, ofSnps));
    }

    private static double NormalTail(double z) => SpecialFunctions.Erfc(z / Math.Sqrt(2)) / 2;

    private static double BernoulliSaddlePoint(DenseVector weights, DenseVector chances, double t)
    {
        (double W, double P)[] coins = [.. weights.Zip(chances)];
        if (t > coins.Sum(coin => coin.W > 0 ? coin.W * (1 - coin.P) : -coin.W * coin.P))
        {
            return 0;
        }

        double s = Bisection.FindRoot(
            s => coins.Sum(coin => coin.W * (Tilted(coin, s) - coin.P)) - t,
            0,
            1e4 / weights.L2Norm(),
            1e-11,
            500
        );
        double exponent =
            coins.Sum(coin => Math.Log(1 - coin.P + coin.P * Math.Exp(s * coin.W)) - s * coin.W * coin.P) - s * t;
        double root = Math.Sqrt(-2 * exponent);
        double u = s * Math.Sqrt(coins.Sum(coin => coin.W * coin.W * Tilted(coin, s) * (1 - Tilted(coin, s))));
        return Math.Min(Math.Exp(exponent), NormalTail(root + Math.Log(u / root) / root));

        static double Tilted((double W, double P) coin, double s) =>
            SpecialFunctions.Logistic(SpecialFunctions.Logit(coin.P) + s * coin.W);
    }

    private static List<Tag> TagsOf(Dense features, Dense dosages)
    {
        double largest = features.ColumnNorms(2).Max();
        List<Tag> tags = [];
        foreach ((int column, DenseVector feature) in features.EnumerateColumnsIndexed())
        {
            if (
                feature.L2Norm() >= largest / 5
                && tags.TrueForAll(tag => Math.Pow(Correlation.Pearson(tag.Values, feature), 2) < 0.95)
            )
            {
                tags.Add(new Tag(feature.Normalize(2) * Math.Sqrt(feature.Count), dosages.Column(column)));
            }
        }

        return tags;
    }

    private DenseVector Residual(DenseVector y, Dense columns) =>
        _robust.IsBinary ? y - DenseRobust.Risks(y, columns) : DenseRobust.After(columns, y);

    private (double Model, double Guarded) TestProduct(DenseVector y, Dense columns, DenseVector product)
    {
        Dense basis = DenseRobust.Basis(columns);
        DenseVector r = Residual(y, columns);
        DenseVector risks = y - r;
        DenseVector root = DenseVector.Build.Dense(y.Count, i =>
            _robust.IsBinary ? Math.Sqrt(risks[i] * (1 - risks[i])) : 1
        );
        DenseVector w = product - basis * DenseRobust.Weighted(basis, root).QR().Solve(product.PointwiseMultiply(root));
        double score = w * r;
        if (Math.Pow(w.PointwiseMultiply(root).L2Norm(), 2) <= 1e-9 * (product * product))
        {
            return (double.NaN, double.NaN);
        }

        if (_robust.IsBinary)
        {
            return (LogCoinTest(w, risks, score), LogCoinTest(w, risks, score));
        }

        double left = y.Count - basis.ColumnCount - 1;
        double model = Math.Log(SpecialFunctions.BetaRegularized(left / 2, 0.5, 1 - score * score / (w * w * (r * r))));
        DenseVector terms = w.PointwiseMultiply(r);
        double signs = LogCoinTest(2 * terms, DenseVector.Build.Dense(y.Count, 0.5), score);
        double sandwich = Math.Log(2 * NormalTail(Math.Abs(score) / terms.L2Norm()));
        return (model, Math.Max(model, Math.Max(signs, 2 * sandwich)));
    }

    private sealed record Tag(DenseVector Values, DenseVector Dosages);
}
