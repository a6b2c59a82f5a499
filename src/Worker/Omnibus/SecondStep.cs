using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Worker.Robust;

namespace Spa3G.Worker.Omnibus;

/// <summary>Looks again, at all samples, at a pair that has passed the product of the axes. For one thread.</summary>
internal sealed class SecondStep(SimdWidth width)
{
    private readonly TagProducts _tags = new(width);
    private readonly PassingAxes _first = new();
    private readonly PassingAxes _second = new();
    private TraitModel _trait = null!;
    private double[] _scores = [];
    private double _varianceRatio;

    // Made when the first pair comes.
    private double[]? _unitScores;

    public void Begin(ScreenTarget target, ScreenSamples samples)
    {
        _trait = target.Trait;
        _varianceRatio = target.Response.VarianceRatio;
        _scores = samples.Scores;
        _unitScores = null;
        _first.BeginBlock();
        _second.BeginBlock();
    }

    /// <param name="axesPassed">Whether the axes' own statistic passed, and not only a pair of tags.</param>
    public bool Passes(ByteAxes left, int row, ByteAxes right, int column, bool axesPassed, double logCut)
    {
        if (_unitScores is null)
        {
            _unitScores = new double[_scores.Length];
            Vectors.Scale(1 / Math.Sqrt(Vectors.SumOfSquares(_scores)), _scores, _unitScores);
            _tags.Load(_trait.Cohort, _scores);
        }

        (ScreenedGene first, ScreenedGene second) = (left.Genes[row], right.Genes[column]);
        (TagDirections ofFirst, TagDirections ofSecond) = (left.Directions(row), right.Directions(column));
        double square = _tags.LargestSquare(first.Tags, ofFirst.Spreads, second.Tags, ofSecond.Spreads);
        double tagPairs = (double)first.Tags.Count * second.Tags.Count;
        if (ChiSquare.LogTail(square / _varianceRatio, 1) + Math.Log(tagPairs) <= logCut)
        {
            return true;
        }

        return axesPassed && tagPairs > 1 && !(NumericFailure.Or(double.NaN, AxesLogP) > logCut);

        double AxesLogP() =>
            ScreenTest.LogP(
                _first.Of(_trait.Axes, first.Index),
                _second.Of(_trait.Axes, second.Index),
                _unitScores,
                Scratch.OfThread,
                ofFirst.AxesVariance * ofSecond.AxesVariance * _varianceRatio
            );
    }
}
