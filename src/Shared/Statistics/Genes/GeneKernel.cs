using System.IO.Hashing;
using System.Runtime.InteropServices;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Tails;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Genes;

/// <summary>
/// A gene's kernel (1 + ZZ') / 2 in one cohort, in low-rank form: Z has as many columns as its rank, and is stored
/// once for each class of samples with the same genotypes. Immutable.
/// </summary>
public sealed class GeneKernel
{
    private GeneKernel(Cohort cohort, int[] classOf, double[] classSizes, SnpTable snps, Scratch scratch)
    {
        Cohort = cohort;
        ClassOf = classOf;
        ClassSizes = classSizes;
        Variants = snps.Variants;
        var axes = PrincipalAxes.Of(snps, classSizes, cohort.Algebra, scratch);
        Energies = axes.Energies;
        Padded = new Matrix(classSizes.Length, (Rank + 4) & ~3);
        cohort.Algebra.MultiplyAdd(1, snps.Codes, transposeA: true, axes.Rotation, Features);
        SquaredNorms = new double[classSizes.Length];
        for (int group = 0; group < classSizes.Length; group++)
        {
            Padded[group, 0] = 1;
            SquaredNorms[group] = Vectors.SumOfSquares(Features.Row(group));
        }

        SnpLoadings = new Matrix(Variants.Length, Rank);
        for (int code = 0; code < snps.Codes.Rows; code++)
        {
            int snp = code / snps.CodesPerSnp;
            Vectors.AddScaled(
                1 / (snps.CodesPerSnp * snps.Spreads[snp]),
                axes.Loadings.Row(code),
                SnpLoadings.Row(snp)
            );
        }

        Means = new double[Rank];
        Features.AddTransposedTimes(1.0 / cohort.SampleCount, classSizes, Means);
        SamplesByClass = SortByClass(classOf, classSizes);

        Matrix classSums = scratch.Take(cohort.Basis.Rows, classSizes.Length);
        for (int column = 0; column < classSums.Rows; column++)
        {
            Vectors.SumByGroup(cohort.DualBasis.Row(column), classOf, classSums.Row(column));
        }

        Coordinates = new Matrix(classSums.Rows, Rank);
        cohort.Algebra.MultiplyAdd(1, classSums, transposeA: false, Features, Coordinates);
        Gram = new Matrix(Rank, Rank);
        cohort.Gram(classOf, classSizes, Features, Gram, scratch);
        ResidualGram = new Matrix(Rank, Rank);
        Gram.CopyTo(ResidualGram);
        cohort.Algebra.MultiplyAdd(-1, Coordinates, transposeA: true, Coordinates, ResidualGram);
        Eigenvalues = ExactSpectrum
            .Eigenvalues(scratch.Copy(ResidualGram), new double[Rank], cohort.ResidualDimensions, cohort.Algebra)
            .ToArray();

        var hash = new XxHash128();
        hash.Append(MemoryMarshal.AsBytes(classOf.AsSpan()));
        hash.Append(MemoryMarshal.AsBytes(snps.Codes.Storage));
        hash.Append(MemoryMarshal.AsBytes(snps.Weights.AsSpan()));
        Fingerprint = KernelFingerprint.Of(hash);
    }

    public Cohort Cohort { get; }

    /// <summary>The gene's variants that vary in the cohort, ascending.</summary>
    public int[] Variants { get; }

    public int SnpCount => Variants.Length;

    public int Rank => Energies.Length;

    /// <summary>Equal for two genes of a cohort only if every statistic of theirs is equal, to the last bit.</summary>
    public KernelFingerprint Fingerprint { get; }

    /// <summary>Each sample's row of <see cref="Features"/>.</summary>
    public int[] ClassOf { get; }

    public double[] ClassSizes { get; }

    /// <summary>Z, one row a class. Over the samples its columns are orthogonal, the longest first.</summary>
    public Matrix Features => Padded.SliceColumns(1, Rank);

    /// <summary>The squared lengths of the columns of Z.</summary>
    public double[] Energies { get; }

    /// <summary>|z|^2, one a class.</summary>
    public double[] SquaredNorms { get; }

    /// <summary>The means of the columns of Z.</summary>
    public double[] Means { get; }

    /// <summary>The eigenvalues of ZZ' after the fixed effects, largest first, without the zeros.</summary>
    public double[] Eigenvalues { get; }

