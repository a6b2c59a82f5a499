using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Tails;

namespace Spa3G.Shared.Statistics.Robust;

/// <summary>A gene's own effect: the F test of its axes.</summary>
public static class OwnEffect
{
    /// <summary>For each trait, the share of its variance after the covariates that a gene's axes explain.</summary>
    public static double[] Shares(AxesCohort cohort, AxesRecipe gene, TraitResidual[] traits)
    {
        Scratch work = Scratch.OfThread;
        using Scratch.Frame frame = work.Enter();
        if (traits is [var only] && cohort.Set.Conditions == 0)
        {
            return [FromLoadings(cohort, gene, only, work)];
        }

        GeneAxes axes = gene.ExpandIn(cohort, work);
        return Array.ConvertAll(traits, trait => FromAxes(cohort, axes, trait));
    }

    /// <summary>Adds n times the gene's least-squares fit of the trait to some values.</summary>
    public static void AddFit(AxesCohort cohort, AxesRecipe gene, TraitResidual trait, Span<double> values)
    {
        using Scratch.Frame frame = Scratch.OfThread.Enter();
        GeneAxes axes = gene.ExpandIn(cohort, Scratch.OfThread);
        for (int axis = 0; axis < axes.Count; axis++)
        {
            double slope = Vectors.Dot(axes.Rows.Row(axis), trait.Values) / axes.Weights[axis];
            Vectors.AddScaled(slope, axes.Rows.Row(axis), values);
        }
    }

    /// <summary>
    /// For that share, explained by some of a residual's dimensions. NaN if there are none, or no others.
    /// </summary>
    public static double LogP(double share, int axes, int dimensions)
    {
        if (axes <= 0 || axes >= dimensions)
        {
            return double.NaN;
        }

        double[] ones = new double[axes];
        Array.Fill(ones, 1);
        return RatioTail.LogP(new Spectrum(ones, dimensions), share);
    }

    // The trait has no part in the covariates, so an axis's score is its loadings times those of the codes.
    private static double FromLoadings(AxesCohort cohort, AxesRecipe gene, TraitResidual trait, Scratch work)
    {
        Span<double> ofCodes = work.Zeros(gene.Loadings.Columns);
        Matrix codes = work.Take(SnpTable.CodesOf(cohort.Study.Kernel), cohort.SampleCount);
        for (int snp = 0; snp < gene.Snps.Count && gene.Weights.Length > 0; snp++)
        {
            gene.Snps.Decode(cohort, cohort.Study.Kernel, snp, firstSample: 0, codes, work);
            codes.Times(trait.Values, ofCodes[(snp * codes.Rows)..]);
        }

        double share = 0;
        for (int axis = 0; axis < gene.Weights.Length; axis++)
        {
            share += Math.Pow(Vectors.Dot(gene.Loadings.Row(axis), ofCodes), 2) / gene.Weights[axis];
        }

        return share / cohort.SampleCount;
    }

    private static double FromAxes(AxesCohort cohort, GeneAxes gene, TraitResidual trait)
    {
        if (cohort.Set.Conditions > 0 && gene.Count > 0)
        {
            return new AdjustedAxes(cohort, gene, trait).Explained().Share;
        }

        double share = 0;
        for (int axis = 0; axis < gene.Count; axis++)
        {
            double cosine = Vectors.Dot(gene.Rows.Row(axis), trait.Values) / gene.Length(axis);
            share += cosine * cosine;
        }

        return share;
    }
}
