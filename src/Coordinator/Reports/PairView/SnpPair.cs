using Spa3G.Coordinator.Effects;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Reports.PairView;

/// <summary>The regression of the trait on two SNPs and their product, after the covariates.</summary>
/// <param name="LogP">The product's test, not corrected for the number of SNP pairs.</param>
internal sealed record SnpPair(Snp First, Snp Second, double R2, double LogP)
{
    /// <summary>Every SNP of one gene with every SNP of the other, best first: the pair that loci.tsv names.</summary>
    public static SnpPair[] Rank(WorkingModel model, GeneSnps gene1, GeneSnps gene2, int threads)
    {
        var tests = new ProductTest[gene1.Snps.Count * gene2.Snps.Count];
        SnpPairScan.Run(model, gene1.Set, gene2.Set, threads, test =>
            tests[test.First * gene2.Snps.Count + test.Second] = test
        );
        ProductTest? best = tests.Aggregate((ProductTest?)null, (best, test) => test.Beats(best) ? test : best);
        return
        [
            .. from test in tests
            let logP = test.LogP(model)
            orderby test == best descending, double.MinNumber(logP, 1)
            select new SnpPair(gene1.Snps[test.First], gene2.Snps[test.Second], test.R2, logP),
        ];
    }

    /// <summary>The same pairs with the p-values of a cohort that has kinship, best first.</summary>
    /// <param name="cohort">Made without a study, so that its samples are those of the SNPs.</param>
    public static SnpPair[] Retest(SnpPair[] pairs, Cohort cohort, double[] trait, int threads)
    {
        // For genes of one SNP each, the exact interaction test is the product's F test.
        Dictionary<Snp, GeneKernel> kernels = pairs
            .SelectMany(pair => new[] { pair.First, pair.Second })
            .Distinct()
            .ToDictionary(snp => snp, snp => GeneKernel.FromDosages([snp.Calls], cohort)!);
        var residual = new TraitResidual(cohort, trait);
        var retested = new SnpPair[pairs.Length];
        Crew.For(threads, pairs.Length, () =>
        {
            var tester = new PairTester(cohort);
            return index =>
            {
                tester.Load(kernels[pairs[index].First], kernels[pairs[index].Second]);
                retested[index] = pairs[index] with { LogP = tester.InteractionLogP(residual) };
            };
        });
        return [.. retested.OrderBy(pair => double.MinNumber(pair.LogP, 1))];
    }

    public List<GenotypeMean> Means(double[] trait) => GenotypeMean.Of(First.Calls, Second.Calls, trait);
}
