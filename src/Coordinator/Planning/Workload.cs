using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics;
using Spa3G.Shared.Studies;
using Spa3G.Worker.Blocks;

namespace Spa3G.Coordinator.Planning;

/// <summary>A trait and its permutations, by whether a first pass chooses their pairs or all are tested.</summary>
internal readonly record struct Responses(int Screened, int Unscreened);

/// <summary>
/// The <see cref="WorkProxy"/> of any part of a scan. Each gene has the mean work of its pairs, so that a range of
/// genes is one sum. The first trait's thresholds stand for all.
/// </summary>
internal sealed class Workload
{
    public const int FewestInflationPairs = 1000;

    private const int Partners = 8;

    // The inflation's sample may take this share of the first pass, or of a scan of this length.
    private const double InflationShare = 0.02;
    private const double ShortScanSeconds = 10;
    private const int MostInflationPairs = 20_000;
    private const int MostInflationValues = 10_000_000;

    private readonly WorkProxy _proxy;
    private readonly double _cut;
    private readonly int _screened;
    private readonly GeneSums _sizes;
    private readonly GeneSums _pairSeconds;
    private readonly GeneSums _keptShares;

    /// <param name="sizes">Each gene's.</param>
    public Workload(
        Study study,
        TraitPlan plan,
        WorkProxy proxy,
        double[] sizes,
        Responses responses,
        StrongGenes strong,
        int fewestInflationPairs
    )
    {
        _proxy = proxy;
        _cut = plan.Cut;
        _screened = responses.Screened;
        _sizes = new(sizes.Length, gene => sizes[gene]);
        _keptShares = new(sizes.Length, gene => strong.Kept[gene]);

        // A test's work grows steeply with the sizes, so partners of all sizes are tried.
        double[] partners = EvenSample.Of([.. sizes.Order()], Math.Min(Partners, sizes.Length));
        double[] exact = Array.ConvertAll(sizes, size => partners.Average(partner => proxy.ExactTest(size, partner)));
        double meanSize = _sizes.Total / sizes.Length;

        double firstPass = Math.Max(
            plan.Pairs * proxy.FirstPass(meanSize, meanSize),
            ShortScanSeconds / study.Traits.Count
        );
        double wanted = Math.Clamp(
            InflationShare * firstPass / exact.Average(),
            fewestInflationPairs,
            MostInflationPairs
        );
        InflationPairs = (int)
            Math.Min(wanted, Math.Max(FewestInflationPairs, MostInflationValues / study.Traits.Count));

        double sampled = proxy.InflationCost * Math.Min(1, (double)InflationPairs / Math.Max(1, plan.Pairs));
        double screenedPerPair = responses.Screened * ScreenedPerListedPair(study.Pairs);
        _pairSeconds = new(sizes.Length, gene =>
            screenedPerPair * proxy.FirstPass(sizes[gene], meanSize) + Tests(gene) * exact[gene]
        );

        // A pair's work is the mean of its genes', and one strong gene is enough, so it counts twice.
        double Tests(int gene) =>
            sampled
            + responses.Unscreened
            + responses.Screened * plan.Cut
            + 2 * strong.Kept[gene]
            + WorkProxy.TestsInFollowUp * (plan.FollowUpP + 2 * strong.FollowedUp[gene]);
    }

    public int InflationPairs { get; }

    /// <summary>For one trait and the average pair.</summary>
    public double PairSeconds(GeneRange rows, GeneRange columns) =>
        (_pairSeconds.Mean(rows) + _pairSeconds.Mean(columns)) / 2;

    /// <param name="pairs">Those of the two ranges that are tested.</param>
    public Block BlockOf(int batch, int traits, GeneRange rows, GeneRange columns, long pairs)
    {
        // The rows are weighted by each response in turn.
        double loaded = _screened > 0 ? traits * _screened * _sizes.Sum(rows) + _sizes.Sum(columns) : 0;
        double seconds = pairs > 0 ? pairs * traits * PairSeconds(rows, columns) + _proxy.Loading(loaded) : 0;
        return new Block(Index: 0, batch, rows.Start, rows.End, columns.Start, columns.End, pairs * traits, seconds);
    }

    /// <summary>The share of these pairs that is written, for one trait.</summary>
    public double KeptShare(GeneRange rows, GeneRange columns) =>
        Math.Min(1, _cut + _keptShares.Mean(rows) + _keptShares.Mean(columns));

    // A first pass takes listed pairs with all that lie between them.
    private static double ScreenedPerListedPair(IReadOnlyList<GenePair>? pairs) =>
        pairs is null ? 1 : Math.Clamp(ListedPairs.Spanned(pairs) / 2 / pairs.Count, 1, ListedPairs.ScreenedPerTest);
}
