using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>What the robust test fits once for a trait. After this, nothing knows of kinship.</summary>
/// <param name="BackgroundGenes">In the order of their choice.</param>
/// <param name="GeneShares">Each gene's <see cref="OwnEffect.Share"/>.</param>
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
    public long Bytes => Response.Bytes + 8L * (GeneShares.Length + RankResidual.Length + Unexplained.Length);

    /// <summary>A trait with two values is fitted by logistic regression, unless there is kinship.</summary>
    /// <param name="shares">Each gene's <see cref="OwnEffect.Share"/>; zero for one without axes.</param>
    /// <param name="kinship">Null for unrelated samples.</param>
    public static RobustTrait Fit(
        AxesCohort cohort,
        double[] values,
        double[] shares,
        int[] axisCounts,
        Func<int, GeneAxes> axesOf,
        PolygenicModel? kinship
    )
    {
        var trait = new TraitResidual(cohort.Cohort, values);
        int[] genes = BackgroundSelection.Choose(cohort, trait, shares, axisCounts, axesOf);
        var background = new Background(cohort, [.. genes.Select(axesOf)]);
        double[] unexplained = trait.Values.ToArray();
        background.Remove(unexplained);
        Vectors.Scale(
            Math.Sqrt(cohort.Cohort.ResidualDimensions / trait.TotalOverResidualVariance),
            unexplained,
            unexplained
        );
        if (kinship is null && Trait.HasTwoValues(values))
        {
            var cases = RobustResponse.OfCases(background, RobustResponse.OutcomeOf(values));
            return new RobustTrait(genes, shares, cases, [], unexplained, double.NaN);
        }

        double[] residual = RobustResponse.OfQuantities(background, trait.Values).Residual;
        double[] ranks = RobustResponse.OfQuantities(background, Ranks.InverseNormal(values)).Residual;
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
