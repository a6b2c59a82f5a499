using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Checks;

/// <param name="Refutation">None if the hit stays supported.</param>
/// <param name="Curve">Null unless a curve has refuted it.</param>
public sealed record CheckOutcome(Reason Refutation, CurvePoint[]? Curve = null);

/// <summary>
/// Tries what else could give one trait's supported hits: dependent genes, dominance, ancestry, and a curve of the
/// summed main effects. Many threads may use it at once.
/// </summary>
/// <param name="leads">The trait's lead genes. They are asked for once, when they are first needed.</param>
public sealed class SignalChecks(
    CohortAxes axes,
    Trait trait,
    RobustTrait fit,
    Background background,
    Lazy<AncestrySnps> genome,
    Func<int[]> leads
)
{
    /// <summary>An explanation joins the model only if the data show it at this level.</summary>
    public const double ShownP = 0.01;

    /// <summary>The loosest threshold that a pair must still reach, unless its own is looser.</summary>
    public const double LoosestP = 1e-4;

    private readonly MainEffects _mainEffects = new(axes, trait, background, leads);

    /// <inheritdoc cref="AncestrySnps.HasFinerStructure"/>
    public bool MissesSomeAncestry() => genome.Value.HasFinerStructure();

    /// <summary>What a pair must still reach once an explanation is in the model.</summary>
    /// <param name="bonferroni">Alpha over all pairs.</param>
    public static double NeededP(double threshold, double bonferroni) =>
        Math.Max(threshold, Math.Min(LoosestP, Math.Sqrt(bonferroni)));

    /// <param name="holdsGiven">Tests the pair again, with further fixed effects that are one row each.</param>
    public CheckOutcome Check(GenePair genes, Func<Matrix, bool> holdsGiven)
    {
        if (fit.Kinship?.IsAtLimit(trait.IsDisease) == true)
        {
            return new CheckOutcome(Reason.Heritability);
        }

        var model = new Background(background, Matrix.Stack(axes[genes.Gene1].Rows, axes[genes.Gene2].Rows));
        var sides = PairSides.Of(axes, genes.Gene1, genes.Gene2, fit.Response.After(model).Residual);
        if (GeneDependence.Holds(sides, fit.Response.Outcome, genome))
        {
            return new CheckOutcome(Reason.Dependence);
        }

        Matrix nothing = sides.Rows.SliceRows(0, 0);
        Matrix accepted = nothing;
        if (Refutes(nothing, () => DominanceTerms(genes)))
        {
            return new CheckOutcome(Reason.Dominance);
        }

        if (Refutes(nothing, () => AncestryTerms(sides)))
        {
            return new CheckOutcome(Reason.Ancestry);
        }

        Matrix linear = Matrix.Stack(_mainEffects.Summed, sides.Rows);
        double[] summed = _mainEffects.Predictor(new Background(model, linear));
        return Refutes(linear, () => NaturalSpline.Bends(summed))
            ? new CheckOutcome(Reason.Curve, TraitCurve.Of(trait, summed, _mainEffects))
            : new CheckOutcome(Reason.None);

        // A check that cannot be made is not passed.
        bool Refutes(Matrix untested, Func<Matrix> terms) =>
            NumericFailure.Or(true, () => Joins(untested, terms()) && !holdsGiven(accepted));

        // The interaction is in the model of this test, so that a true one cannot call up its own refutation.
        bool Joins(Matrix untested, Matrix terms)
        {
            if (terms.Rows == 0)
            {
                return false;
            }

            var withInteraction = new Background(model, Matrix.Stack(sides.Products, untested));
            if (!(AddedTerms.LogP(fit.Response, withInteraction, terms) <= Math.Log(ShownP)))
            {
                return false;
            }

            model = new Background(model, Matrix.Stack(untested, terms));
            accepted = Matrix.Stack(accepted, untested, terms);
            return true;
        }
    }

    private Matrix DominanceTerms(GenePair genes) =>
        Matrix.Stack([.. new[] { genes.Gene1, genes.Gene2 }.Union(fit.BackgroundGenes).Select(_mainEffects.Dominance)]);

    // The principal components of the other chromosomes, and their products with both genes.
    private Matrix AncestryTerms(PairSides sides)
    {
        Matrix components = genome.Value.ComponentsApartFrom(sides.Variants);
        var products = new Matrix(components.Rows * sides.Rows.Rows, components.Columns);
        for (int row = 0; row < components.Rows; row++)
        {
            RowProducts.Weigh(
                sides.Rows,
                components.Row(row),
                products.SliceRows(row * sides.Rows.Rows, sides.Rows.Rows)
            );
        }

        return Matrix.Stack(components, products);
    }
}
