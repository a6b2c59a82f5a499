using MathNet.Numerics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Tests.Support;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using DenseVector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Spa3G.Tests.Shared.Statistics.Omnibus;

/// <summary>Neither side of a pair's tests need be a gene.</summary>
internal sealed class PlainColumnsTests
{
    private const int Samples = 300;

    [Test]
    public void TwoVariablesGetTheTestsOfTheirRegression()
    {
        var random = new RandomStudy(1, Samples);
        (double[] snp, double[] exposure) = (random.Snp(0.4), random.Noise());
        Vectors.Standardize(snp);
        Vectors.Standardize(exposure);
        double[] product = Times(snp, exposure);
        double[] trait = [.. random.Noise().Zip(product, (noise, term) => noise + 0.3 * term)];
        var background = new Background(Samples);
        var response = RobustResponse.OfQuantities(background, trait);
        (var first, var second) = (new Column(snp), new Column(exposure));

        var pair = new RobustPair(background, first.Row, second.Row, new PairWorkspace(BuiltinLinearAlgebra.Best));
        PairScores scores = pair.Fit(response);
        var omnibus = new OmnibusScores(pair, scores, response, first, second);

        Assert.That(scores.LogPModel, Is.EqualTo(StudentLogP(snp, exposure)).Within(1e-6));
        Assert.That(
            omnibus.LogPModel,
            Is.EqualTo(StudentLogP(snp, exposure, Times(snp, snp), Times(exposure, exposure))).Within(1e-6)
        );

        double StudentLogP(params double[][] mainEffects)
        {
            Dense known = Dense.Build.DenseOfColumnArrays([
                [.. trait.Select(_ => 1.0)],
                .. mainEffects,
            ]);
            DenseVector w = DenseRobust.After(known, DenseVector.Build.DenseOfArray(product));
            DenseVector r = DenseRobust.After(known, DenseVector.Build.DenseOfArray(trait));
            double share = Math.Pow(w * r, 2) / (w * w) / (r * r);
            return Math.Log(SpecialFunctions.BetaRegularized((Samples - known.ColumnCount - 1) / 2.0, 0.5, 1 - share));
        }
    }

    private static double[] Times(double[] x, double[] y) => [.. x.Zip(y, (one, other) => one * other)];

    private sealed class Column(double[] values) : ITags
    {
        public Matrix Row { get; } = new(values, 1, values.Length);

        public int Count => 1;

        public void Decode(int firstTag, int firstSample, Matrix target, Scratch work) =>
            Row.SliceColumns(firstSample, target.Columns).CopyTo(target);

        public void DecodeVariable(int tag, Matrix target, Scratch work) => Row.CopyTo(target);
    }
}
