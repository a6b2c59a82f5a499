using Spa3G.Coordinator.Preparation;
using Spa3G.Coordinator.Preparation.Kinship;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Statistics.Partners;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Partners.Testing;

/// <summary>One sample set's genes, as an omnibus scan prepares them, and its models of relatedness.</summary>
internal sealed class PreparedSet
{
    // A score gains little from more, and every iteration reads them all.
    private const int MostScoreSnps = 40_000;

    private readonly PartnerStudy _study;

    /// <param name="earlier">The set before it, which may have the same axes.</param>
    public PreparedSet(PartnerStudy study, int set, PreparedSet? earlier)
    {
        _study = study;
        Axes = new CohortAxes(new AxesCohort(study.Study, set)) { WithTags = true };
        Axes.KeepThoseOf(earlier?.Axes);
        TraitResidual[] residuals = AxesWriter.ResidualsOf(Axes.Cohort);
        Shares = Array.ConvertAll(residuals, _ => new double[study.Study.Genes.Count]);
        Crew.For(study.Threads, study.Study.Genes.Count, gene => Prepare(gene, residuals));
        Groups = GroupsOf(study.Genes.Where(Axes.HasAxes));
        // The second model takes the place of the variance ratio, which is that of two genes' product.
        Kinship = study.Route is null
            ? null
            : KinshipModels.Of(study.Study, set, study.Route, study.Threads, study.Inputs.VarianceRatio ?? 1);
    }

    public CohortAxes Axes { get; }

    /// <summary>For the set's traits in order, see <see cref="OwnEffect.Shares"/>.</summary>
    public double[][] Shares { get; }

    /// <summary>The genes that can be tested.</summary>
    public GeneGroup[] Groups { get; }

    public int GeneCount => Groups.Sum(group => group.Genes.Length);

    /// <summary>Null for unrelated samples.</summary>
    public PolygenicModel? Kinship { get; }

    /// <summary>From the genotypes, whatever --kinship is.</summary>
    public GenomeParts Genome => field ??= ReadGenome();

    public GeneGroup[] GroupsOf(IEnumerable<int> genes) => GeneGroup.Of(_study.Study, genes, _study.ChromosomeOf);

    private void Prepare(int gene, TraitResidual[] residuals)
    {
        PreparedGene? prepared = PreparedGene.Find(_study.Kept, Axes, gene, residuals.Length);
        if (prepared is null)
        {
            prepared = PreparedGene.Compute(Axes, gene, residuals);
            prepared?.Keep(_study.Kept, Axes, gene);
        }

        if (prepared is not null)
        {
            Axes.Keep(gene, prepared.Recipe);
            _study.AbsorbedShares[AxesFile.PlaceOfGene(_study.Study, Axes.Cohort.SetIndex, gene)] = prepared
                .Recipe
                .AbsorbedShare;
            foreach ((int member, double share) in prepared.Shares.Index())
            {
                Shares[member][gene] = share;
            }
        }

        _study.Progress.AddPrepared();
    }

    private GenomeParts ReadGenome()
    {
        int most = _study.Inputs.KinshipAuto ? Math.Max(KinshipSnps.Fewest, _study.Route!.MostSnps) : MostScoreSnps;
        KinshipSnp[] snps = KinshipSnps.Choose(Axes.Cohort, most, _study.Threads);
        return new GenomeParts(
            new PackedKinship(_study.Study, Axes.Cohort.Set.Samples, snps),
            _study.ChromosomeOf,
            _study.Threads
        );
    }
}
