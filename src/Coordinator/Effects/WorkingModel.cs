using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Effects;

/// <summary>
/// A trait after its covariates, as a weighted least-squares problem. For cases and controls the weights are those of
/// the covariates' logistic fit.
/// </summary>
internal sealed class WorkingModel
{
    public WorkingModel(AxesCohort cohort, Trait trait)
    {
        double[] values = trait.IsDisease ? trait.CutInTwo() : trait.Values;
        Cohort = cohort;
        Values = values;
        HasCases = trait.IsDisease;
        if (!HasCases)
        {
            Residual = new TraitResidual(cohort.Cohort, values).Values.ToArray();
            Weights = [.. values.Select(_ => 1.0)];
            WeightedBasis = cohort.Cohort.Basis;
            return;
        }

        ILinearAlgebra algebra = cohort.Cohort.Algebra;
        var fit = new LogisticFit(
            new DenseDesign(cohort.BasisBySample),
            Values,
            LogisticFit.FlatStart(Values),
            new Scratch()
        );
        Residual = fit.Residual.ToArray();
        Weights = new double[values.Length];
        Vectors.Multiply(fit.RootWeights, fit.RootWeights, Weights);
        WeightedBasis = new Matrix(fit.InverseRoot.Rows, values.Length);
        algebra.MultiplyAdd(1, fit.InverseRoot, transposeA: false, cohort.Cohort.Basis, WeightedBasis);
        for (int row = 0; row < WeightedBasis.Rows; row++)
        {
            Vectors.Multiply(Weights, WeightedBasis.Row(row), WeightedBasis.Row(row));
        }
    }

    public AxesCohort Cohort { get; }

    public bool HasCases { get; }

    /// <summary>The trait; 1 for a case and 0 for a control.</summary>
    public double[] Values { get; }

    /// <summary>A feature's score is its dot product with this. For a quantitative trait it has length one.</summary>
    public double[] Residual { get; }

    public double[] Weights { get; }

    /// <summary>The weights times a basis of the covariates that is orthonormal under them, one row a vector.</summary>
    public Matrix WeightedBasis { get; }
}
