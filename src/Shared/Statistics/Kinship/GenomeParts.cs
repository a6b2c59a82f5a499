using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Kinship;

/// <summary>
/// A sample set's kinship from its genotypes, in which each vector may leave out its own chromosomes.
/// </summary>
/// <param name="chromosomeOf">By a variant's place in the study.</param>
public sealed class GenomeParts(PackedKinship kinship, Func<int, string> chromosomeOf, int threads)
{
    // A chi-square of 100 then has about two decimals.
    private const double Residual = 1e-4;

    private readonly string[] _chromosomeOfSnp = [.. kinship.Variants.Select(chromosomeOf)];

    public string[] Chromosomes => field ??= [.. _chromosomeOfSnp.Distinct()];

    /// <summary>By REML on all the SNPs, of a trait that is after the fixed effects.</summary>
    public double Heritability(Matrix fixedEffects, double[] residual)
    {
        var solver = new IterativeSolver(() => kinship, residual.Length, threads);
        return new PolygenicModel(solver, solver)
            .ToResiduals(
                fixedEffects,
                [
                    [.. residual],
                ]
            )[0]
            .Heritability;
    }

    /// <summary>
    /// Replaces each row w with P w, in the model without that row's chromosomes, unless those are all.
    /// </summary>
    public void Project(Matrix fixedEffects, double heritability, Matrix rows, string[][] without)
    {
        for (int first = 0; first < rows.Rows; first += PackedKinship.Lanes)
        {
            string[][] ofBatch = without[first..Math.Min(rows.Rows, first + PackedKinship.Lanes)];
            bool[][] leftOut = Array.ConvertAll(ofBatch, own => SnpsOn(Chromosomes.Except(own).Any() ? own : []));
            var batch = new KrylovBatch(
                (vectors, images) => kinship.Multiply(vectors, factors: null, images, threads, leftOut),
                _ => fixedEffects,
                threads
            );
            batch.Project(rows.SliceRows(first, ofBatch.Length), heritability, 1 - heritability, Residual);
        }
    }

    /// <summary>The same on all chromosomes, where each row's model has only some of the samples.</summary>
    /// <param name="members">
    /// For each row, 1 at its samples and 0 elsewhere, as are the row and its fixed effects.
    /// </param>
    public void ProjectAmong(Matrix members, Matrix[] fixedEffects, double heritability, Matrix rows)
    {
        new KrylovBatch(Multiply, row => fixedEffects[row], threads).Project(
            rows,
            heritability,
            1 - heritability,
            Residual
        );

        void Multiply(Matrix vectors, Matrix images)
        {
            kinship.Multiply(vectors, factors: null, images, threads);
            Vectors.Multiply(images.Storage, members.Storage, images.Storage);
        }
    }

    /// <summary>Each of <see cref="Chromosomes"/>' part of K times a vector, one row each.</summary>
    public Matrix TimesByChromosome(Matrix vector)
    {
        var images = new Matrix(Chromosomes.Length, vector.Columns);
        bool[][] leftOut = Array.ConvertAll(Chromosomes, own => SnpsOn(Chromosomes.Except([own])));
        kinship.Multiply(Matrix.Stack([.. Chromosomes.Select(_ => vector)]), factors: null, images, threads, leftOut);
        return images;
    }

    private bool[] SnpsOn(IEnumerable<string> chromosomes) =>
        Array.ConvertAll(_chromosomeOfSnp, chromosomes.ToHashSet().Contains);
}
