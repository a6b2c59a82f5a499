using Spa3G.Shared.Failures;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;
using Spa3G.Worker.KernelScan.Kernels;

namespace Spa3G.Worker.KernelScan;

/// <summary>The deciding p-values of a block's share of the inflation sample.</summary>
internal sealed class KernelInflation(KernelTest test, ScanPlan plan, CohortKernels kernels, PairTester tester)
{
    // Where the whole sample would take more than both of these, its p-values are approximated.
    private const double ShareOfFirstPass = 0.05;
    private const double FreeSeconds = 0.3;

    /// <summary>One list a trait. Pairs that are too wide, have no test or break down are left out.</summary>
    public List<float>[] Sample(
        List<GenePair> sample,
        Response[] traits,
        long pairsInScan,
        CancellationToken cancellation
    )
    {
        List<float>[] logPs = Array.ConvertAll(traits, _ => new List<float>(sample.Count));
        foreach ((int gene1, int gene2) in sample)
        {
            cancellation.ThrowIfCancellationRequested();
            if (kernels.Find(gene1) is not { } first || kernels.Find(gene2) is not { } second)
            {
                continue;
            }

            if (
                GeneShape.Of(first).FeaturesWith(GeneShape.Of(second), kernels.Cohort.SampleCount)
                > GeneShape.LargestQuickPair
            )
            {
                continue;
            }

            bool approximate = !kernels.Cohort.HasKinship && IsCostly(first.Rank, second.Rank, pairsInScan);
            tester.Load(first, second);
            foreach (Response trait in traits)
            {
                double logP = LogP(first, second, trait.Residual, approximate);
                if (!double.IsNaN(logP))
                {
                    logPs[trait.Slot].Add((float)logP);
                }
            }
        }

        return logPs;
    }

    private bool IsCostly(int rank1, int rank2, long pairsInScan)
    {
        var proxy = new WorkProxy(kernels.Cohort.SampleCount, kernels.Cohort.Basis.Rows);
        double firstPass = pairsInScan * proxy.FirstPass(test.FirstPassColumns(rank1), rank2);
        return plan.InflationPairs * proxy.ExactTest(rank1, rank2)
            > Math.Max(FreeSeconds, ShareOfFirstPass * firstPass);
    }

    private double LogP(GeneKernel first, GeneKernel second, TraitResidual trait, bool approximate)
    {
        try
        {
            double logP = approximate ? test.ApproximateLogP(tester, first, second, trait) : double.NaN;
            return double.IsNaN(logP) ? test.LogP(tester, trait) : logP;
        }
        catch (Exception failure) when (NumericFailure.Is(failure))
        {
            tester.Load(first, second);
            return double.NaN;
        }
    }
}
