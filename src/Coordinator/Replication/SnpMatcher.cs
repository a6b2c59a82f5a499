using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Input.Genotypes;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Replication;

/// <summary>A SNP of this cohort that stands for one of the discovery's.</summary>
/// <param name="Site">With the allele that goes with the discovery's counted one, and the r2 of a proxy.</param>
/// <param name="Sign">-1 if this cohort's files count the other allele.</param>
/// <param name="Note">What had to be inferred; null if nothing.</param>
internal sealed record MatchedSnp(int Variant, SnpSite Site, int Sign, string? Note)
{
    /// <summary>False where the sign is only that of the files' own coding.</summary>
    public bool IsOriented { get; init; } = true;
}

/// <summary>Finds a discovery's SNPs in this cohort: by position and alleles, else by ID, else by a proxy.</summary>
internal sealed class SnpMatcher
{
    // A weaker correlation with a proxy does not tell an A/T or C/G SNP's strand.
    private const double LeastTellingR = 0.3;
    private const double LargestIndelGap = 0.15;

    private readonly Study _study;
    private readonly ILookup<long, int> _byPosition;
    private readonly ILookup<string, int> _byId;

    public SnpMatcher(Study study, Predicate<Variant> mayMatch)
    {
        int[] candidates =
        [
            .. Enumerable.Range(0, study.Variants.Count).Where(index => mayMatch(study.Variants[index])),
        ];
        _study = study;

        // A burden is known by its name alone.
        _byPosition = candidates
            .Where(index => index < study.SnpCount)
            .ToLookup(index => study.Variants[index].Position);
        _byId = candidates
            .Where(index => study.Variants[index].HasId)
            .ToLookup(index => study.Variants[index].Id, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>False for a cross, whose centimorgans depend on its own map.</summary>
    public bool TrustsPositions { get; init; } = true;

    /// <summary>The SNPs that were found by their IDs at other positions, each in words.</summary>
    public HashSet<string> Moved { get; } = [];

    /// <summary>Says yes to every variant that one of these discoveries could use.</summary>
    public static Predicate<Variant> MayMatch(IEnumerable<Discovery> discoveries)
    {
        Variant[] wanted =
        [
            .. discoveries
                .SelectMany(discovery => discovery.Snps)
                .SelectMany(sites => sites)
                .Select(site => site.Variant),
        ];
        HashSet<long> positions = [.. wanted.Select(variant => variant.Position).Where(position => position > 0)];
        var ids = wanted
            .Where(variant => variant.HasId)
            .Select(variant => variant.Id)
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        return variant => positions.Contains(variant.Position) || ids.Contains(variant.Id);
    }

    /// <param name="sites">A SNP and then its proxies, best first.</param>
    /// <param name="hasDirection">False if the discovery names no effect, so that either allele may be counted.</param>
    /// <param name="lack">Why none will do.</param>
    public MatchedSnp? Match(AxesCohort cohort, SnpSite[] sites, bool hasDirection, out string lack)
    {
        Found[] found = [.. sites.Select(site => Find(cohort, site)).OfType<Found>()];
        string id = sites[0].Variant.Id;
        lack =
            found.Length > 0
                ? $"the strand of {id} cannot be told, since its alleles are A/T or C/G and about equally common"
            : _byId[id].Any(index => Alleles.Compare(sites[0].Variant, _study.Variants[index]) == AlleleMatch.Different)
                ? $"{id} has other alleles here"
            : WithItsId(sites[0].Variant).Length > 1 ? $"{id} is the ID of several variants here"
            : $"{id} is absent or does not vary";
        lack += sites.Length > 1 ? ", and no proxy can stand in for it" : "";
        return found
            .Select(one => Use(one, hasDirection ? Orient(cohort, one, found) : (1, null)))
            .OfType<MatchedSnp>()
            .FirstOrDefault();

        MatchedSnp? Use(Found one, (int Sign, string? How) orientation)
        {
            if (orientation.Sign == 0 && one.Match != AlleleMatch.Unnamed)
            {
                return null;
            }

            int sign = orientation.Sign < 0 ? -1 : 1;
            SnpSite site = (sign > 0 ? one.Here : one.Here.Flipped) with { R2 = one.Wanted.R2 };
            bool isMirrored = hasDirection && Alleles.AreMirrored(one.Wanted, site);
            string?[] notes =
            [
                ReferenceEquals(one.Wanted, sites[0]) ? null : $"{one.Here.Variant.Name} stands in for {id}",
                orientation.How,
                isMirrored
                    ? $"the frequencies of {site.Variant.Name} mirror each other ({one.Wanted.Frequency:0.00} and "
                        + $"{site.Frequency:0.00} here), so its alleles may be swapped in one cohort"
                    : null,
            ];
            string note = string.Join("; ", notes.OfType<string>());
            return new MatchedSnp(one.Variant, site, sign, note.Length > 0 ? note : null)
            {
                IsOriented = orientation.Sign != 0 && !isMirrored,
            };
        }
    }

    private static int SignOf(AlleleMatch match) =>
        match == AlleleMatch.Same ? 1
        : match == AlleleMatch.Swapped ? -1
        : 0;

    // The sign is 0 if it cannot be told. In phase, a SNP and its proxies are all correlated positively.
    private static (int Sign, string? How) Orient(AxesCohort cohort, Found snp, Found[] all)
    {
        if (SignOf(snp.Match) is not 0 and int sign)
        {
            return (sign, null);
        }

        string id = snp.Here.Variant.Name;
        foreach (Found sure in all.Where(other => SignOf(other.Match) != 0))
        {
            SnpSet partner = SnpEffect.SetOf(cohort, sure.Variant);
            double r = SnpProducts.Correlations(
                cohort,
                SnpEffect.SetOf(cohort, snp.Variant),
                partner,
                Scratch.OfThread
            )[0];
            if (Math.Abs(r) >= LeastTellingR)
            {
                return (
                    Math.Sign(r) * SignOf(sure.Match),
                    $"the alleles of {id} were told apart by linkage to {sure.Here.Variant.Name}"
                );
            }
        }

        int byFrequency = Alleles.SignByFrequency(snp.Wanted, snp.Here);
        return byFrequency != 0 ? (byFrequency, $"the alleles of {id} were told apart by their frequencies")
            : snp.Match == AlleleMatch.Unnamed
                ? (0, $"the alleles of {id} have no names that both cohorts share, and are about equally common")
            : (0, null);
    }

    // PLINK may list an indel's alleles either way round, so only its ID or its frequency tells it from the opposite
    // one.
    private static bool MayBeItsMirror(SnpSite wanted, SnpSite here, AlleleMatch match) =>
        match == AlleleMatch.Swapped
        && Alleles.IsIndel(here.Variant)
        && !(here.Variant.HasId && here.Variant.Id == wanted.Variant.Id)
        && !(
            Alleles.SignByFrequency(wanted, here.Flipped) > 0
            && Math.Abs(wanted.Frequency - here.Flipped.Frequency) < LargestIndelGap
        );

    private int[] WithItsId(Variant wanted) =>
        [.. _byId[wanted.Id].Where(index => Alleles.Compare(wanted, _study.Variants[index]) != AlleleMatch.Different)];

    // Sequence files can have several variants at a position, so the same alleles come first, and then the same ID.
    private Found? Find(AxesCohort cohort, SnpSite wanted)
    {
        Variant variant = wanted.Variant;
        List<string> chromosomes = Chromosomes.Candidates(variant.Chromosome);
        IEnumerable<int> atPosition = _byPosition[variant.Position]
            .Where(index =>
                TrustsPositions && variant.Position > 0 && chromosomes.Contains(_study.Variants[index].Chromosome)
            )
            .OrderBy(index => !Alleles.AreSpeltAlike(variant, _study.Variants[index]))
            .ThenBy(index => _study.Variants[index].Id != variant.Id);
        int[] byId = WithItsId(variant) is [var only] ? [only] : [];

        // Without alleles, a position may be in centimorgans, or another variant's too.
        foreach (int index in Alleles.AreSequences(variant) ? atPosition.Concat(byId) : byId.Concat(atPosition))
        {
            Variant here = _study.Variants[index];
            AlleleMatch match = Alleles.Compare(variant, here);
            if (
                match == AlleleMatch.Different
                || SnpSite.Of(cohort, index) is not { } site
                || MayBeItsMirror(wanted, site, match)
            )
            {
                continue;
            }

            if (
                TrustsPositions
                && index < _study.SnpCount
                && here.Position != variant.Position
                && here.Position > 0
                && variant.Position > 0
            )
            {
                Moved.Add($"{here.Id} is at {here.Position}, not {variant.Position}");
            }

            return new Found(wanted, index, site, match);
        }

        return null;
    }

    private sealed record Found(SnpSite Wanted, int Variant, SnpSite Here, AlleleMatch Match);
}
