using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Omnibus;

/// <summary>
/// The single columns of one side of an omnibus test: a gene's tag SNPs, or those of any other variable. Each is after
/// the covariates, and has the variance 1.
/// </summary>
public interface ITags
{
    int Count { get; }

    /// <summary>Fills in as many tags and samples as the target has rows and columns.</summary>
    void Decode(int firstTag, int firstSample, Matrix target, Scratch work);

    /// <summary>
    /// Fills in one row: the variable behind a tag, which with its square is a fixed effect of the tag's test.
    /// </summary>
    void DecodeVariable(int tag, Matrix target, Scratch work);
}

public sealed class TagSnps(AxesCohort cohort, TagSet tags) : ITags
{
    public int Count => tags.Count;

    /// <summary>Null for a gene without tags.</summary>
    public static TagSnps? Of(AxesCohort cohort, GeneAxes gene) => gene.Tags is { } tags ? new(cohort, tags) : null;

    public void Decode(int firstTag, int firstSample, Matrix target, Scratch work) =>
        tags.Decode(cohort, firstTag, firstSample, target, work);

    public void DecodeVariable(int tag, Matrix target, Scratch work) =>
        tags.Snps.Decode(cohort, KernelKind.AlleleMatching, tags.SnpOf(tag, cohort.Study.Kernel), 0, target, work);

    /// <summary>The tag's place in the study.</summary>
    public int VariantOf(int tag) => tags.VariantOf(tag, cohort.Study.Kernel);
}
