using System.Globalization;
using System.Text.RegularExpressions;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Input.Genotypes;

/// <summary>
/// The one place where a list's names are matched to variants: by ID, by one ID of a VCF's list such as rs1;rs2, or by
/// site, as in 1:1000:G:A. Where a name fits several variants, it means those that it fits best.
/// </summary>
internal sealed partial class VariantNames
{
    private readonly Dictionary<string, Entry[]> _inAnyCase = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<long, Site[]> _sitesAt = [];
    private readonly bool _referenceIsKnown;

    /// <param name="referenceIsKnown">Whether the genotypes tell the reference allele, as a .bim does not.</param>
    public VariantNames(IEnumerable<string> names, bool referenceIsKnown = false)
    {
        _referenceIsKnown = referenceIsKnown;
        foreach (string name in names.Where(name => Find(name) is null))
        {
            _inAnyCase[name] = [.. InAnyCase(name), new Entry(name)];
            Count++;
            if (SiteOf(name) is { } site)
            {
                _sitesAt[site.Position] = [.. _sitesAt.GetValueOrDefault(site.Position, []), site];
            }
        }
    }

    /// <summary>The best first.</summary>
    private enum Fit
    {
        Id,
        IdInOtherCase,
        OneOfItsIds,
        Site,
        SwappedAlleles,
        None,
    }

    public int Count { get; }

    public static bool IsSite(string name) => SiteOf(name) is not null;

    /// <summary>The variant that a name describes. It has no place and no alleles unless the name is a site.</summary>
    public static Variant Describe(string name) =>
        SiteOf(name) is { } site
            ? new Variant(name, site.Chromosome, site.Position, site.Alternative, site.Reference)
            : new Variant(name, Variant.UnknownChromosome, Position: 0, "", "");

    /// <summary>The places of those of some variants that a name means.</summary>
    public static int[] PlacesOf(string name, IReadOnlyList<Variant> variants)
    {
        var names = new VariantNames([name]);
        foreach (Variant variant in variants)
        {
            names.See(variant);
        }

        int[] all = [.. Enumerable.Range(0, variants.Count)];
        int[] named = Array.FindAll(all, place => variants[place].Name == name);
        return named.Length > 0 ? named : Array.FindAll(all, place => names.Of(variants[place]).Length > 0);
    }

    /// <summary>Whether the name fits any variant that has been seen.</summary>
    public bool IsFound(string name) => Find(name)!.BestFit != Fit.None;

    public bool IsFoundBySite(string name) => Find(name)!.BestFit is Fit.Site or Fit.SwappedAlleles;

    public void See(in Variant variant)
    {
        foreach ((Entry entry, Fit fit) in Fits(variant))
        {
            entry.BestFit = fit < entry.BestFit ? fit : entry.BestFit;
        }
    }

    /// <summary>Makes a pass of its own only if a name may be a site, since an ID needs none.</summary>
    public void SeeAllIfNeeded(IEnumerable<Variant> variants)
    {
        foreach (Variant variant in _sitesAt.Count > 0 ? variants : [])
        {
            See(variant);
        }
    }

    /// <summary>The names that fit the variant, best first, less those that fit a seen one better.</summary>
    public string[] Of(in Variant variant) =>
        Fits(variant) switch
        {
            // Nearly every variant of a genome has one name or none, which need no sorting.
            [] => [],
            [var only] => only.IsBest ? [only.Entry.Name] : [],
            var several =>
            [
                .. several
                    .Where(match => match.IsBest)
                    .OrderBy(match => match.Fit)
                    .Select(match => match.Entry.Name)
                    .Distinct(),
            ],
        };

    private Entry[] InAnyCase(string name) => _inAnyCase.TryGetValue(name, out Entry[]? entries) ? entries : [];

    private Entry? Find(string name) => Array.Find(InAnyCase(name), entry => entry.Name == name);

    private NameMatch[] Fits(in Variant variant)
    {
        NameMatch[] fits = [];
        foreach (Entry entry in InAnyCase(variant.Id))
        {
            fits = [.. fits, new(entry, entry.Name == variant.Id ? Fit.Id : Fit.IdInOtherCase)];
        }

        foreach (string id in variant.Id.Contains(';') ? variant.Id.Split(';') : [])
        {
            fits = [.. fits, .. InAnyCase(id).Select(entry => new NameMatch(entry, Fit.OneOfItsIds))];
        }

        foreach (Site site in _sitesAt.Count > 0 ? _sitesAt.GetValueOrDefault(variant.Position, []) : [])
        {
            Fit fit = FitOf(site, variant);
            fits = fit == Fit.None ? fits : [.. fits, new(Find(site.Name)!, fit)];
        }

        return fits;
    }

    private Fit FitOf(Site site, Variant variant)
    {
        if (!Chromosomes.Candidates(site.Chromosome).Contains(Chromosomes.Plain(variant.Chromosome)))
        {
            return Fit.None;
        }

        // Swapped, an insertion is a deletion.
        bool maySwap = !_referenceIsKnown || site.Reference.Length == site.Alternative.Length;
        return Has(site.Reference, site.Alternative) ? Fit.Site
            : maySwap && Has(site.Alternative, site.Reference) ? Fit.SwappedAlleles
            : Fit.None;

        bool Has(string other, string counted) =>
            other.Equals(variant.OtherAllele, StringComparison.OrdinalIgnoreCase)
            && counted.Equals(variant.CountedAllele, StringComparison.OrdinalIgnoreCase);
    }

    private static Site? SiteOf(string name) =>
        name.AsSpan().ContainsAny(":_-") && SitePattern().Match(name) is { Success: true, Groups: var parts }
            ? new Site(
                name,
                Chromosomes.Plain(parts[1].Value),
                long.Parse(parts[2].ValueSpan, CultureInfo.InvariantCulture),
                parts[3].Value,
                parts[4].Value
            )
            : null;

    // The second form is that of the results, whatever the alleles.
    [GeneratedRegex(
        "^(?<1>[^:]{1,40}?)[:_-](?<2>[0-9]{1,12})[:_-](?<3>[^:_/>]+?)[:_/>-](?<4>[^:_/]+)$"
            + "|^(?<1>[^:]+):(?<2>[0-9]{1,12}):(?<3>[^:]*):(?<4><.*>|[^:]*)$"
    )]
    private static partial Regex SitePattern();

    private sealed class Entry(string name)
    {
        public string Name => name;

        /// <summary>Among the variants that have been seen.</summary>
        public Fit BestFit { get; set; } = Fit.None;
    }

    private sealed record NameMatch(Entry Entry, Fit Fit)
    {
        public bool IsBest => Fit <= Entry.BestFit;
    }

    private sealed record Site(string Name, string Chromosome, long Position, string Reference, string Alternative);
}
