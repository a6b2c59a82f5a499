using System.Runtime.InteropServices;
using Spa3G.Shared.Runs;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Coordinator.Preparation;

/// <summary>All that planning takes from one gene's genotypes in one sample set.</summary>
/// <param name="Shares">See <see cref="OwnEffect.Shares"/>, for the set's traits in order.</param>
internal sealed record PreparedGene(AxesRecipe Recipe, double[] Shares)
{
    public static string NameOf(AxesCohort cohort, int gene) =>
        $"gene {cohort.SetIndex} {cohort.Study.Genes[gene].Name}";

    public static string NameOfRounded(AxesCohort cohort, int gene) => $"rounded {NameOf(cohort, gene)}";

    /// <summary>Null for a gene without axes.</summary>
    public static PreparedGene? Compute(CohortAxes axes, int gene, TraitResidual[] residuals) =>
        axes.Find(gene) is { } recipe ? new(recipe, OwnEffect.Shares(axes.Cohort, recipe, residuals)) : null;

    /// <summary>Null unless a task has left it.</summary>
    public static PreparedGene? Find(KeptWork? kept, CohortAxes axes, int gene, int traits)
    {
        if (kept?.Find(NameOf(axes.Cohort, gene)) is not { } piece)
        {
            return null;
        }

        double[] numbers = [.. MemoryMarshal.Cast<byte, double>(piece)[..(1 + traits)]];
        AxesRecipe recipe = AxesRecords.Recipe(piece.AsSpan(sizeof(double) * numbers.Length), axes.WithTags);

        // The recipe's own array, which its tags share.
        int[] variants = recipe.Snps.Variants;
        Array.ConvertAll(variants, place => axes.Cohort.Study.Genes[gene].Variants[place]).CopyTo(variants, 0);
        return new PreparedGene(recipe with { AbsorbedShare = numbers[0] }, numbers[1..]);
    }

    /// <summary>
    /// A task's study has fewer variants than the whole, so the SNPs are kept by their places in the gene.
    /// </summary>
    public void Keep(KeptWork kept, CohortAxes axes, int gene)
    {
        int[] ofGene = axes.Cohort.Study.Genes[gene].Variants;
        SnpSet inGene = Recipe.Snps with
        {
            Variants = Array.ConvertAll(Recipe.Snps.Variants, variant => Array.BinarySearch(ofGene, variant)),
        };
        double[] numbers = [Recipe.AbsorbedShare ?? 1, .. Shares];
        byte[] record = AxesRecords.Encode(Recipe with { Snps = inGene }, rounded: default, axes.WithTags);
        kept.Keep(NameOf(axes.Cohort, gene), [.. MemoryMarshal.AsBytes(numbers.AsSpan()), .. record]);
    }
}