    public long Bytes =>
        8L * (ClassOf.Length + (Padded.Columns + 2L) * Padded.Rows + (SnpCount + 2L * Rank + Coordinates.Rows) * Rank);

    /// <summary>[1, Z], with zeros up to a whole number of vectors.</summary>
    internal Matrix Padded { get; }

    internal int[] SamplesByClass { get; }

    /// <summary>
    /// One row a SNP: its centred dosages at unit length, as a combination of the centred columns of Z.
    /// </summary>
    internal Matrix SnpLoadings { get; }

    /// <summary>U'Z.</summary>
    internal Matrix Coordinates { get; }

    /// <summary>Z'Z, in the cohort's inner product.</summary>
    internal Matrix Gram { get; }

    /// <summary>Z'Z after the fixed effects.</summary>
    internal Matrix ResidualGram { get; }

    /// <summary>Null if none of the gene's SNPs varies in the cohort.</summary>
    public static GeneKernel? Of(Study study, int gene, Cohort cohort) =>
        Build(study.Genotypes, study.SampleIds.Count, study.Genes[gene], study.Weighting, study.Kernel, cohort);

    /// <summary>From one array of dosages a SNP, over the samples of a cohort that was made without a study.</summary>
    public static GeneKernel? FromDosages(IReadOnlyList<double[]> snps, Cohort cohort) =>
        Build(
            new InMemoryGenotypes(snps),
            cohort.SampleCount,
            new Gene("", null, 0, 0, [.. Enumerable.Range(0, snps.Count)]),
            SnpWeighting.Equal,
            KernelKind.AlleleMatching,
            cohort
        );

    /// <summary>Z'r.</summary>
    public double[] Scores(TraitResidual trait)
    {
        double[] scores = new double[Rank];
        Scores(trait, scores);
        return scores;
    }

    /// <summary>|Z'r|^2.</summary>
    public double Statistic(TraitResidual trait)
    {
        Span<double> scores = Rank <= 256 ? stackalloc double[Rank] : new double[Rank];
        Scores(trait, scores);
        return Vectors.SumOfSquares(scores);
    }

    /// <summary>The gene's own exact test; NaN if the covariates absorb the gene.</summary>
    public double LogP(TraitResidual trait) =>
        ExactSpectrum.IsTestable(Vectors.Sum(Eigenvalues), Gram.Trace(), Cohort.ResidualDimensions)
            ? RatioTail.LogP(new Spectrum(Eigenvalues, Cohort.ResidualDimensions), Statistic(trait))
            : double.NaN;

    private static GeneKernel? Build(
        IGenotypes genotypes,
        int studySamples,
        Gene gene,
        SnpWeighting weighting,
        KernelKind kind,
        Cohort cohort
    )
    {
        Scratch scratch = Scratch.OfThread;
        using Scratch.Frame frame = scratch.Enter();
        var classes = GenotypeClasses.Of(
            genotypes,
            studySamples,
            gene.Variants,
            cohort.Samples,
            scratch,
            out Matrix dosages
        );
        double[] sizes = new double[classes.Count];
        foreach (int group in classes.ClassOf)
        {
            sizes[group]++;
        }

        var snps = new SnpTable(gene, dosages, sizes, weighting, kind, scratch);
        return snps.Variants.Length == 0 ? null : new GeneKernel(cohort, classes.ClassOf, sizes, snps, scratch);
    }

    private void Scores(TraitResidual trait, Span<double> scores)
    {
        Scratch scratch = Scratch.OfThread;
        using Scratch.Frame frame = scratch.Enter();
        Span<double> classSums = scratch.Take(ClassSizes.Length);
        Vectors.SumByGroup(trait.Values, ClassOf, classSums);
        scores[..Rank].Clear();
        Features.AddTransposedTimes(1, classSums, scores);
    }

    private static int[] SortByClass(int[] classOf, double[] classSizes)
    {
        int[] next = new int[classSizes.Length];
        int[] sorted = new int[classOf.Length];
        for (int group = 1; group < next.Length; group++)
        {
            next[group] = next[group - 1] + (int)classSizes[group - 1];
        }

        for (int sample = 0; sample < classOf.Length; sample++)
        {
            sorted[next[classOf[sample]]++] = sample;
        }

        return sorted;
    }
}
