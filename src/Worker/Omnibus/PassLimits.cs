using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Worker.Omnibus;

/// <summary>
/// What a pair must reach in each step of the first pass, so that few are lost that the tests would put under a cut.
/// </summary>
public sealed class PassLimits(double cut, bool skipsProduct)
{
    /// <summary>Above this, so many pairs pass that all may as well be tested.</summary>
    public const double LargestCut = 3e-3;

    // The product of the axes sees only some of the samples, and a tag only as far as the axes carry it.
    private const double AxesMargin = 10;
    private const double TagsMargin = 100;

    // The second step sees all of both, and differs from the tests in the scores and the fixed effects.
    private const double SecondMargin = 3;

    // A hit matters more than a row, so the cut stays this far above the threshold.
    private const double HitMargin = 30;

    // Pairs of two leads matter most, so while they are few they go straight to the second step.
    private const double LooseThreshold = 1e-6;

    private const int StepsPerLog = 4;
    private const int MostSteps = 128;

    private readonly float[] _tagSquares = new float[MostSteps];

    /// <summary>For the second step, after Bonferroni's correction for the pairs of tags.</summary>
    public double SecondLogP { get; } = Math.Log(SecondMargin * cut);

    /// <summary>
    /// For a pair's own scores and variance. The tests double their smaller p-value, which is the margin.
    /// </summary>
    public double LastLogP { get; } = Math.Log(cut);

    public bool SkipsProduct => skipsProduct;

    internal CriticalValues Axes { get; } = new(Math.Log(AxesMargin * cut));

    /// <summary>For the pairs with so many lead genes; null if they are all tested.</summary>
    public static (double Cut, bool SkipsProduct)? Of(TraitPlan plan, int leads, bool isTied)
    {
        double threshold = plan.Omnibus!.Thresholds[leads];
        double ofRows = Math.Max(plan.Omnibus.LeastScreenP, plan.ForLeads(leads).Cut);
        double ofAll = Math.Max(ofRows, HitMargin * threshold);
        bool isLoose = leads == 2 && threshold >= LooseThreshold;

        // A disease that needs two genes together leaves almost no residual to screen.
        return ofAll > LargestCut || (isLoose && isTied) ? null : (ofAll, isLoose);
    }

    /// <summary>A number of tags on a coarse logarithmic scale, in steps that add for two genes.</summary>
    public static int LogSteps(int tags) => (int)Math.Round(StepsPerLog * Math.Log(tags));

    /// <summary>The squared z that one pair of tags must reach in the first step.</summary>
    public float TagSquare(int steps)
    {
        if (_tagSquares[steps] == 0)
        {
            _tagSquares[steps] = (float)
                ChiSquare.UpperQuantile(Math.Log(TagsMargin * cut) - (double)steps / StepsPerLog);
        }

        return _tagSquares[steps];
    }
}
