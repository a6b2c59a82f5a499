using Spa3G.Shared.Failures;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>The axes of one sample set's genes, each found or read when it is first needed.</summary>
/// <param name="expanded">A cache by sample set and gene, which several sets may share.</param>
public sealed class CohortAxes(AxesCohort cohort, BoundedCache<(int Set, int Gene), GeneAxes> expanded)
{
    public const long CachedBytes = 256 << 20;

    private readonly AxesRecipe?[] _recipes = new AxesRecipe?[cohort.Study.Genes.Count];
    private readonly TagSet?[] _tags = new TagSet?[cohort.Study.Genes.Count];

    public CohortAxes(AxesCohort cohort)
        : this(cohort, new(CachedBytes, axes => axes.Bytes)) { }

    public AxesCohort Cohort => cohort;

    /// <summary>Whether the axes that are found come with their tags.</summary>
    public bool WithTags { get; init; }

    /// <summary>Reads a gene's axes, where all were found beforehand.</summary>
    public Func<int, AxesRecipe>? Stored { get; init; }

    /// <exception cref="ArithmeticException">The gene's axes were not found.</exception>
    public GeneAxes this[int gene] =>
        expanded.Get((cohort.SetIndex, gene), () => Recipe(gene).Expand(cohort, Scratch.OfThread));

    /// <summary>Null if the gene does not vary, or the search breaks down.</summary>
    public AxesRecipe? Find(int gene) =>
        _recipes[gene] ??= cohort.Varies(gene)
            ? NumericFailure.Or(null, () => AxesSearch.Find(cohort, gene, Scratch.OfThread, WithTags))
            : null;

    /// <exception cref="ArithmeticException">The gene's axes were not found.</exception>
    public AxesRecipe Recipe(int gene) =>
        Stored?.Invoke(gene) ?? Find(gene) ?? throw new ArithmeticException("The gene has no axes.");

    public bool HasAxes(int gene) =>
        cohort.Varies(gene) && NumericFailure.Or(false, () => Recipe(gene).Weights.Length > 0);

    /// <summary>Of a gene that has axes, whether or not they came with them.</summary>
    public TagSet TagsOf(int gene) =>
        _tags[gene] ??= Recipe(gene).Tags ?? new GeneTags(cohort, gene).Describe(cohort, gram: default);

    /// <summary>Takes axes that were found earlier.</summary>
    public void Keep(int gene, AxesRecipe recipe) => _recipes[gene] = recipe;

    /// <summary>
    /// Takes the axes of another set if they are the same: traits with a polygenic score each have a set of their own.
    /// </summary>
    public void KeepThoseOf(CohortAxes? other)
    {
        if (
            other is not null
            && other.Cohort.Set.Samples.SequenceEqual(cohort.Set.Samples)
            && other.Cohort.Covariates.Storage.SequenceEqual(cohort.Covariates.Storage)
        )
        {
            other._recipes.CopyTo(_recipes, 0);
        }
    }

    public bool IsExpanded(int gene) => expanded.Holds((cohort.SetIndex, gene));

    /// <summary>For each gene, see <see cref="OwnEffect.Shares"/>.</summary>
    public double[] Shares(double[] values, int threads)
    {
        var residual = new TraitResidual(cohort.Cohort, values);
        double[] shares = new double[_recipes.Length];
        Crew.For(threads, shares.Length, gene =>
            shares[gene] = HasAxes(gene) ? OwnEffect.Shares(cohort, Recipe(gene), [residual])[0] : 0
        );
        return shares;
    }

    /// <summary>A trait's background genes, once every gene has been found for its share.</summary>
    public int[] ChooseBackground(Trait trait, double[] shares)
    {
        int[] counts = Array.ConvertAll(_recipes, recipe => recipe?.Weights.Length ?? 0);
        var residual = new TraitResidual(cohort.Cohort, trait.Values);
        return BackgroundSelection.Choose(cohort, residual, shares, counts, gene => this[gene]);
    }

    public Background BackgroundOf(int[] genes) => new(cohort, [.. genes.Select(gene => this[gene])]);
}
