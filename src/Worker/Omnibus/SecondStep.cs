using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Shared.Studies;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Worker.Omnibus;

/// <summary>Looks again, at all samples, at one response's pairs that have passed the product of the axes.</summary>
internal sealed class SecondStep
{
    // A p-value this far under the cut passes without a closer look.
    private const double Clearly = 0.01;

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
    public bool Passes(PassingGene first, PassingGene second, bool axesPassed, PassLimits limits)
    {
        TagScore best = _tags.Best(_rounded.Value, first, second);
        double tagPairs = (double)first.Tags.Count * second.Tags.Count;
        bool looksCloser = IsPlain(first, second) && tagPairs > 1;
        return Passes(Corrected(best.Square), () => Corrected(OwnSquare(first, second, best)))
            || (axesPassed && tagPairs > 1 && Passes(NumericFailure.Or(double.NaN, AxesLogP), OwnAxesLogP));

        // A pair that barely passes is nearly always noise, and one more look costs far less than its tests.
        bool Passes(double logP, Func<double> ownLogP) =>
            !(logP > limits.SecondLogP)
            && !(
                looksCloser
                && logP > limits.LastLogP + Math.Log(Clearly)
                && NumericFailure.Or(double.NaN, ownLogP) > limits.LastLogP
            );

        double Corrected(double square) =>
            ChiSquare.LogTail(square / _target.Response.VarianceRatio, 1) + Math.Log(tagPairs);

        double AxesLogP() =>
            ScreenTest.LogP(
                AxesOf(_first, first),
                AxesOf(_second, second),
                _unitScores.Value,
                Scratch.OfThread,
                first.Directions.AxesVariance * second.Directions.AxesVariance * _target.Response.VarianceRatio
            );

        double OwnAxesLogP() =>
            ScreenTest.ModelLogP(AxesOf(_first, first), AxesOf(_second, second), _target.Response, Scratch.OfThread);
    }

    private GeneAxes AxesOf(PassingAxes memory, PassingGene gene) => memory.Of(_target.Trait.Axes, gene.Gene.Index);

    // Then the fixed effects take little of a product, and its score is normal.
    private bool IsPlain(PassingGene first, PassingGene second)
    {
        IReadOnlyList<Gene> genes = _target.Trait.Cohort.Study.Genes;
        return _target.Trait.Cohort.SampleCount >= ScreenTest.LargeStudy
            && !_target.Trait.Trait.IsTied
            && genes[first.Gene.Index].Chromosome != genes[second.Gene.Index].Chromosome;
    }

    // The squared z of two tags' product, with the residual itself and the product's own variance.
    private double OwnSquare(PassingGene first, PassingGene second, TagScore tags)
    {
        Scratch work = Scratch.OfThread;
        using Scratch.Frame frame = work.Enter();
        AxesCohort cohort = _target.Trait.Cohort;
        Matrix factors = work.Take(2, cohort.SampleCount);
        first.Tags.Decode(cohort, tags.First, firstSample: 0, factors.SliceRows(0, 1), work);
        second.Tags.Decode(cohort, tags.Second, firstSample: 0, factors.SliceRows(1, 1), work);
        Span<double> product = factors.Row(0);
        Vectors.Multiply(product, factors.Row(1), product);
        Vectors.Standardize(product);
        return Math.Pow(Vectors.Dot(product, _target.Response.Residual), 2);
    }

    private static double[] ToLengthOne(double[] scores)
    {
        double[] unit = new double[scores.Length];
        Vectors.Scale(1 / Math.Sqrt(Vectors.SumOfSquares(scores)), scores, unit);
        return unit;
    }
}
