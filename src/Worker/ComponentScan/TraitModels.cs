using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Checks;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Statistics.Omnibus;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Worker.ComponentScan;

/// <summary>
/// What all threads share for the robust test: the traits' fits, their backgrounds and the genes' axes, in bounded
/// caches. They come from an axes file, or else are computed when they are first needed.
/// </summary>
public sealed class TraitModels
{
    public const long AxesBytes = 600 << 20;
    public const long BackgroundBytes = 300 << 20;

    private const long CohortBytes = 100 << 20;
    private const long RecipeBytesPerSnp = 80;

    private readonly Study _study;
    private readonly AxesFile? _file;
    private readonly bool _withTags;
    private readonly Func<CohortAxes, int, RobustTrait> _fit;
    private readonly BoundedCache<int, CohortAxes> _sets;
    private readonly BoundedCache<(int Set, int Gene), GeneAxes> _axes;
    private readonly BoundedCache<int, RobustTrait> _fits;
    private readonly BoundedCache<string, Background> _backgrounds = new(BackgroundBytes, fixedEffects =>
        fixedEffects.Bytes
    );

    // Those of one sample set at a time.
    private readonly BoundedCache<int, AncestrySnps> _ancestry = new(mostBytes: 0, _ => 1);

    private TraitModels(
        Study study,
        AxesFile? file,
        bool withTags,
        long fitBytes,
        Func<CohortAxes, int, RobustTrait> fit
    )
    {
        _withTags = withTags;
        _study = study;
        _file = file;
        _fit = fit;
        long recipeBytes = file is null ? RecipeBytesPerSnp * study.Variants.Count : 0;
        _sets = new(CohortBytes, set => 16L * set.Cohort.Cohort.Basis.Storage.Length + recipeBytes);
        _axes = new(file is null ? CohortAxes.CachedBytes : AxesBytes, axes => axes.Bytes);
        _fits = new(fitBytes, trait => trait.Bytes);
        Linkage = new GeneLinkage(study);
    }

    internal GeneLinkage Linkage { get; }

    /// <summary>The most that the fits of this many traits take.</summary>
    public static long FitBytes(Study study, int traits) =>
        traits * 8L * (4L * study.SampleIds.Count + 2 * study.Genes.Count);

    /// <param name="traitsAtOnce">A batch's traits, which every block of it needs again.</param>
    public static TraitModels Stored(Study study, AxesFile file, int traitsAtOnce) =>
        new(study, file, file.IsOmnibus, FitBytes(study, traitsAtOnce), (_, trait) => file.Trait(trait));

    /// <param name="kinshipOf">By sample set; it gives null for unrelated samples.</param>
    /// <param name="threads">For choosing a trait's background, which takes every gene's axes.</param>
    /// <param name="omnibus">Whether genes get their tags, and traits their lead genes.</param>
    public static TraitModels OnDemand(
        Study study,
        Func<int, PolygenicModel?> kinshipOf,
        int threads,
        KeptBackgrounds? kept = null,
        bool omnibus = false
    )
    {
        return new TraitModels(study, file: null, omnibus, CohortBytes, Fit);

        RobustTrait Fit(CohortAxes axes, int index)
        {
            Trait trait = study.Traits[index];
            int[]? genes = kept?.Find(index);
            int[] leads = [];
            if (genes is null)
            {
                double[] shares = axes.Shares(trait.Values, threads);
                genes = axes.ChooseBackground(trait, shares);
                leads = omnibus ? LeadGenes.Choose(axes, trait, shares) : [];
                kept?.Keep(index, genes);
            }

            return RobustTrait.Fit(axes, trait, genes, shares: [], kinshipOf(trait.SampleSet)) with
            {
                Leads = leads,
            };
        }
    }

    public TraitModel Trait(int index)
    {
        int set = _study.Traits[index].SampleSet;
        CohortAxes axes = _sets.Get(set, () => AxesOf(set));
        return new TraitModel(index, axes, _fits.Get(index, () => _fit(axes, index)));
    }

    public Background Background(TraitModel trait) =>
        trait.Enlarged
        ?? _backgrounds.Get(trait.BackgroundKey, () => trait.Axes.BackgroundOf(trait.Fit.BackgroundGenes));

    /// <summary>The trait with further fixed effects, for p_model and p_robust alone.</summary>
    /// <param name="terms">One row each.</param>
    /// <param name="name">Tells these terms from any others.</param>
    public TraitModel Given(TraitModel trait, Matrix terms, string name)
    {
        var enlarged = new Background(Background(trait), terms);
        return new TraitModel(trait.Index, trait.Axes, trait.Fit with { Response = trait.Fit.Response.After(enlarged) })
        {
            Enlarged = enlarged,
            BackgroundKey = $"{trait.BackgroundKey} given {name}",
        };
    }

    /// <param name="threads">For finding the lead genes, where the scan has not.</param>
    public SignalChecks ChecksOf(TraitModel trait, int threads)
    {
        var genome = new Lazy<AncestrySnps>(() =>
            _ancestry.Get(trait.Cohort.SetIndex, () => new AncestrySnps(trait.Cohort))
        );
        return new SignalChecks(trait.Axes, trait.Trait, trait.Fit, Background(trait), genome, Leads);

        int[] Leads() => _withTags ? trait.Fit.Leads : LeadGenes.Choose(trait.Axes, trait.Trait, Shares());

        double[] Shares() =>
            trait.Fit.GeneShares.Length > 0 ? trait.Fit.GeneShares : trait.Axes.Shares(trait.Trait.Values, threads);
    }

    private CohortAxes AxesOf(int set) =>
        new(new AxesCohort(_study, set), _axes)
        {
            WithTags = _withTags,
            Stored = _file is null ? null : gene => _file.Recipe(set, gene),
        };
}
