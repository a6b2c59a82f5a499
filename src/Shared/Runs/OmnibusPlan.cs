using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Runs;

/// <summary>One trait's thresholds in an omnibus scan, which depend on a pair's lead genes.</summary>
/// <param name="Leads">Ascending.</param>
/// <param name="Thresholds">For pairs with no lead gene, one and two.</param>
/// <param name="FollowsThresholds">
/// Whether the hits are the rows under their thresholds, for want of --follow-up-p.
/// </param>
/// <param name="Reach">The largest factor by which permutations may yet raise the thresholds.</param>
/// <param name="LeastScreenP">
/// The first pass aims at no stricter cut, whatever is kept. At 1 there is no first pass.
/// </param>
/// <param name="TypicalTags">The median over the genes.</param>
public sealed record OmnibusPlan(
    int[] Leads,
    double[] Thresholds,
    bool FollowsThresholds,
    double Reach,
    double LeastScreenP,
    int TypicalTags
)
{
    public bool IsLead(int gene) => Array.BinarySearch(Leads, gene) >= 0;

    public int LeadsIn(GenePair genes) => (IsLead(genes.Gene1) ? 1 : 0) + (IsLead(genes.Gene2) ? 1 : 0);

    /// <summary>Fills in a tested row's leads, threshold and p_adjusted.</summary>
    public void Adjust(ref PairRow row, double alpha)
    {
        row.Leads = LeadsIn(row.Genes);
        row.Threshold = Thresholds[row.Leads];
        row.LogPAdjusted = Math.Min(0, row.LogPRobust + Math.Log(alpha / row.Threshold));
    }
}
