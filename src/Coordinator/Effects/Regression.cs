using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Effects;

/// <summary>
/// A trait and its fixed effects, for which a <see cref="ProductModel"/> gives the effects of further terms.
/// </summary>
/// <param name="response">In the trait's unit; or 1 for a case and 0 for a control.</param>
/// <param name="logOdds">For cases, a fit whose part outside the fixed effects is an offset; else empty.</param>
internal sealed class Regression(Background background, double[] response, double[] logOdds)
{
    /// <summary>
    /// Adds a term to the first rows of an orthonormal basis unless they hold it, and returns the rank.
    /// </summary>
    public static int Append(Matrix basis, int rank, ReadOnlySpan<double> term) =>
        GramSchmidt.Append(basis, rank, term, 1e-7 * Math.Sqrt(Vectors.SumOfSquares(term)));

    /// <summary>The coefficient of the last of some terms, which are one row each.</summary>
    public Coefficient OfLast(Matrix terms)
    {
        PairWorkspace workspace = PairWorkspace.OfThread;
        using Scratch.Frame frame = workspace.OfFit.Enter();
        var model = new ProductModel(
            PairFixedEffects.Of(background, workspace),
            workspace.OfFit.Copy(terms),
            workspace
        );
        return model.Effect(response, logOdds);
    }

    /// <summary>
    /// The same among some of the samples, who get coefficients of their own for the fixed effects too.
    /// </summary>
    public Coefficient OfLast(Matrix terms, int[] samples)
    {
        double[] values = Array.ConvertAll(samples, sample => response[sample]);
        double[] start = logOdds.Length == 0 ? [] : Array.ConvertAll(samples, sample => logOdds[sample]);
        return values.Distinct().Skip(1).Any()
            ? new Regression(background.Among(samples), values, start).OfLast(terms.PickColumns(samples))
            : Coefficient.None;
    }
}
