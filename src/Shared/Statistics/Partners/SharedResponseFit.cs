using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Statistics.Robust;

namespace Spa3G.Shared.Statistics.Partners;

/// <summary>
/// Fits the <see cref="SharedResponse"/>s of one trait, for groups of genes that lie on the same chromosomes.
/// </summary>
/// <param name="kinship">Of the whole genome. It gives the heritability.</param>
/// <param name="parts">
/// Leaves out a gene's own chromosomes, which would absorb its effect; null for a matrix that the user gave.
/// </param>
public sealed class SharedResponseFit(CohortAxes axes, PolygenicModel kinship, GenomeParts? parts)
{
    // One ratio from so many genes stands for each gene's exact variance.
    private const int Probes = 32;

    private Matrix Covariates => axes.Cohort.Covariates;

    /// <summary>The partner times the residual, one row for each of the partner's axes.</summary>
    public static Matrix ResponsesOf(PartnerTest test)
    {
        Matrix responses = test.Partner.Axes.Rows.Clone();
        RowProducts.Weigh(responses, test.Fit.Response.Residual, responses);
        return responses;
    }

    /// <param name="responses">Each group's <see cref="ResponsesOf"/>.</param>
    public SharedResponse[] Fit(GeneGroup[] groups, Matrix[] responses)
    {
        Matrix[] whitened = Array.ConvertAll(responses, response => response.Clone());
        for (int axis = 0; axis < responses[0].Rows; axis++)
        {
            Matrix rows = Whiten(groups, Matrix.Stack([.. responses.Select(response => response.SliceRows(axis, 1))]));
            for (int group = 0; group < groups.Length; group++)
            {
                rows.Row(group).CopyTo(whitened[group].Row(axis));
            }
        }

        return Array.ConvertAll(whitened, rows => new SharedResponse(rows));
    }

    // A column g has the score g'Py, with the variance g'Pg y'Py / (n - p), and g'Pg is taken as one ratio times g'g.
    private Matrix Whiten(GeneGroup[] groups, Matrix responses)
    {
        (int Gene, string[] Chromosomes)[] genes =
        [
            .. groups.SelectMany(group => group.Genes, (group, gene) => (gene, group.Chromosomes)),
        ];
        (int Gene, string[] Chromosomes)[] probes = EvenSample.Of(genes, Math.Min(Probes, genes.Length));
        Matrix rows = Matrix.Stack([responses, .. probes.Select((probe, place) => AxisOf(probe.Gene, place))]);
        Matrix projected = rows.Clone();
        Project(
            Heritability(responses),
            projected,
            [.. groups.Select(group => group.Chromosomes), .. probes.Select(probe => probe.Chromosomes)]
        );

        double ratio = Enumerable
            .Range(groups.Length, probes.Length)
            .Average(row => Form(row) / Vectors.SumOfSquares(rows.Row(row)));
        for (int group = 0; group < groups.Length; group++)
        {
            double variance = ratio * rows.Columns * Form(group) / (rows.Columns - Covariates.Rows);
            Vectors.Scale(variance > 0 ? 1 / Math.Sqrt(variance) : 0, projected.Row(group), projected.Row(group));
        }

        return projected.SliceRows(0, groups.Length);

        double Form(int row) => Vectors.Dot(rows.Row(row), projected.Row(row));
    }

    private Matrix AxisOf(int gene, int place) => axes[gene].Rows.SliceRows(place % axes[gene].Count, 1);

    // The groups' responses are the same, or differ by one chromosome's score, so their sum serves them all.
    private double Heritability(Matrix responses)
    {
        double[] sum = new double[responses.Columns];
        responses.AddTransposedTimes(1, [.. Enumerable.Repeat(1.0, responses.Rows)], sum);
        return GramSchmidt.Remove(Covariates, sum) > 0 ? kinship.ToResiduals(Covariates, sum)[0].Heritability : 0;
    }

    private void Project(double heritability, Matrix rows, string[][] without)
    {
        if (parts is null)
        {
            kinship.Project(Covariates, heritability, rows);
        }
        else
        {
            parts.Project(Covariates, heritability, rows, without);
        }
    }
}
