using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Kinship;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>One trait's fitted mixed model, which tells how much the score of any further term would vary.</summary>
/// <param name="Response">The polygenic residual, or the logistic fit with the polygenic log odds.</param>
internal sealed record MixedModel(
    PolygenicModel Kinship,
    PolygenicFit Fit,
    Background FixedEffects,
    RobustResponse Response
)
{
    /// <summary>
    /// The polygenic log odds stay in the response's, from which every later fit starts, as its offset.
    /// </summary>
    /// <param name="unrelated">The logistic fit of the fixed effects alone.</param>
    /// <param name="tolerance">See <see cref="PolygenicModel.AddLogOdds"/>.</param>
    public static MixedModel OfCases(
        PolygenicModel kinship,
        Background fixedEffects,
        RobustResponse unrelated,
        double tolerance = 0
    )
    {
        if (unrelated.IsSpent)
        {
            return new MixedModel(kinship, new PolygenicFit(Heritability: 0), fixedEffects, unrelated);
        }

        double[] logOdds = [.. unrelated.LogOdds];
        PolygenicFit fit = kinship.AddLogOdds(fixedEffects.Rows, unrelated.Outcome, logOdds, tolerance);
        var related = RobustResponse.OfCases(fixedEffects.BySample, unrelated.Outcome, logOdds);
        return new MixedModel(kinship, fit, fixedEffects, related);
    }

    /// <summary>The sum of squares of the residual before it was scaled to length 1, for cases and controls.</summary>
    public double SquaresOfCases =>
        Response
            .Outcome.Zip(Response.LogOdds, (outcome, logOdds) => Math.Pow(outcome - PolygenicModel.RiskOf(logOdds), 2))
            .Sum();

    /// <inheritdoc cref="PolygenicModel.Moments"/>
    public Matrix Moments(Matrix rows) => Kinship.Moments(Fit, FixedEffects.Rows, Response.LogOdds, rows);
}
