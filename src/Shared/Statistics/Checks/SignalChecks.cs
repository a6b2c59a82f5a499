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
    public const double ShownP = Explanations.ShownP;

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
        var explanations = new Explanations(fit.Response, model, sides.Products, holdsGiven);
        return explanations.Refute(nothing, () => DominanceTerms(genes)) ? new CheckOutcome(Reason.Dominance)
            : explanations.Refute(nothing, () => AncestryTerms(sides)) ? new CheckOutcome(Reason.Ancestry)
            : CheckCurve(explanations, sides);
    }

    /// <summary>
    /// For a gene and a variable, whose own terms are among the background: dominance, and then the curve.
    /// </summary>
    internal Reason Check(int gene, PairSides sides, Func<Matrix, bool> holdsGiven)
    {
        if (fit.Kinship?.IsAtLimit(trait.IsDisease) == true)
        {
            return Reason.Heritability;
        }

        var explanations = new Explanations(
            fit.Response,
            new Background(background, axes[gene].Rows),
            sides.Products,
            holdsGiven
        );
        return explanations.Refute(sides.Rows.SliceRows(0, PairSides.Each), () => _mainEffects.Dominance(gene))
            ? Reason.Dominance
            : CheckCurve(explanations, sides).Refutation;
    }

    private CheckOutcome CheckCurve(Explanations explanations, PairSides sides)
    {
        Matrix linear = Matrix.Stack(_mainEffects.Summed, sides.Rows);
        double[] summed = _mainEffects.Predictor(new Background(explanations.Model, linear));
        return explanations.Refute(linear, () => NaturalSpline.Bends(summed))
            ? new CheckOutcome(Reason.Curve, TraitCurve.Of(trait, summed, _mainEffects))
            : new CheckOutcome(Reason.None);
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
