using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;
using Spa3G.Shared.Statistics.Axes;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Checks;

/// <summary>
/// Evenly spaced SNPs that stand for the genome, after the covariates and at one variance. One matrix of their
/// correlations serves every pair of chromosomes. Many threads may use it at once.
/// </summary>
public sealed class AncestrySnps
{
    public const int Components = 5;
    public const int FewestSnps = 50;
    public const int MostSnps = 2000;

    // Of the SNPs' variance, beyond twice what chance gives.
    private const double FinerShare = 0.01;

    // Ancestry that matters stands far above the other eigenvalues, and is found long before they are.
    private const double Tolerance = 2e-5;

    // The covariates are taken to explain a SNP of which they leave less than this share of the variance.
    private const double LeastVarianceLeft = 1e-8;

    private readonly AxesCohort _cohort;
    private readonly XChromosome _x;
    private readonly SnpSet _snps;

    // In single precision and with padded rows, since reading it is most of the work.
    private readonly float[] _correlations;
    private readonly int _stride;

    // One over each SNP's length after the covariates; zero where they explain it.
    private readonly double[] _scales;

    public AncestrySnps(AxesCohort cohort)
    {
        Study study = cohort.Study;
        int[] spaced = EvenSample.Of([.. Enumerable.Range(0, study.SnpCount)], Math.Min(MostSnps, study.SnpCount));
        var work = new Scratch();
        _cohort = cohort;
        _x = new XChromosome(study.Variants);
        _snps = SnpSet.Of(cohort, spaced, work);

        Matrix gram = SnpProducts.Gram(cohort, _snps, KernelKind.AlleleMatching, work, rounds: true);
        RemoveCovariates(gram);
        _scales = new double[_snps.Count];
        for (int snp = 0; snp < _scales.Length; snp++)
        {
            double left = gram[snp, snp];
            _scales[snp] = left > LeastVarianceLeft * Math.Pow(_snps.Spreads[snp], 2) ? 1 / Math.Sqrt(left) : 0;
        }

        _stride = QuantizedColumns.Padded(_snps.Count);
        _correlations = new float[_snps.Count * _stride];
        RowProducts.Weigh(gram, _scales, gram);
        for (int snp = 0; snp < _scales.Length; snp++)
        {
            Vectors.Scale(_scales[snp], gram.Row(snp), gram.Row(snp));
            SingleColumns.Convert(gram.Row(snp), CorrelationsOf(snp));
        }
    }

    /// <summary>
    /// The leading principal components of the SNPs on other chromosomes than some variants', one row each at the
    /// variance 1. There are none if those SNPs are too few.
    /// </summary>
    public Matrix ComponentsApartFrom(int[] variants)
    {
        double[] elsewhere = Elsewhere(variants);
        double count = Vectors.Sum(elsewhere);
        if (count < FewestSnps)
        {
            return new Matrix(0, _cohort.SampleCount);
        }

        Matrix vectors = Eigenvectors(elsewhere, Components, out _);
        Matrix loadings = vectors.SliceRows(0, Math.Min(Components, vectors.Rows));
        RowProducts.Weigh(loadings, _scales, loadings);
        RowProducts.Weigh(loadings, elsewhere, loadings);
        Matrix components = Combine(loadings);
        for (int row = 0; row < components.Rows; row++)
        {
            double length = GramSchmidt.Remove(_cohort.Cohort.Basis, components.Row(row));
            Vectors.Scale(Math.Sqrt(components.Columns) / length, components.Row(row), components.Row(row));
        }

        return components;
    }

    /// <summary>
    /// Whether ancestry has more axes than the check tries: the next component of every other chromosome still explains
    /// a part of the remaining chromosomes' SNPs, which neither linkage nor chance would.
    /// </summary>
    public bool HasFinerStructure()
    {
        int[] ofEach = [.. _snps.Variants.DistinctBy(ChromosomeOf)];
        double[] half = Elsewhere([.. ofEach.Where((_, place) => place % 2 == 0)]);
        double[] rest = Elsewhere([.. ofEach.Where((_, place) => place % 2 == 1)]);
        if (Math.Min(Vectors.Sum(half), Vectors.Sum(rest)) < FewestSnps)
        {
            return false;
        }

        Matrix vectors = Eigenvectors(half, Components + 1, out double[] variances);
        if (vectors.Rows <= Components)
        {
            return false;
        }

        double[] covariances = new double[_snps.Count];
        Multiply(vectors.Row(Components), half, rest, covariances);
        double share = Vectors.SumOfSquares(covariances) / variances[Components] / Vectors.Sum(rest);
        return share > FinerShare + 2.0 / _cohort.SampleCount;
    }

