using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Planning;

/// <summary>
/// The genes whose main effect alone gets all their pairs kept or followed up, judged by their best SNP. Every gene is
/// looked at, since a sample would miss the few that take most of a scan's time.
/// </summary>
/// <param name="Kept">For each gene, the share of the traits for which its pairs are kept.</param>
/// <param name="FollowedUp">The same for the follow-up.</param>
internal sealed record StrongGenes(double[] Kept, double[] FollowedUp)
{
    private const int MostTraits = 32;

    // A partner without signal dilutes a gene's own p-value by about this much, in natural logarithms.
    private const double Dilution = 1;

    // Less is the rounding in a constant SNP.
    private const double LeastSquares = 1e-12;

    public static StrongGenes None(Study study) => new(new double[study.Genes.Count], new double[study.Genes.Count]);

    /// <param name="values">For each trait, the values whose main effects the scan will see.</param>
    public static StrongGenes Of(Study study, double[][] values, TraitPlan plan, int threads)
    {
        var cohort = new AxesCohort(study, study.Traits[0].SampleSet);
        double[][] ofSet = [.. values.Where((_, trait) => study.Traits[trait].SampleSet == cohort.SetIndex)];
        TraitResidual[] traits = Array.ConvertAll(
            EvenSample.Of(ofSet, Math.Min(ofSet.Length, MostTraits)),
            trait => new TraitResidual(cohort.Cohort, trait)
        );
        StrongGenes strong = None(study);
        Crew.For(threads, study.Genes.Count, gene =>
        {
            double[] logPs = BestSnpLogP(cohort, study.Genes[gene], traits, Scratch.OfThread);
            strong.Kept[gene] = logPs.Average(logP => logP + Dilution < Math.Log(plan.Cut) ? 1 : 0);
            strong.FollowedUp[gene] = logPs.Average(logP => logP + Dilution < Math.Log(plan.FollowUpP) ? 1 : 0);
        });
        return strong;
    }

    // For each trait, corrected for the gene's number of SNPs.
    private static double[] BestSnpLogP(AxesCohort cohort, Gene gene, TraitResidual[] traits, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        Span<double> centred = work.Take(cohort.SampleCount);
        double[] shares = new double[traits.Length];
        foreach (int variant in gene.Variants)
        {
            SnpSet.ReadCentred(cohort, variant, centred, work);
            double squares = Vectors.SumOfSquares(centred);
            for (int trait = 0; trait < traits.Length && squares >= LeastSquares; trait++)
            {
                double score = Vectors.Dot(centred, traits[trait].Values);
                shares[trait] = Math.Max(shares[trait], score * score / squares);
            }
        }

        int dimensions = cohort.Cohort.ResidualDimensions;
        return Array.ConvertAll(shares, share =>
            OwnEffect.LogP(Math.Min(share, 1 - 1e-12), 1, dimensions) + Math.Log(gene.Variants.Length)
        );
    }
}
