using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Shared.Statistics.Checks;

/// <summary>
/// The other explanations of one interaction, tried in turn. Each that the data show stays in the model.
/// </summary>
/// <param name="mainEffects">The background and both sides.</param>
/// <param name="products">What carries the interaction, one row each.</param>
/// <param name="holdsGiven">Tests the interaction again, with further fixed effects that are one row each.</param>
internal sealed class Explanations(
    RobustResponse response,
    Background mainEffects,
    Matrix products,
    Func<Matrix, bool> holdsGiven
)
{
    /// <summary>An explanation joins the model only if the data show it at this level.</summary>
    public const double ShownP = 0.01;

    private Matrix _accepted = products.SliceRows(0, 0);

    /// <summary>The main effects, and the explanations that have joined them.</summary>
    public Background Model { get; private set; } = mainEffects;

    /// <summary>A check that cannot be made is not passed.</summary>
    /// <param name="untested">Joins the model with the terms, but is not asked to show them.</param>
    public bool Refute(Matrix untested, Func<Matrix> terms) =>
        NumericFailure.Or(true, () => Joins(untested, terms()) && !holdsGiven(_accepted));

    // The interaction is in the model of this test, so that a true one cannot call up its own refutation.
    private bool Joins(Matrix untested, Matrix terms)
    {
        if (terms.Rows == 0)
        {
            return false;
        }

        var withInteraction = new Background(Model, Matrix.Stack(products, untested));
        if (!(AddedTerms.LogP(response, withInteraction, terms) <= Math.Log(ShownP)))
        {
            return false;
        }

        Model = new Background(Model, Matrix.Stack(untested, terms));
        _accepted = Matrix.Stack(_accepted, untested, terms);
        return true;
    }
}