    /// <summary>Hands over each SNP on another chromosome than some variants', after the covariates.</summary>
    public void ForEachApartFrom(int[] variants, Action<Span<double>> use)
    {
        double[] elsewhere = Elsewhere(variants);
        var dosages = new Matrix(1, _cohort.SampleCount);
        foreach (int snp in Enumerable.Range(0, _snps.Count).Where(snp => elsewhere[snp] > 0))
        {
            _snps.Decode(_cohort, KernelKind.AlleleMatching, snp, 0, dosages, Scratch.OfThread);
            GramSchmidt.Remove(_cohort.Cohort.Basis, dosages.Row(0));
            use(dosages.Row(0));
        }
    }

    private Matrix Eigenvectors(double[] counted, int wanted, out double[] variances) =>
        LeadingEigen.Find(
            _snps.Count,
            Vectors.Sum(counted),
            (vector, image) => Multiply(vector, counted, counted, image),
            found => found.Length < wanted ? 0 : found[wanted - 1],
            out variances,
            Tolerance
        );

    // The correlations of some SNPs with others, times a vector.
    private void Multiply(ReadOnlySpan<double> vector, double[] columns, double[] rows, Span<double> image)
    {
        float[] masked = new float[_stride];
        Vectors.Multiply(vector, columns, image);
        SingleColumns.Convert(image, masked);
        for (int snp = 0; snp < image.Length; snp++)
        {
            image[snp] = rows[snp] > 0 ? SingleColumns.Dot(CorrelationsOf(snp), masked) : 0;
        }
    }

    // 1 for each SNP that counts, and 0 for the others.
    private double[] Elsewhere(int[] variants)
    {
        string[] own = Array.ConvertAll(variants, ChromosomeOf);
        return
        [
            .. _snps.Variants.Select(
                (variant, snp) => _scales[snp] > 0 && !own.Contains(ChromosomeOf(variant)) ? 1.0 : 0
            ),
        ];
    }

    private string ChromosomeOf(int variant) => _x.Unify(_cohort.Study.Variants[variant].Chromosome);

    private Span<float> CorrelationsOf(int snp) => _correlations.AsSpan(snp * _stride, _stride);

    // The dosages are centred, so the intercept has no part in them.
    private void RemoveCovariates(Matrix gram)
    {
        Matrix covariates = _cohort.Cohort.Basis.SliceRows(1, _cohort.Cohort.Basis.Rows - 1);
        if (covariates.Rows == 0)
        {
            return;
        }

        var coordinates = new Matrix(covariates.Rows, _snps.Count);
        _snps.ForEachPatch(_cohort, KernelKind.AlleleMatching, Scratch.OfThread, (snp, sample, patch) =>
            RowProducts.Best.Add(
                covariates.SliceColumns(sample, patch.Columns),
                patch,
                coordinates.SliceColumns(snp, patch.Rows)
            )
        );
        _cohort.Cohort.Algebra.MultiplyAdd(-1, coordinates, transposeA: true, coordinates, gram);
    }

    // A multiple of the loadings times the centred dosages: under either kernel, a SNP's codes add up to that.
    private Matrix Combine(Matrix loadings)
    {
        int codesPerSnp = SnpTable.CodesOf(_cohort.Study.Kernel);
        var ofCodes = new Matrix(loadings.Rows, codesPerSnp * loadings.Columns);
        for (int row = 0; row < ofCodes.Rows; row++)
        {
            for (int code = 0; code < ofCodes.Columns; code++)
            {
                ofCodes[row, code] = loadings[row, code / codesPerSnp];
            }
        }

        var absorbed = new Matrix(loadings.Rows, _cohort.Covariates.Rows);
        return new AxesRecipe(_snps, new double[loadings.Rows], ofCodes, absorbed)
            .Expand(_cohort, Scratch.OfThread)
            .Rows;
    }
}
