using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;
using DenseVector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace Spa3G.Tests.Shared.Statistics.Kinship;

/// <summary>A fitted mixed model of the covariates by its definition, with the inverse of an n x n matrix.</summary>
internal sealed class DenseMixedModel
{
    public DenseMixedModel(Study study, RobustTrait fit)
    {
        int n = study.SampleIds.Count;
        Dense kinship = Dense.Build.Dense(n, n, Relationships.Matrix(study, study.SampleSets[0], threads: 1));
        DenseVector y = DenseVector.Build.DenseOfArray(study.Traits[0].Values);
        DenseVector risks = DenseVector.Build.DenseOfEnumerable(
            fit.Response.LogOdds.Select(one => 1 / (1 + Math.Exp(-one)))
        );
        double share = fit.Kinship!.Heritability;
        Dense covariance = fit.Response.HasCases
            ? share / (1 - share) * Math.PI * Math.PI / 3 * kinship
                + Dense.Build.DenseDiagonal(n, n, i => 1 / (risks[i] * (1 - risks[i])))
            : share * kinship + (1 - share) * Dense.Build.DenseIdentity(n);
        Fixed = Dense.Build.DenseOfColumnArrays([
            [.. y.Select(_ => 1.0)],
            .. study.SampleSets[0].Covariates.Select(covariate => covariate.Values),
        ]);
        Dense inverse = covariance.Inverse();
        Dense weighted = inverse * Fixed;
        Projection = inverse - weighted * Fixed.TransposeThisAndMultiply(weighted).Solve(weighted.Transpose());
        Residual = fit.Response.HasCases ? y - risks : Projection * y;
        Assumed = fit.Response.HasCases
            ? risks.Map(risk => risk * (1 - risk))
            : DenseVector.Build.Dense(n, Residual * Residual / n);
    }

    public Dense Fixed { get; }

    public Dense Projection { get; }

    public DenseVector Residual { get; }

    /// <summary>The variance of each sample's residual, as the tests assume it.</summary>
    public DenseVector Assumed { get; }
}
