using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Pairs;

namespace Spa3G.Shared.Statistics.Paper;

/// <summary>
/// Climbs the restricted likelihood from one or more starts by bounded average-information steps, and remembers the
/// highest local maximum. Components may rest at zero, and leave it again.
/// </summary>
internal sealed class RemlSearch(RestrictedLikelihood likelihood, PairDesign design, double smallestError, Scratch work)
{
    private const int MostSteps = 300;
    private const double SettledGain = 1e-12;

    // Below this the likelihood's rounding can hide a true gain, so steps are taken on the gradient's word.
    private const double VisibleGain = 1e-7;

    // A later climb stops once its next step leads this near the best maximum, in squared standard errors.
    private const double SameMaximum = 0.005;

    private readonly double[] _best = new double[ReducedData.Components];
    private readonly Matrix _bestInformation = new(ReducedData.Components, ReducedData.Components);

    public ReadOnlySpan<double> Best => _best;

    public double BestLogLikelihood { get; private set; } = double.NegativeInfinity;

    public bool Converged { get; private set; }

    public void Climb(ReadOnlySpan<double> start)
    {
        using Scratch.Frame frame = work.Enter();
        int count = start.Length;
        Span<double> theta = work.Take(count);
        Span<double> gradient = work.Take(count);
        Span<double> lower = work.Take(count);
        Span<double> step = work.Zeros(count);
        Span<double> fall = work.Zeros(count);
        Matrix information = work.Take(count, count);
        Matrix curvature = work.Take(count, count);
        start.CopyTo(theta);
        double value = likelihood.Evaluate(design, theta);
        double gain = double.MaxValue;
        for (int steps = 0; steps < MostSteps && double.IsFinite(value); steps++)
        {
            gradient.CopyTo(fall);
            likelihood.Derivatives(gradient, information);
            Vectors.AddScaled(-1, gradient, fall);
            information.CopyTo(curvature);
            if (gain < 0.5)
            {
                MatchSecant(curvature, step, fall);
            }

            Vectors.Scale(-1, theta, lower);
            lower[0] = Math.Max(smallestError, theta[0] / 10) - theta[0];
            gain = BoundedStep.Solve(gradient, curvature, lower, step);
            bool leadsToBest = Converged && value + gain < BestLogLikelihood + SameMaximum && NearBest(theta, step);
            if (gain < SettledGain || leadsToBest)
            {
                break;
            }

            bool advanced = Advance(theta, step, gain, ref value);
            if (!advanced)
            {
                break;
            }
        }

        bool converged = gain < VisibleGain;
        if (value > BestLogLikelihood + (Converged || !converged ? VisibleGain : -VisibleGain))
        {
            theta.CopyTo(_best);
            information.CopyTo(_bestInformation.Slice(0, 0, count, count));
            BestLogLikelihood = value;
            Converged = converged;
        }
    }

    // The average information is not the Hessian, so its steps converge only linearly. One BFGS update makes it
    // agree with the fall of the gradient along the last step.
    private static void MatchSecant(Matrix curvature, ReadOnlySpan<double> step, ReadOnlySpan<double> fall)
    {
        Span<double> expected = stackalloc double[step.Length];
        curvature.Times(step, expected);
        double predicted = Vectors.Dot(step, expected);
        double observed = Vectors.Dot(step, fall);
        if (predicted > 0 && observed > 0.01 * predicted)
        {
            for (int i = 0; i < step.Length; i++)
            {
                Vectors.AddScaled(fall[i] / observed, fall, curvature.Row(i));
                Vectors.AddScaled(-expected[i] / predicted, expected, curvature.Row(i));
            }
        }
    }

    private bool NearBest(ReadOnlySpan<double> theta, ReadOnlySpan<double> step)
    {
        Span<double> apart = stackalloc double[theta.Length];
        Span<double> image = stackalloc double[theta.Length];
        for (int i = 0; i < theta.Length; i++)
        {
            apart[i] = theta[i] + step[i] - _best[i];
        }

        _bestInformation.Slice(0, 0, theta.Length, theta.Length).Times(apart, image);
        return Vectors.Dot(apart, image) < SameMaximum;
    }

    // Takes the step, halved until the likelihood rises.
    private bool Advance(Span<double> theta, Span<double> step, double gain, ref double value)
    {
        Span<double> trial = stackalloc double[theta.Length];
        for (int halvings = 0; halvings < 40; halvings++)
        {
            for (int i = 0; i < theta.Length; i++)
            {
                trial[i] = Math.Max(theta[i] + step[i], i == 0 ? smallestError : 0);
            }

            double reached = likelihood.Evaluate(design, trial);
            if (reached > value - (gain < VisibleGain ? VisibleGain : 0))
            {
                trial.CopyTo(theta);
                value = reached;
                return true;
            }

            Vectors.Scale(0.5, step, step);
        }

        return false;
    }
}
