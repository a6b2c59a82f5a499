using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Shared.Statistics.Checks;

/// <summary>The score test of further fixed effects.</summary>
internal static class AddedTerms
{
    // A direction with less than this share of the terms' sum of squares is not free of the fixed effects.
    private const double LeastFreeShare = 1e-8;

    /// <param name="response">After some of the fixed effects.</param>
    /// <param name="terms">One row each.</param>
    public static double LogP(RobustResponse response, Background fixedEffects, Matrix terms)
    {
        Scratch work = Scratch.OfThread;
        using Scratch.Frame frame = work.Enter();
        Matrix free = work.Copy(terms);
        double[] scores = new double[terms.Rows];
        Span<double> deviations = work.Take(terms.Columns);
        if (response.HasCases)
        {
            var fit = new LogisticFit(new DenseDesign(fixedEffects.BySample), response.Outcome, response.LogOdds, work);
            for (int term = 0; term < free.Rows; term++)
            {
                fit.Remove(free.Row(term));
            }

            free.Times(fit.Residual, scores);
            fit.RootWeights.CopyTo(deviations);
        }
        else
        {
            GramSchmidt.RemoveFromEach(fixedEffects.Rows, free);

            double[] residual = [.. response.Residual];
            deviations.Fill(GramSchmidt.Remove(fixedEffects.Rows, residual) / Math.Sqrt(residual.Length));
            free.Times(residual, scores);
        }

        RowProducts.Weigh(free, deviations, free);
        Matrix information = Grams.OfRows(free, free);
        RowProducts.Weigh(terms, deviations, free);
        (double statistic, int degrees) = Grams.InverseForm(information, scores, LeastFreeShare * free.Inner(free));
        return degrees > 0 ? ChiSquare.LogTail(statistic, degrees) : 0;
    }
}
