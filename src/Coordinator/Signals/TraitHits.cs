using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Signals;

/// <summary>One gene's part in a trait's hits.</summary>
/// <param name="BestPartner">The other gene of its hit with the best interaction.</param>
internal sealed record GeneHits(int BestPartner, double BestLogPInteraction, InteractionLevel BestLevel)
{
    public const int MostPartnersNamed = 10;

    public int Hits { get; set; }

    public int Supported { get; set; }

    /// <summary>Its hits whose interaction is at least nominal.</summary>
    public int Partners { get; set; }

    /// <summary>The first of those partners, best first.</summary>
    public List<int> NamedPartners { get; } = [];
}

/// <summary>Follows one trait's hits, best first, and relates them to loci and to genes.</summary>
/// <param name="geneLogP">Each gene's own test; see <see cref="GeneTests.Take"/>.</param>
internal sealed class TraitHits(TraitSummary summary, LocusGrouper loci, double[] geneLogP)
{
    private readonly GeneHits?[] _genes = new GeneHits?[geneLogP.Length];

    public TraitSummary Summary { get; } = summary;

    public LocusGrouper Loci { get; } = loci;

    public double[] GeneLogP { get; } = geneLogP;

    public GeneHits? Of(int gene) => _genes[gene];

    /// <summary>Returns the number of the hit's locus pair.</summary>
    public int Add(in PairRow hit, InteractionLevel level)
    {
        Summary.HitsByLevel[(int)level]++;
        Summary.Verdicts.Add(hit.Verdict);
        Summary.HitsByReason[(int)hit.Reason]++;
        Add(hit.Gene1, hit.Gene2, hit, level);
        Add(hit.Gene2, hit.Gene1, hit, level);
        return Loci.Add(hit);
    }

    /// <summary>The locus pairs must come by number. Those with a supported hit lead the summary.</summary>
    public void Add(LocusPair pair)
    {
        List<LocusPair> leads = Summary.Leads;
        int place = pair.IsSupported ? Summary.SupportedLocusPairs : leads.Count;
        Summary.LocusPairs++;
        Summary.SupportedLocusPairs += pair.IsSupported ? 1 : 0;
        if (place < TraitSummary.LeadingPairs)
        {
            leads.Insert(place, pair);
            Summary.Leads = [.. leads.Take(TraitSummary.LeadingPairs)];
        }
    }

    private void Add(int gene, int partner, in PairRow hit, InteractionLevel level)
    {
        GeneHits found = _genes[gene] ?? new GeneHits(partner, Summary.Test.Interaction.Read(hit), level);
        _genes[gene] = found;
        found.Hits++;
        found.Supported += hit.Verdict == Verdict.Supported ? 1 : 0;
        if (level > InteractionLevel.Nominal)
        {
            return;
        }

        found.Partners++;
        if (found.Partners <= GeneHits.MostPartnersNamed)
        {
            found.NamedPartners.Add(partner);
        }
    }
}
