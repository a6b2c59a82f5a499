using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;
using Spa3G.Worker.Scanning;

namespace Spa3G.Coordinator.Planning;

/// <summary>
/// Builds the kernels of some genes, to learn what the scan will cost: linkage lowers ranks, and a gene with a strong
/// main effect sends all its pairs to stage two. Every gene's main effect is looked at, but a gene that is not probed
/// is taken to have the shape of those that are.
/// </summary>
internal sealed class GeneProbe
{
    private const int MostProbedTraits = 32;
    private const int MostProbedSnps = 200;

    // A rank is at most the number of samples, so in a cohort this small a gene of any width is quick to probe.
    private const int FewSamples = 500;

    // A partner without signal dilutes a gene's own p-value by about this much, in natural logarithms.
    private const double Dilution = 1;

    /// <param name="values">Each trait's; none where main effects decide nothing.</param>
    /// <param name="comparesAll">Whether the scan is long enough to compare every gene with its neighbour.</param>
    public GeneProbe(Study study, TraitPlan[] plans, double[][] values, int wanted, bool comparesAll, int threads)
    {
        int genes = study.Genes.Count;
        int set = study.Traits[0].SampleSet;
        int[] probed = EvenSample.Of([.. Enumerable.Range(0, genes)], Math.Min(genes, wanted));
        var cohort = Cohort.Of(study, set, BuiltinLinearAlgebra.Best);
        TraitResidual[] traits = ProbedTraits(study, values, set, cohort);
        Shapes = new GeneShape[genes];
        KeptShares = new double[genes];
        FollowedShares = new double[genes];
        var fingerprints = new KernelFingerprint?[genes];
        Crew.For(threads, probed.Length, place => Probe(probed[place]));
        RepeatChances = NeighbourRepeats.Chances(study, fingerprints, FingerprintOf, comparesAll, threads);

        int[] unprobed = [.. Enumerable.Range(0, genes).Where(gene => Shapes[gene].Rank == 0)];
        Extrapolate(study, cohort.SampleCount);
        if (traits.Length > 0 && unprobed.Length > 0)
        {
            var bySnp = new AxesCohort(study, set);
            Crew.For(threads, unprobed.Length, place => Glance(bySnp, unprobed[place]));
        }

        // A gene's own test is seldom stronger than its best SNP's, and for a wide gene that must stand in for it.
        void Glance(AxesCohort bySnp, int gene)
        {
            double[] logPs = BestSnps.LogP(bySnp, study.Genes[gene], traits, Scratch.OfThread);
            double logLine = Math.Log(plans[0].Cut < 1 ? plans[0].Cut : plans[0].FollowUpP);
            if (logPs.Min() < logLine)
            {
                double logSnps = Math.Log(study.Genes[gene].Variants.Length);
                GeneKernel? kernel = KernelOf(gene);
                Count(gene, kernel is null ? logPs.Select(logP => logP + logSnps) : OwnLogPs(kernel));
            }
        }

        KernelFingerprint? FingerprintOf(int gene) => KernelOf(gene)?.Fingerprint;

        GeneKernel? KernelOf(int gene) =>
            IsTooWide(study.Genes[gene].Variants.Length, cohort.SampleCount)
                ? null
                : NumericFailure.Or(null, () => GeneKernel.Of(study, gene, cohort));

        IEnumerable<double> OwnLogPs(GeneKernel kernel) =>
            traits.Select(trait => NumericFailure.Or(0, () => kernel.LogP(trait)));

        void Count(int gene, IEnumerable<double> logPs)
        {
            foreach (double logP in logPs)
            {
                KeptShares[gene] += logP + Dilution < Math.Log(plans[0].Cut) ? 1.0 / traits.Length : 0;
                FollowedShares[gene] += logP + Dilution < Math.Log(plans[0].FollowUpP) ? 1.0 / traits.Length : 0;
            }
        }

        void Probe(int gene)
        {
            if (KernelOf(gene) is { } kernel)
            {
                Shapes[gene] = new GeneShape(kernel.Rank, kernel.ClassSizes.Length);
                fingerprints[gene] = kernel.Fingerprint;
                Count(gene, OwnLogPs(kernel));
            }
        }
    }

    public GeneShape[] Shapes { get; }

    /// <summary>The chance that each gene has the kernel of the one before.</summary>
    public double[] RepeatChances { get; }

    /// <summary>For each gene, the share of the traits for which its main effect alone gets its pairs kept.</summary>
    public double[] KeptShares { get; }

    /// <summary>The same for stage two.</summary>
    public double[] FollowedShares { get; }

    /// <summary>The largest shape that a gene of this many SNPs can have.</summary>
    public static GeneShape LargestShape(Study study, int snps, int samples) =>
        new(Math.Min(samples, snps * (study.Kernel == KernelKind.Ibs ? 2 : 1)), samples);

    private static bool IsTooWide(int snps, int samples) => snps > MostProbedSnps && samples > FewSamples;

    private static TraitResidual[] ProbedTraits(Study study, double[][] values, int set, Cohort cohort)
    {
        double[][] traits = [.. values.Where((_, trait) => study.Traits[trait].SampleSet == set)];
        var probed = new TraitResidual[Math.Min(traits.Length, MostProbedTraits)];
        for (int i = 0; i < probed.Length; i++)
        {
            probed[i] = new TraitResidual(cohort, traits[i * traits.Length / probed.Length]);
        }

        return probed;
    }

    private void Extrapolate(Study study, int samples)
    {
        double snps = 1e-9;
        double rank = 1e-9;
        double classes = 1e-9 * samples;

        for (int gene = 0; gene < Shapes.Length; gene++)
        {
            if (Shapes[gene].Rank > 0)
            {
                snps += study.Genes[gene].Variants.Length;
                rank += Shapes[gene].Rank;
                classes += Shapes[gene].Classes;
            }
        }

        for (int gene = 0; gene < Shapes.Length; gene++)
        {
            int size = study.Genes[gene].Variants.Length;
            if (Shapes[gene].Rank == 0)
            {
                Shapes[gene] = IsTooWide(size, samples)
                    ? LargestShape(study, size, samples)
                    : new GeneShape(
                        Math.Clamp(size * rank / snps, 1, samples),
                        Math.Clamp(size * classes / snps, 2, samples)
                    );
            }
        }
    }
}
