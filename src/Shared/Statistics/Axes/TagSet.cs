using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>
/// A gene's tags as (code - Coordinates U) * Scale, which has the variance 1. Like a recipe, it is small whatever the
/// number of samples.
/// </summary>
/// <param name="Snps">All of the gene's.</param>
/// <param name="Codes">Those of the gene's codes that are tags, ascending.</param>
/// <param name="Coordinates">One row a tag, one column a row of the covariates' basis U.</param>
public sealed record TagSet(SnpSet Snps, int[] Codes, double[] Scales, Matrix Coordinates)
{
    public int Count => Codes.Length;

    public long Bytes => 8L * Coordinates.Storage.Length + 12L * Count + 100;

    /// <summary>The median over the genes that have tags; 1 if none has.</summary>
    public static int TypicalCount(IEnumerable<TagSet?> genes)
    {
        int[] counts = [.. genes.OfType<TagSet>().Select(tags => tags.Count).Order()];
        return counts.Length == 0 ? 1 : counts[counts.Length / 2];
    }

    /// <summary>The tag's place in <see cref="Snps"/>.</summary>
    public int SnpOf(int tag, KernelKind kernel) => Codes[tag] / SnpTable.CodesOf(kernel);

    /// <summary>The tag's place in the study.</summary>
    public int VariantOf(int tag, KernelKind kernel) => Snps.Variants[SnpOf(tag, kernel)];

    /// <summary>Fills in as many tags and samples as the target has rows and columns.</summary>
    public void Decode(AxesCohort cohort, int firstTag, int firstSample, Matrix target, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        KernelKind kernel = cohort.Study.Kernel;
        Matrix ofSnp = work.Take(SnpTable.CodesOf(kernel), target.Columns);
        for (int row = 0; row < target.Rows; row++)
        {
            int tag = firstTag + row;
            Snps.Decode(cohort, kernel, SnpOf(tag, kernel), firstSample, ofSnp, work);
            Vectors.Scale(Scales[tag], ofSnp.Row(Codes[tag] % ofSnp.Rows), target.Row(row));
        }

        if (kernel == KernelKind.AlleleMatching && Coordinates.Columns == 1)
        {
            // Centred dosages have no intercept left to remove.
            return;
        }

        Matrix absorbed = work.Take(target.Rows, Coordinates.Columns);
        for (int row = 0; row < target.Rows; row++)
        {
            Vectors.Scale(Scales[firstTag + row], Coordinates.Row(firstTag + row), absorbed.Row(row));
        }

        Matrix covariates = cohort.Covariates.SliceColumns(firstSample, target.Columns);
        cohort.Cohort.Algebra.MultiplyAdd(-1, absorbed, transposeA: false, covariates, target);
    }
}
