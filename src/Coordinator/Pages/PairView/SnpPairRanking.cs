using Spa3G.Coordinator.Effects;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Pages.PairView;

/// <summary>The regression of the trait on two SNPs and their product, under the robust test's model.</summary>
/// <param name="LogP">The product's test, not corrected for the number of SNP pairs.</param>
internal readonly record struct SnpPair(ProductTest Test, double LogP);

/// <summary>
/// Every SNP of one gene with every SNP of the other, in bounded memory: the best pairs, and a map of all.
/// </summary>
internal sealed class SnpPairRanking
{
    public const int MostKept = 250_000;

    private const int MostBins = 80;

    // A logistic fit takes a pass over the samples for each pair, so only the best pairs of a large study get one.
    private const int FittedSamples = 30_000_000;
    private const int FewestFitted = 100;

    // The weakest comes out first. An untestable pair is the weakest, and of equal ones the later.
    private readonly PriorityQueue<ProductTest, (double Statistic, int First, int Second)> _kept = new();
    private readonly ProductTest?[] _cells;
    private readonly Lock _adding = new();

    public SnpPairRanking(WorkingModel model, GeneSnps gene1, GeneSnps gene2, int threads, int mostKept = MostKept)
    {
        (int rows, int columns) = (gene1.Snps.Length, gene2.Snps.Length);
        Count = (long)rows * columns;
        Bins = (Math.Min(rows, MostBins), Math.Min(columns, MostBins));
        _cells = new ProductTest?[Bins.First * Bins.Second];
        double[] ofCell = [.. _cells.Select(_ => double.NegativeInfinity)];
        double weakest = double.NegativeInfinity;
        SnpPairScan.Run(model, gene1.Set, gene2.Set, threads, Offer);

        ProductTest[] tests =
        [
            .. _kept.UnorderedItems.Select(item => item.Element).OrderBy(test => (test.First, test.Second)),
        ];
        ProductTest? best = tests.Aggregate((ProductTest?)null, (best, test) => test.Beats(best) ? test : best);
        Best =
        [
            .. from test in tests
            let logP = test.LogP(model)
            orderby (test.First, test.Second) == (best?.First, best?.Second) descending, double.MinNumber(logP, 1)
            select new SnpPair(test, logP),
        ];
        CellLogP = Array.ConvertAll(_cells, test => test?.LogP(model) ?? double.NaN);
        int fitted = model.HasCases
            ? Math.Min(Best.Length, Math.Max(FewestFitted, FittedSamples / model.Values.Length))
            : 0;
        Crew.For(threads, fitted, place =>
        {
            ProductTest test = Best[place].Test;
            Coefficient effect = SnpEffect
                .Of(model, gene1.Set.Slice(test.First, 1), gene2.Set.Slice(test.Second, 1))
                .Product;
            Best[place] = Best[place] with { Test = test with { Effect = effect } };
        });

        void Offer(ProductTest test)
        {
            double strength = double.MaxNumber(test.Statistic, -1);
            int cell = (int)(
                (long)test.First * Bins.First / rows * Bins.Second + (long)test.Second * Bins.Second / columns
            );

            // Both only rise, so most pairs need no lock.
            if (strength < weakest && strength < ofCell[cell])
            {
                return;
            }

            lock (_adding)
            {
                (ofCell[cell], _cells[cell]) =
                    strength > ofCell[cell] ? (strength, test) : (ofCell[cell], _cells[cell]);
                _kept.Enqueue(test, (strength, -test.First, -test.Second));
                if (_kept.Count > mostKept && _kept.TryDequeue(out _, out (double Statistic, int, int) dropped))
                {
                    weakest = dropped.Statistic;
                }
            }
        }
    }

    /// <summary>Of all pairs, kept or not.</summary>
    public long Count { get; }

    /// <summary>Best first. The first is the pair that a robust scan's loci.tsv names.</summary>
    public SnpPair[] Best { get; }

    /// <summary>The map's cells along each gene.</summary>
    public (int First, int Second) Bins { get; }

    /// <summary>The best p-value in each cell, one bin of the first gene after another.</summary>
    public double[] CellLogP { get; }
}
