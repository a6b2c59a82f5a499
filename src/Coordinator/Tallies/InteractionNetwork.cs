using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Tallies;

/// <param name="Order">Its place in hits.tsv, which settles ties.</param>
internal sealed record NetworkEdge(
    long Order,
    TraitSummary Trait,
    PairRow Hit,
    InteractionLevel Level,
    double LogPGene1,
    double LogPGene2
)
{
    public double LogP { get; } = Trait.Test.Interaction.Read(Hit);

    public bool IsSupported => Hit.Verdict == Verdict.Supported;

    /// <summary>Supported edges first, and each kind best first.</summary>
    public static int Compare(NetworkEdge a, NetworkEdge b) =>
        a.IsSupported != b.IsSupported ? b.IsSupported.CompareTo(a.IsSupported)
        : a.LogP != b.LogP ? a.LogP.CompareTo(b.LogP)
        : a.Order.CompareTo(b.Order);
}

/// <summary>
/// The hits whose interaction is at least nominal: the strongest of them, if there are more than a viewer can lay out.
/// </summary>
internal sealed class InteractionNetwork(int mostEdges = InteractionNetwork.MostEdges)
{
    public const int MostEdges = 20_000;

    private readonly List<NetworkEdge> _edges = [];
    private double _weakestLogP = double.PositiveInfinity;

    /// <summary>The edges that there would be without the limit.</summary>
    public long Offered { get; private set; }

    public void Offer(TraitHits trait, in PairRow hit, InteractionLevel level)
    {
        if (level > InteractionLevel.Nominal)
        {
            return;
        }

        Offered++;
        if (hit.Verdict == Verdict.Supported || trait.Summary.Test.Interaction.Read(hit) < _weakestLogP)
        {
            _edges.Add(
                new NetworkEdge(
                    Offered,
                    trait.Summary,
                    hit,
                    level,
                    trait.GeneLogP[hit.Gene1],
                    trait.GeneLogP[hit.Gene2]
                )
            );
            if (_edges.Count == 2 * mostEdges)
            {
                NetworkEdge weakest = Strongest()[^1];
                _weakestLogP = weakest.IsSupported ? double.NegativeInfinity : weakest.LogP;
            }
        }
    }

    /// <summary>The supported ones first.</summary>
    public List<NetworkEdge> Strongest()
    {
        _edges.Sort(NetworkEdge.Compare);
        _edges.RemoveRange(Math.Min(mostEdges, _edges.Count), Math.Max(0, _edges.Count - mostEdges));
        return _edges;
    }
}
