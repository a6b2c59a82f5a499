using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Threading;

namespace Spa3G.Shared.Statistics.Kinship;

/// <summary>
/// REML without a matrix. Where the fixed effects are projected out of K, the deviance is log det V plus a function of
/// y'V^-1 y. Conjugate gradients give the second, and the first is the mean of z' log(V) z over vectors z of random
/// signs. One run of the iteration serves every variance.
/// </summary>
/// <param name="kinship">It is asked for once, when it is first needed.</param>
public sealed class IterativeSolver(Func<IKinshipProduct> kinship, int samples, int threads) : IKinshipSolver
{
    private const int MostSteps = KrylovBatch.MostSteps;
    private const int FirstCheck = 6;
    private const double SettledResidual = 1e-5;
    private const double LeastVariance = 1e-6;

    // The error of a quadratic form goes with the square of this.
    private const double ResidualOfMoments = 3e-3;

    // The probes add 1 / their number to the variance of the estimate, which matters most in a small study.
    private const int FewestProbes = 14;
    private const int MostProbes = 240;
    private const int ProbeEntries = 1_000_000;

    // A trait and its ranks.
    private const int UsualResponses = 2;

    // Not --seed: a scan and `pair` must find the same variance.
    private const long ProbeSeed = 0x70726F6265;

    private readonly Lazy<IKinshipProduct> _kinship = new(kinship);
    private readonly Lock _solving = new();

    public int IteratedCount => _kinship.Value.Count;

    public double Resolution => 5e-3;

    public static double MostBytes(int samples) =>
        (double)samples
        * (3 * sizeof(double) * Columns(samples, UsualResponses) + sizeof(float) * MostSteps * UsualResponses);

    public VarianceEstimate[] Fit(MixedDesign design, double[][] responses)
    {
        // One at a time, since each takes all threads.
        lock (_solving)
        {
            Matrix current = Starts(design.FixedEffects, responses);
            KrylovSpace[] spaces =
            [
                .. Enumerable
                    .Range(0, current.Rows)
                    .Select(row => new KrylovSpace(current.Row(row), row < responses.Length)),
            ];
            var images = new Matrix(current.Rows, samples);
            KrylovSolution[] solutions = [];
            VarianceEstimate[] estimates = [];
            for (
                int steps = 0, check = FirstCheck;
                steps < MostSteps;
                (steps, check) = (check, Math.Min(MostSteps, check + 1 + check / 8))
            )
            {
                solutions = BatchOf(design).Advance(spaces, current, images, check - steps);
                KrylovSolution[] probes = solutions[responses.Length..];
                estimates = Array.ConvertAll(solutions[..responses.Length], solution =>
                    Estimate(design.Scale, solution, probes, samples - design.FixedEffects.Rows)
                );
                if (Array.TrueForAll(estimates, estimate => estimate.Settled))
                {
                    break;
                }
            }

            foreach ((int row, VarianceEstimate estimate) in estimates.Index())
            {
                solutions[row].Solve(estimate.Variance, 1 - design.Scale.Lessening(estimate.Variance), responses[row]);
            }

            return estimates;
        }
    }

    public void Project(MixedDesign design, double variance, Matrix rows) =>
        Project(design, variance, rows, SettledResidual);

    public Matrix Moments(MixedDesign design, double variance, Matrix rows)
    {
        Matrix projected = rows.Clone();
        Project(design, variance, projected, ResidualOfMoments);
        Matrix moments = Grams.OfRows(projected, rows);
        Grams.Mirror(moments);
        return moments;
    }

    private void Project(MixedDesign design, double variance, Matrix rows, double residual)
    {
        lock (_solving)
        {
            for (int first = 0; first < rows.Rows; first += PackedKinship.Lanes)
            {
                Matrix some = rows.SliceRows(first, Math.Min(PackedKinship.Lanes, rows.Rows - first));
                BatchOf(design).Project(some, variance, 1 - design.Scale.Lessening(variance), residual);
            }
        }
    }

    private KrylovBatch BatchOf(MixedDesign design) =>
        new(
            (vectors, images) => _kinship.Value.Multiply(vectors, design.Factors, images, threads),
            _ => design.FixedEffects,
            threads
        );

    // The product takes as long for fewer than its lanes, so probes fill them.
    private static int Columns(int samples, int responses)
    {
        int wanted = responses + Math.Clamp(ProbeEntries / samples, FewestProbes, MostProbes);
        return (wanted + PackedKinship.Lanes - 1) / PackedKinship.Lanes * PackedKinship.Lanes;
    }

    private static VarianceEstimate Estimate(
        VarianceScale scale,
        KrylovSolution response,
        KrylovSolution[] probes,
        int dimensions
    )
    {
        double leastEigenvalue = probes.Append(response).Min(solution => solution.LeastEigenvalue);
        double best = scale.Best(Deviance);
        return new VarianceEstimate(best, response.Residual(best, 1 - scale.Lessening(best)) < SettledResidual);

        double Deviance(double variance)
        {
            double noise = 1 - scale.Lessening(variance);
            // A thresholded K may have negative eigenvalues, and V must stay positive definite.
            if (variance * leastEigenvalue + noise < LeastVariance)
            {
                return double.PositiveInfinity;
            }

            double logSum = probes.Sum(probe => probe.Quadrature(node => Math.Log(variance * node + noise)));
            double squares = probes.Sum(probe => probe.Quadrature(_ => 1));
            double quadratic = response.Quadrature(node => 1 / (variance * node + noise));
            return dimensions * logSum / squares + scale.Misfit(quadratic, dimensions);
        }
    }

    // The responses and then the probes, after the fixed effects.
    private Matrix Starts(Matrix fixedEffects, double[][] responses)
    {
        var starts = new Matrix(Columns(samples, responses.Length), samples);
        Crew.For(threads, starts.Rows, row =>
        {
            if (row < responses.Length)
            {
                responses[row].CopyTo(starts.Row(row));
            }
            else
            {
                new SeededRandom(ProbeSeed, row - responses.Length).FillWithSigns(starts.Row(row));
            }

            GramSchmidt.Remove(fixedEffects, starts.Row(row));
        });
        return starts;
    }
}
