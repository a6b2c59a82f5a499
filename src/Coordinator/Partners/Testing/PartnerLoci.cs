using Spa3G.Coordinator.Effects;
using Spa3G.Coordinator.Signals;
using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Coordinator.Partners.Testing;

/// <summary>
/// Groups one trait's hits, the best first. A hit joins the locus of the nearest better hit on either side if their
/// SNPs are linked, or if no gene lies between them and they are near. Otherwise it founds a locus.
/// </summary>
internal sealed class PartnerLoci(PartnerStudy study, FittedTrait trait, ITraitPartner partner)
{
    private IReadOnlyList<Gene> Genes => study.Study.Genes;

    // The covariates alone: a background gene would take the effect of its own SNP.
    private Regression OfCovariates => field ??= FitCovariates();

    public PartnerLocus[] Of(PartnerRow[] rows)
    {
        List<List<PartnerRow>> loci = [];
        List<int> ranks = [];
        Dictionary<int, List<PartnerRow>> locusOf = [];
        foreach (PartnerRow hit in rows.Where(row => row.IsHit).OrderBy(row => (row.Scores.Robust, row.Scores.Model)))
        {
            int rank = study.Layout.Rank[hit.Gene];
            int next = ~ranks.BinarySearch(rank);
            List<PartnerRow>? locus = ranks[Math.Max(0, next - 1)..Math.Min(ranks.Count, next + 1)]
                .OrderBy(other => Math.Abs(other - rank))
                .Select(other => study.Layout.Order[other])
                .Where(other => AreNeighbours(hit.Gene, other))
                .Select(other => locusOf[other])
                .FirstOrDefault();
            if (locus is null)
            {
                loci.Add(locus = []);
            }

            locus.Add(hit);
            locusOf[hit.Gene] = locus;
            ranks.Insert(next, rank);
        }

        return [.. loci.Select((hits, place) => Describe(place + 1, hits))];
    }

    private bool AreNeighbours(int one, int other)
    {
        (Gene first, Gene second) = (Genes[one], Genes[other]);
        bool adjoin =
            first.Chromosome is not null
            && Math.Abs(study.Layout.Rank[one] - study.Layout.Rank[other]) == 1
            && Math.Max(first.Start, second.Start) - Math.Min(first.End, second.End) <= GeneLinkage.NearBases;
        return first.Chromosome == second.Chromosome
            && (adjoin || study.Linkage.MaxR2(one, other) >= LocusGrouper.LeastR2);
    }

    private PartnerLocus Describe(int number, List<PartnerRow> hits)
    {
        PartnerRow lead = hits.MaxBy(hit => hit.Scores.Verdict);
        Variant snp = study.Study.Variants[lead.Scores.Variant];
        int[] genes = [.. hits.Select(hit => hit.Gene)];
        return new PartnerLocus(number, genes, lead, LevelEffects(lead))
        {
            Gene = Genes[lead.Gene].Name,
            Snp = snp.Name,
            Allele = snp.CountedAllele,
            Chromosome = Genes[lead.Gene].Chromosome,
            Start = genes.Min(gene => Genes[gene].Start),
            End = genes.Max(gene => Genes[gene].End),
        };
    }

    private LevelEffect[] LevelEffects(PartnerRow lead)
    {
        AxesCohort cohort = trait.Model.Cohort;
        var dosages = new Matrix(1, cohort.SampleCount);
        SnpEffect
            .SetOf(cohort, lead.Scores.Variant)
            .Decode(cohort, KernelKind.AlleleMatching, 0, 0, dosages, Scratch.OfThread);
        return
        [
            .. partner
                .LevelsOf(trait.Set.GroupsOf([lead.Gene])[0])
                .Select(level => new LevelEffect(
                    level.Label,
                    level.Samples.Length,
                    NumericFailure.Or(Coefficient.None, () => OfCovariates.OfLast(dosages, level.Samples))
                )),
        ];
    }

    private Regression FitCovariates()
    {
        Background covariates = trait.Set.Axes.BackgroundOf([]);
        Trait measured = trait.Model.Trait;
        return measured.IsDisease
            ? new Regression(
                covariates,
                measured.CutInTwo(),
                RobustResponse.OfCases(covariates.BySample, measured.CutInTwo()).LogOdds
            )
            : new Regression(covariates, measured.Values, logOdds: []);
    }
}
