using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Worker.Omnibus;

/// <summary>Looks again, at all samples, at one response's pairs that have passed the product of the axes.</summary>
internal sealed class SecondStep
{
    private readonly ScreenTarget _target;
    private readonly TagProducts _tags;
    private readonly PassingAxes _first;
    private readonly PassingAxes _second;

    // Most responses of a small block have no such pair.
    private readonly Lazy<RoundedScores> _rounded;
    private readonly Lazy<double[]> _unitScores;

    /// <summary>The last three are its thread's memory.</summary>
    public SecondStep(
        ScreenTarget target,
        ScreenSamples samples,
        TagProducts tags,
        PassingAxes first,
        PassingAxes second
    )
    {
        _target = target;
        _tags = tags;
        _first = first;
        _second = second;
        _rounded = new(() => new RoundedScores(target.Trait.Cohort, samples.Scores));
        _unitScores = new(() => ToLengthOne(samples.Scores));
        first.BeginBlock();
        second.BeginBlock();
    }

    /// <param name="axesPassed">Whether the axes' own statistic passed, and not only a pair of tags.</param>
    public bool Passes(ByteAxes left, int row, ByteAxes right, int column, bool axesPassed, double logCut)
    {
        double varianceRatio = _target.Response.VarianceRatio;
        (ScreenedGene first, ScreenedGene second) = (left.Genes[row], right.Genes[column]);
        (TagDirections ofFirst, TagDirections ofSecond) = (left.Directions(row), right.Directions(column));
        double square = _tags.LargestSquare(_rounded.Value, first.Tags, ofFirst.Spreads, second.Tags, ofSecond.Spreads);
        double tagPairs = (double)first.Tags.Count * second.Tags.Count;
        if (ChiSquare.LogTail(square / varianceRatio, 1) + Math.Log(tagPairs) <= logCut)
        {
            return true;
        }

        return axesPassed && tagPairs > 1 && !(NumericFailure.Or(double.NaN, AxesLogP) > logCut);

        double AxesLogP() =>
            ScreenTest.LogP(
                _first.Of(_target.Trait.Axes, first.Index),
                _second.Of(_target.Trait.Axes, second.Index),
                _unitScores.Value,
                Scratch.OfThread,
                ofFirst.AxesVariance * ofSecond.AxesVariance * varianceRatio
            );
    }

    private static double[] ToLengthOne(double[] scores)
    {
        double[] unit = new double[scores.Length];
        Vectors.Scale(1 / Math.Sqrt(Vectors.SumOfSquares(scores)), scores, unit);
        return unit;
    }
}
