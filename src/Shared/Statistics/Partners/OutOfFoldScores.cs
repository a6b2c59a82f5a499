using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Statistics.Robust;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Partners;

/// <summary>
/// A ridge regression of a trait on the SNPs, in which the background genes are not shrunk. Each sample's score comes
/// from the other folds, since a score that has seen a sample's own noise interacts with everything.
/// </summary>
public sealed class OutOfFoldScores
{
    public const int Folds = 5;

    private const double LeastHeritability = 1e-3;
    private const double DependentShare = 1e-9;

    private readonly GenomeParts _genome;
    private readonly double _heritability;
    private readonly double[] _residual;

    // The covariates and then the background genes' axes, and the chromosome to whose score each of those rows belongs.
    private readonly Matrix _unshrunk;
    private readonly string?[] _chromosomeOfRow;

    private OutOfFoldScores(
        CohortAxes axes,
        Trait trait,
        GeneGroup[] background,
        GenomeParts genome,
        double heritability
    )
    {
        Matrix covariates = axes.Cohort.Cohort.Basis;
        (int Gene, string? Chromosome)[] genes =
        [
            .. background.SelectMany(
                group => group.Genes,
                (group, gene) => (gene, group.Chromosomes is [var only] ? only : null)
            ),
        ];
        _genome = genome;
        _heritability = Math.Max(LeastHeritability, heritability);
        _residual = new TraitResidual(axes.Cohort.Cohort, trait.Values).Values.ToArray();
        _unshrunk = Matrix.Stack([covariates, .. genes.Select(gene => axes[gene.Gene].Rows)]);
        _chromosomeOfRow =
        [
            .. new string?[covariates.Rows],
            .. genes.SelectMany(gene => Enumerable.Repeat(gene.Chromosome, axes[gene.Gene].Count)),
        ];
    }

    /// <param name="heritability">Of what the background genes leave.</param>
    public static ChromosomeScores Of(
        CohortAxes axes,
        Trait trait,
        GeneGroup[] background,
        GenomeParts genome,
        double heritability
    )
    {
        Dictionary<string, double[]> parts = new OutOfFoldScores(axes, trait, background, genome, heritability).Fit();
        double[] whole = new double[trait.Values.Length];
        foreach (double[] part in parts.Values)
        {
            GramSchmidt.Remove(axes.Cohort.Covariates, part);
            Vectors.AddScaled(1, part, whole);
        }

        return new ChromosomeScores(whole, parts);
    }

    // With a = P y among a fold's training samples, the SNPs predict h2 K a, and the unshrunk terms fit what that
    // leaves.
    private Dictionary<string, double[]> Fit()
    {
        int samples = _residual.Length;
        var members = new Matrix(Folds, samples);
        for (int sample = 0; sample < samples; sample++)
        {
            for (int fold = 0; fold < Folds; fold++)
            {
                members[fold, sample] = sample % Folds == fold ? 0 : 1;
            }
        }

        (Matrix Basis, Matrix Orthonormalizer)[] designs =
        [
            .. Enumerable.Range(0, Folds).Select(fold => DesignAmong(members.Row(fold))),
        ];
        Matrix weights = members.Clone();
        RowProducts.Weigh(weights, _residual, weights);
        _genome.ProjectAmong(members, Array.ConvertAll(designs, design => design.Basis), _heritability, weights);
        Vectors.Scale(_heritability, weights.Storage, weights.Storage);

        Dictionary<string, double[]> parts = _genome
            .Chromosomes.Union(_chromosomeOfRow.OfType<string>())
            .ToDictionary(name => name, _ => new double[samples]);
        for (int fold = 0; fold < Folds; fold++)
        {
            Matrix predictions = _genome.TimesByChromosome(weights.SliceRows(fold, 1));
            double[] coefficients = UnshrunkCoefficients(designs[fold], predictions);
            foreach ((int row, string chromosome) in _genome.Chromosomes.Index())
            {
                AddHeldOut(fold, 1, predictions.Row(row), parts[chromosome]);
            }

            foreach ((int row, string? chromosome) in _chromosomeOfRow.Index().Where(row => row.Item is not null))
            {
                AddHeldOut(fold, coefficients[row], _unshrunk.Row(row), parts[chromosome!]);
            }
        }

        return parts;
    }

    private static void AddHeldOut(int fold, double factor, ReadOnlySpan<double> values, double[] scores)
    {
        for (int sample = fold; sample < scores.Length; sample += Folds)
        {
            scores[sample] += factor * values[sample];
        }
    }

    private (Matrix Basis, Matrix Orthonormalizer) DesignAmong(ReadOnlySpan<double> members)
    {
        Matrix rows = _unshrunk.Clone();
        RowProducts.Weigh(rows, members, rows);
        double[] squares = [.. Enumerable.Range(0, rows.Rows).Select(row => Vectors.SumOfSquares(_unshrunk.Row(row)))];
        Matrix orthonormalizer = Cholesky.Orthonormalizer(
            Grams.OfRows(rows, rows),
            squares,
            DependentShare,
            new Scratch()
        );
        var basis = new Matrix(orthonormalizer.Rows, rows.Columns);
        BuiltinLinearAlgebra.Best.MultiplyAdd(1, orthonormalizer, transposeA: false, rows, basis);
        return (basis, orthonormalizer);
    }

    private double[] UnshrunkCoefficients((Matrix Basis, Matrix Orthonormalizer) design, Matrix predictions)
    {
        double[] left = [.. _residual];
        predictions.AddTransposedTimes(-1, [.. Enumerable.Repeat(1.0, predictions.Rows)], left);
        double[] coordinates = new double[design.Basis.Rows];
        design.Basis.Times(left, coordinates);
        double[] coefficients = new double[_unshrunk.Rows];
        design.Orthonormalizer.AddTransposedTimes(1, coordinates, coefficients);
        return coefficients;
    }
}
