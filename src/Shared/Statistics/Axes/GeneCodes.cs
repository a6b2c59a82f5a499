using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>
/// A gene's codes G in one cohort, known by their weights and by how much of each the covariates' basis U takes.
/// </summary>
internal sealed class GeneCodes
{
    private readonly double[] _squares;

    public GeneCodes(AxesCohort cohort, Gene gene, Scratch work)
    {
        Snps = SnpSet.Of(cohort, gene.Variants, work);
        RootWeights = RootWeightsOf(cohort.Study, gene, Snps);
        Coordinates = new Matrix(Count, cohort.Covariates.Rows);
        _squares = new double[Count];
        if (cohort.Study.Kernel != KernelKind.AlleleMatching)
        {
            Snps.ForEachPatch(cohort, cohort.Study.Kernel, work, (code, _, patch) => AddSquares(code, patch));
            Snps.AddProducts(cohort, cohort.Covariates, Coordinates, work);
            return;
        }

        // Centred dosages have no part in the intercept.
        int others = Coordinates.Columns - 1;
        Vectors.Multiply(Snps.Spreads, Snps.Spreads, _squares);
        Snps.AddProducts(cohort, cohort.Covariates.SliceRows(1, others), Coordinates.SliceColumns(1, others), work);
    }

    public SnpSet Snps { get; }

    public int Count => RootWeights.Length;

    /// <summary>The roots of weights that sum to 1.</summary>
    public double[] RootWeights { get; }

    /// <summary>G'U, one row a code.</summary>
    public Matrix Coordinates { get; }

    public double Weight(int code) => RootWeights[code] * RootWeights[code];

    /// <summary>A code's sum of squares about its mean, without its weight.</summary>
    public double CentredSquares(int code) => _squares[code] - Coordinates[code, 0] * Coordinates[code, 0];

    /// <summary>The same after the covariates.</summary>
    public double SquaresLeft(int code) => _squares[code] - Vectors.SumOfSquares(Coordinates.Row(code));

    private static double[] RootWeightsOf(Study study, Gene gene, SnpSet snps)
    {
        int codesPerSnp = SnpTable.CodesOf(study.Kernel);
        double[] weights = new double[snps.Count * codesPerSnp];
        for (int code = 0; code < weights.Length; code++)
        {
            int snp = code / codesPerSnp;
            double minorFrequency = Math.Min(snps.Means[snp], 2 - snps.Means[snp]) / 2;
            weights[code] =
                study.Weighting == SnpWeighting.File
                    ? gene.Weights![Array.BinarySearch(gene.Variants, snps.Variants[snp])]
                    : SnpTable.Weight(study.Weighting, minorFrequency);
        }

        double total = Vectors.Sum(weights);
        return Array.ConvertAll(weights, weight => Math.Sqrt(weight / total));
    }

    private void AddSquares(int code, Matrix patch)
    {
        for (int row = 0; row < patch.Rows; row++)
        {
            _squares[code + row] += Vectors.SumOfSquares(patch.Row(row));
        }
    }
}
