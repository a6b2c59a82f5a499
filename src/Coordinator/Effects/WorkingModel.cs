using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Worker.ComponentScan;

namespace Spa3G.Coordinator.Effects;

/// <summary>
/// A trait as the robust test sees it, after its covariates, background and kinship, as a weighted least-squares
/// problem. For cases and controls the weights are those of that logistic fit.
/// </summary>
internal sealed record WorkingModel
{
    /// <param name="background">The fixed effects after which the model's response is.</param>
    public WorkingModel(TraitModel model, Background background)
    {
        Trait trait = model.Trait;
        RobustResponse response = model.Fit.Response;
        Cohort = model.Cohort;
        Basis = background.Rows;
        Values = trait.IsDisease ? trait.CutInTwo() : trait.Values;
        LogOdds = response.LogOdds;
        if (!HasCases)
        {
            Residual = response.Residual;
            Weights = [.. Values.Select(_ => 1.0)];
            WeightedBasis = Basis;

            // Under kinship the residual is V^-1 y, and this scale also undoes the average shrinkage of an effect in
            // it.
            double scale = Vectors.Dot(Residual, Values);
            ResidualLength = scale;
            Regression = new Regression(background, Array.ConvertAll(Residual, value => scale * value), []);
            return;
        }

        Regression = new Regression(background, Values, LogOdds);
        var fit = new LogisticFit(new DenseDesign(background.BySample), Values, LogOdds, new Scratch());
        Residual = fit.Residual.ToArray();
        Weights = new double[Values.Length];
        Vectors.Multiply(fit.RootWeights, fit.RootWeights, Weights);
        WeightedBasis = new Matrix(fit.InverseRoot.Rows, Values.Length);
        BuiltinLinearAlgebra.Best.MultiplyAdd(1, fit.InverseRoot, transposeA: false, Basis, WeightedBasis);
        RowProducts.Weigh(WeightedBasis, Weights, WeightedBasis);
    }

    /// <summary>Where the SNPs come from. It may be another study's, if it has the same samples.</summary>
    public AxesCohort Cohort { get; init; }

    /// <summary>The fixed effects: orthonormal, one row a vector.</summary>
    public Matrix Basis { get; }

    public int ResidualDimensions => Basis.Columns - Basis.Rows;

    public bool HasCases => LogOdds.Length > 0;

    /// <summary>The trait; 1 for a case and 0 for a control.</summary>
    public double[] Values { get; }

    /// <inheritdoc cref="RobustResponse.LogOdds"/>
    public double[] LogOdds { get; }

    /// <summary>A feature's score is its dot product with this. For a quantitative trait it has length one.</summary>
    public double[] Residual { get; }

    /// <summary>For a quantitative trait, what the residual must be multiplied by to be in the trait's unit.</summary>
    public double ResidualLength { get; } = double.NaN;

    public Regression Regression { get; }

    /// <summary>NaN for a quantitative trait.</summary>
    public double Cases => HasCases ? Vectors.Sum(Values) : double.NaN;

    public double[] Weights { get; }

    /// <summary>
    /// The weights times a basis of the fixed effects that is orthonormal under them, one row a vector.
    /// </summary>
    public Matrix WeightedBasis { get; }

    public static WorkingModel Of(TraitModels models, int trait)
    {
        TraitModel model = models.Trait(trait);
        return new WorkingModel(model, models.Background(model));
    }
}
