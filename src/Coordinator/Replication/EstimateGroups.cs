using Spa3G.Coordinator.Effects;

namespace Spa3G.Coordinator.Replication;

/// <summary>
/// Finds the lines of several cohorts' files that speak of one SNP pair, or of its proxies. A group has at most one
/// line of each file, and all have their sides in the order of its first.
/// </summary>
internal sealed class EstimateGroups
{
    private readonly Dictionary<string, List<Estimate>> _byKey = [];
    private readonly Dictionary<(string Trait, string Snp), List<List<Estimate>>> _bySnp = [];

    public List<List<Estimate>> Groups { get; } = [];

    /// <summary>
    /// Two lists of a SNP and its proxies meet where one's SNP is in the other's list. The sites are that SNP as each
    /// line has it; null if they do not meet.
    /// </summary>
    public static (SnpSite One, SnpSite Other)? Meeting(SnpSite[] one, SnpSite[] other) =>
        one.Length == 0 || other.Length == 0 ? null
        : Array.Find(one, site => AreOneSnp(site, other[0])) is { } ofOne ? (ofOne, other[0])
        : Array.Find(other, site => AreOneSnp(site, one[0])) is { } ofOther ? (one[0], ofOther)
        : null;

    /// <param name="estimates">One file's, each with a key of its own.</param>
    public void Add(List<Estimate> estimates)
    {
        // The very SNP pair comes before any proxy.
        HashSet<List<Estimate>> taken = [];
        List<Estimate> left = estimates.FindAll(estimate =>
            !(_byKey.TryGetValue(estimate.Key, out List<Estimate>? group) && Join(group, estimate))
        );
        var candidates =
            from estimate in left
            from found in NamesOf(estimate.Snps[0])
                .SelectMany(name => _bySnp.GetValueOrDefault((estimate.Trait, name)) ?? [])
                .Distinct()
            let likeness = Math.Max(Likeness(found[0], estimate), Likeness(found[0], estimate.Mirrored))
            where likeness > 0
            orderby likeness descending
            select (estimate, found);
        HashSet<Estimate> joined = [];
        foreach ((Estimate estimate, List<Estimate> group) in candidates.ToList())
        {
            if (!joined.Contains(estimate) && Join(group, estimate))
            {
                joined.Add(estimate);
            }
        }

        left.FindAll(estimate => !joined.Contains(estimate)).ForEach(Found);

        bool Join(List<Estimate> group, Estimate estimate)
        {
            if (!taken.Add(group))
            {
                return false;
            }

            group.Add(
                Likeness(group[0], estimate.Mirrored) > Likeness(group[0], estimate) ? estimate.Mirrored : estimate
            );
            _byKey.TryAdd(estimate.Key, group);
            return true;
        }
    }

    private static bool AreOneSnp(SnpSite one, SnpSite other) =>
        NamesOf([one]).Intersect(NamesOf([other])).Any()
        && (one.Variant.Id == other.Variant.Id || Alleles.Compare(one.Variant, other.Variant) != AlleleMatch.Different);

    private static IEnumerable<string> NamesOf(SnpSite[] sites) =>
        sites
            .Select(site => site.Variant)
            .SelectMany(variant =>
                variant.Position > 0 && Alleles.AreSequences(variant)
                    ? [variant.Id, $"{variant.Chromosome}:{variant.Position}"]
                    : new[] { variant.Id }
            );

    // The r² of both sides' SNPs, and 1 more for the same genes; 0 if a side does not meet.
    private static double Likeness(Estimate first, Estimate other)
    {
        double r2 = first
            .Snps.Zip(other.Snps, Meeting)
            .Aggregate(1.0, (product, sites) => product * (sites?.One.R2 * sites?.Other.R2 ?? 0));
        return r2 > 0 && first.Genes.SequenceEqual(other.Genes) ? r2 + 1 : r2;
    }

    private void Found(Estimate estimate)
    {
        List<Estimate> group = [estimate];
        Groups.Add(group);
        _byKey.TryAdd(estimate.Key, group);
        foreach (string name in estimate.Snps.SelectMany(NamesOf).Distinct())
        {
            _bySnp.TryAdd((estimate.Trait, name), []);
            _bySnp[(estimate.Trait, name)].Add(group);
        }
    }
}
