using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Partners;

/// <summary>
/// A polygenic score of one sample set, and the part of it that each chromosome gives, where that is known.
/// </summary>
public sealed record ChromosomeScores(double[] Whole, IReadOnlyDictionary<string, double[]> Parts)
{
    // A score of which less than this share of the sum of squares is left has only rounding from the other chromosomes.
    private const double LeastShareLeft = 1e-8;

    /// <summary>
    /// The score of all other chromosomes and then that of these, one row each; null if the others have none.
    /// </summary>
    public Matrix? Split(string[] chromosomes)
    {
        var rows = new Matrix(2, Whole.Length);
        foreach (double[] part in chromosomes.Where(Parts.ContainsKey).Select(chromosome => Parts[chromosome]))
        {
            Vectors.AddScaled(1, part, rows.Row(1));
        }

        Whole.CopyTo(rows.Row(0));
        Vectors.AddScaled(-1, rows.Row(1), rows.Row(0));
        bool anyLeft = Vectors.SumOfSquares(rows.Row(0)) > LeastShareLeft * Vectors.SumOfSquares(Whole);
        Vectors.Standardize(rows.Row(0));
        return anyLeft && rows.Row(0).ContainsAnyExcept(0) ? rows : null;
    }

    /// <summary>Its correlation with the trait, both after the covariates.</summary>
    public double Accuracy(Matrix covariates, double[] trait)
    {
        (double[] score, double[] residual) = ([.. Whole], [.. trait]);
        double lengths = GramSchmidt.Remove(covariates, score) * GramSchmidt.Remove(covariates, residual);
        return lengths > 0 ? Vectors.Dot(score, residual) / lengths : 0;
    }
}
