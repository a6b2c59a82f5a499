using Spa3G.Coordinator.Effects;

namespace Spa3G.Coordinator.Reports.PairView;

/// <summary>The regression of the trait on two SNPs and their product, under the robust test's model.</summary>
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

    public List<GenotypeMean> Means(double[] trait) => GenotypeMean.Of(First.Calls, Second.Calls, trait);
}
