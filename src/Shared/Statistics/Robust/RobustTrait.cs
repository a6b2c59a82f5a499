using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>What the robust test fits once for a trait. After this, nothing knows of kinship.</summary>
/// <param name="BackgroundGenes">In the order of their choice.</param>
/// <param name="GeneShares">
/// For each gene, see <see cref="OwnEffect.Shares"/>; empty where they were not needed.
/// </param>
/// <param name="RankResidual">The residual of the normal quantiles of the trait's ranks; empty for cases.</param>
/// <param name="Unexplained">
/// The least-squares residual after the background, in the trait's standard deviations.
/// </param>
/// <param name="Kinship">Fitted after the background; null for unrelated samples.</param>
public sealed record RobustTrait(
    int[] BackgroundGenes,
    double[] GeneShares,
    RobustResponse Response,
    double[] RankResidual,
    double[] Unexplained,
    PolygenicFit? Kinship
)
{
    /// <summary>The lead genes of the omnibus test, ascending; none for the robust test.</summary>
    public int[] Leads { get; init; } = [];

    /// <summary>See <see cref="MixedMainEffects"/>. Empty without kinship, and where they were not needed.</summary>
    public double[] MixedShares { get; init; } = [];

    public long Bytes =>
        Response.Bytes + 8L * (GeneShares.Length + MixedShares.Length + RankResidual.Length + Unexplained.Length);

    /// <summary>The same fit after more fixed effects. The kinship model stays as it is.</summary>
    public RobustTrait After(Background larger)
    {
        double[] unexplained = [.. Unexplained];
        GramSchmidt.Remove(larger.Rows, unexplained);
        return this with
        {
            Response = Response.After(larger),
            RankResidual = RankResidual.Length == 0 ? [] : RobustResponse.OfQuantities(larger, RankResidual).Residual,
            Unexplained = unexplained,
        };
    }

    /// <summary>A disease is fitted by logistic regression.</summary>
    /// <param name="genes">The background genes.</param>
    /// <param name="kinship">Null for unrelated samples.</param>
    public static RobustTrait Fit(CohortAxes axes, Trait trait, int[] genes, double[] shares, PolygenicModel? kinship)
    {
        Background background = axes.BackgroundOf(genes);
        RobustTrait fit = Fit(axes.Cohort.Cohort, trait, background, genes, shares, kinship);
        if (kinship is null || fit.Response.IsSpent)
        {
            return fit;
        }

        var model = new MixedModel(kinship, fit.Kinship!, background, fit.Response);
        double ratio = kinship.GivenRatio ?? VarianceRatio.Estimate(axes, model);
        return fit with { Response = fit.Response with { VarianceRatio = ratio } };
    }

    private static RobustTrait Fit(
        Cohort cohort,
        Trait trait,
        Background background,
        int[] genes,
        double[] shares,
        PolygenicModel? kinship
    )
    {
        var adjusted = new TraitResidual(cohort, trait.Values);
        double[] unexplained = adjusted.Values.ToArray();
        background.Remove(unexplained);
        Vectors.Scale(
            Math.Sqrt(cohort.ResidualDimensions / adjusted.TotalOverResidualVariance),
            unexplained,
            unexplained
        );
        if (trait.IsDisease)
        {
            RobustResponse cases = RobustResponse.OfCases(background.BySample, trait.CutInTwo());
            MixedModel? ofCases = kinship is null ? null : MixedModel.OfCases(kinship, background, cases);
            return new RobustTrait(genes, shares, ofCases?.Response ?? cases, [], unexplained, ofCases?.Fit);
        }

        double[] residual = RobustResponse.OfQuantities(background, adjusted.Values).Residual;
        double[] ranks = RobustResponse.OfQuantities(background, Ranks.InverseNormal(trait.Values)).Residual;
        if (kinship is null)
        {
            return new RobustTrait(
                genes,
                shares,
                new RobustResponse(residual, [], []),
                ranks,
                unexplained,
                Kinship: null
            );
        }

        bool anyLeft = residual.AsSpan().ContainsAnyExcept(0);
        PolygenicFit fit = anyLeft ? kinship.ToResiduals(background.Rows, residual, ranks)[0] : new(Heritability: 0);
        return new RobustTrait(
            genes,
            shares,
            RobustResponse.OfQuantities(background, residual),
            RobustResponse.OfQuantities(background, ranks).Residual,
            unexplained,
            fit
        );
    }
}
