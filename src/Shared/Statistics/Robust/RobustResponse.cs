using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Kinship;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>A trait, its ranks or a permutation of it, after the background.</summary>
/// <param name="Residual">At unit length; zeros if the background leaves nothing.</param>
/// <param name="Outcome">1 for a case and 0 for a control; empty for a quantitative trait.</param>
/// <param name="LogOdds">
/// The background's logistic fit, with any polygenic part; empty for a quantitative trait.
/// </param>
public sealed record RobustResponse(double[] Residual, double[] Outcome, double[] LogOdds)
{
    private const long PermutationStream = 0x7065726D;

    // A residual shorter than this share of what it came from is rounding noise.
    private const double LeastLength = 1e-10;

    // A fit that separates samples takes them well past this before it settles.
    private const double CertainLogOdds = 18;

    /// <summary>
    /// Every chi-square of an interaction is divided by this. It is 1 without kinship, and for a permutation, which has
    /// lost the relatives' resemblance.
    /// </summary>
    public double VarianceRatio { get; init; } = 1;

    public bool HasCases => Outcome.Length > 0;

    /// <summary>The samples whose outcome the fixed effects predict perfectly. They carry no information.</summary>
    public (int Cases, int Controls) Separated =>
        (LogOdds.Count(logOdds => logOdds > CertainLogOdds), LogOdds.Count(logOdds => logOdds < -CertainLogOdds));

    /// <summary>Whether the fixed effects explain all of it, so that no pair can be tested.</summary>
    public bool IsSpent =>
        HasCases ? Separated.Cases + Separated.Controls == Outcome.Length : !Residual.AsSpan().ContainsAnyExcept(0);

    public long Bytes => 8L * (Residual.Length + Outcome.Length + LogOdds.Length);

    public static RobustResponse OfQuantities(Background background, ReadOnlySpan<double> values)
    {
        double[] residual = values.ToArray();
        background.Remove(residual);
        Normalize(residual, LeastLength * Math.Sqrt(Vectors.SumOfSquares(values)));
        return new RobustResponse(residual, [], []);
    }

    /// <param name="fixedEffects">Orthonormal columns, one row a sample.</param>
    /// <param name="start">Log odds whose part outside the fixed effects is kept; null for none.</param>
    public static RobustResponse OfCases(Matrix fixedEffects, double[] outcome, double[]? start = null)
    {
        if (!outcome.AsSpan().ContainsAnyExcept(outcome[0]))
        {
            return new RobustResponse(new double[outcome.Length], [], []);
        }

        using Scratch.Frame frame = Scratch.OfThread.Enter();
        var fit = new LogisticFit(
            new DenseDesign(fixedEffects),
            outcome,
            start ?? LogisticFit.FlatStart(outcome),
            Scratch.OfThread
        );
        double[] residual = fit.Residual.ToArray();
        Normalize(residual, LeastLength);
        return new RobustResponse(residual, outcome, fit.LogOdds.ToArray());
    }

    /// <summary>The variance of each entry of the residual, as the tests assume it.</summary>
    public void FillVariances(Span<double> variances)
    {
        variances.Fill(1.0 / Residual.Length);
        double squares = 0;
        for (int sample = 0; sample < Outcome.Length; sample++)
        {
            double risk = PolygenicModel.RiskOf(LogOdds[sample]);
            variances[sample] = risk * (1 - risk);
            squares += (Outcome[sample] - risk) * (Outcome[sample] - risk);
        }

        Vectors.Scale(HasCases ? 1 / squares : 1, variances, variances);
    }

    /// <summary>The same response after more fixed effects.</summary>
    public RobustResponse After(Background larger) =>
        (HasCases ? OfCases(larger.BySample, Outcome, LogOdds) : OfQuantities(larger, Residual)) with
        {
            VarianceRatio = VarianceRatio,
        };

    /// <summary>
    /// A draw under the null of no effect beyond the background: the residual shuffled and adjusted again, or cases
    /// drawn anew at their fitted risks, since a shuffled residual has no two values. It depends on the seed and the
    /// permutation's number alone.
    /// </summary>
    public RobustResponse Permuted(Background background, long seed, int permutation)
    {
        var random = new SeededRandom(seed, PermutationStream, permutation);
        if (HasCases)
        {
            return OfCases(
                background.BySample,
                Array.ConvertAll(LogOdds, logOdds => random.NextDouble() * (1 + Math.Exp(-logOdds)) < 1 ? 1.0 : 0),
                LogOdds
            );
        }

        double[] shuffled = [.. Residual];
        random.Shuffle<double>(shuffled);
        return OfQuantities(background, shuffled);
    }

    private static void Normalize(double[] values, double leastLength)
    {
        double length = Math.Sqrt(Vectors.SumOfSquares(values));
        Vectors.Scale(length > leastLength ? 1 / length : 0, values, values);
    }
}
