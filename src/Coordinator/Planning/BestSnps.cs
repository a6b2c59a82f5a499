using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Planning;

/// <summary>
/// A cheap look at every gene's main effect, of which a sample of genes would miss the few strong ones.
/// </summary>
internal static class BestSnps
{
    // Less is the rounding in a constant SNP.
    private const double LeastSquares = 1e-12;

    /// <summary>For each trait, the smallest log p of any one SNP of the gene.</summary>
    public static double[] LogP(AxesCohort cohort, Gene gene, TraitResidual[] traits, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        Span<double> centred = work.Take(cohort.SampleCount);
        double[] shares = new double[traits.Length];
        foreach (int variant in gene.Variants)
        {
            SnpSet.ReadCentred(cohort, variant, centred, work);
            double squares = Vectors.SumOfSquares(centred);
            if (squares < LeastSquares)
            {
                continue;
            }

            for (int trait = 0; trait < traits.Length; trait++)
            {
                double score = Vectors.Dot(centred, traits[trait].Values);
                shares[trait] = Math.Max(shares[trait], score * score / squares);
            }
        }

        return Array.ConvertAll(shares, share =>
            OwnEffect.LogP(Math.Min(share, 1 - 1e-12), 1, cohort.Cohort.ResidualDimensions)
        );
    }
}
