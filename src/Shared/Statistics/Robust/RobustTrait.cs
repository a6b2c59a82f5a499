using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>What the robust test fits once for a trait. After this, nothing knows of kinship.</summary>
/// <param name="BackgroundGenes">In the order of their choice.</param>
/// <param name="GeneShares">Each gene's <see cref="OwnEffect.Share"/>; empty where they were not needed.</param>
/// <param name="RankResidual">The residual of the normal quantiles of the trait's ranks; empty for cases.</param>
/// <param name="Unexplained">
/// The least-squares residual after the background, in the trait's standard deviations.
/// </param>
/// <param name="Heritability">The kinship matrix's REML share after the background; NaN without kinship.</param>
public sealed record RobustTrait(
    int[] BackgroundGenes,
    double[] GeneShares,
    RobustResponse Response,
    double[] RankResidual,
    double[] Unexplained,
    double Heritability
)
{
    /// <summary>The lead genes of the omnibus test, ascending; none for the robust test.</summary>
    public int[] Leads { get; init; } = [];

    public long Bytes => Response.Bytes + 8L * (GeneShares.Length + RankResidual.Length + Unexplained.Length);

    /// <summary>A disease is fitted by logistic regression, unless there is kinship.</summary>
    /// <param name="genes">The background genes.</param>
    /// <param name="kinship">Null for unrelated samples.</param>
    public static RobustTrait Fit(CohortAxes axes, Trait trait, int[] genes, double[] shares, PolygenicModel? kinship)
    {
        Cohort cohort = axes.Cohort.Cohort;
        var adjusted = new TraitResidual(cohort, trait.Values);
        Background background = axes.BackgroundOf(genes);
        double[] unexplained = adjusted.Values.ToArray();
        background.Remove(unexplained);
        Vectors.Scale(
            Math.Sqrt(cohort.ResidualDimensions / adjusted.TotalOverResidualVariance),
            unexplained,
            unexplained
        );
        if (kinship is null && trait.IsDisease)
        {
            var cases = RobustResponse.OfCases(background.BySample, trait.CutInTwo());
            return new RobustTrait(genes, shares, cases, [], unexplained, double.NaN);
        }

        double[] residual = RobustResponse.OfQuantities(background, adjusted.Values).Residual;
        double[] ranks = RobustResponse.OfQuantities(background, Ranks.InverseNormal(trait.Values)).Residual;
        if (kinship is null)
        {
            return new RobustTrait(genes, shares, new RobustResponse(residual, [], []), ranks, unexplained, double.NaN);
        }

        bool anyLeft = residual.AsSpan().ContainsAnyExcept(0);
        double heritability = anyLeft ? kinship.ToResiduals(background.Rows, residual, ranks)[0] : 0;
        return new RobustTrait(
            genes,
            shares,
            RobustResponse.OfQuantities(background, residual),
            RobustResponse.OfQuantities(background, ranks).Residual,
            unexplained,
            heritability
        );
    }
}
