using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>
/// Finds a gene's leading principal axes after the covariates. With codes G, weights w and the covariates' basis U,
/// they come from the eigenvectors of sqrt(w) (G'G - G'UU'G) sqrt(w).
/// </summary>
public sealed class AxesSearch
{
    public const int MostAxes = 16;
    public const double Share = 0.9;

    /// <summary>
    /// Past this order, or past four times the samples, streaming the codes beats holding their Gram matrix.
    /// </summary>
    public const int LargestGram = 4096;

    private const double WeightPower = 0.25;

    // Variances this close count as equal, and stay together, so that no rotation among them matters.
    private const double Tie = 1e-6;
    private const double AbsorbedShare = 1e-9;
    private const int LargestFullySolved = 64;

    private readonly AxesCohort _cohort;
    private readonly SnpSet _snps;
    private readonly Scratch _work;
    private readonly KernelKind _kernel;
    private readonly double[] _rootWeights;

    // G'U, one row a code.
    private readonly Matrix _coordinates;
    private double _centredTrace;
    private double _trace;

    private AxesSearch(AxesCohort cohort, Gene gene, Scratch work)
    {
        _cohort = cohort;
        _work = work;
        _kernel = cohort.Study.Kernel;
        _snps = SnpSet.Of(cohort, gene.Variants, work);
        _rootWeights = RootWeights(gene);
        _coordinates = work.Zeros(Codes, cohort.BasisBySample.Columns);
    }

    private int Codes => _rootWeights.Length;

    /// <summary>A gene that the covariates absorb has no axes.</summary>
    public static AxesRecipe Find(AxesCohort cohort, int gene, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        return new AxesSearch(cohort, cohort.Study.Genes[gene], work).Find();
    }

    private AxesRecipe Find()
    {
        MeasureCodes();
        double[] variances = [];
        Matrix directions = _trace > AbsorbedShare * _centredTrace ? Eigenvectors(out variances) : default;
        bool absorbed = variances.Length == 0 || variances[0] <= AbsorbedShare * _centredTrace;
        double floor = absorbed ? double.PositiveInfinity : Floor(variances);
        int count = variances.Count(variance => variance >= floor);

        double[] weights = new double[count];
        var loadings = new Matrix(count, Codes);
        for (int axis = 0; axis < count; axis++)
        {
            weights[axis] = Math.Pow(variances[axis] / variances[0], WeightPower);
            Span<double> row = loadings.Row(axis);
            Vectors.Multiply(directions.Row(axis), _rootWeights, row);
            Vectors.Scale(Math.Sqrt(_cohort.SampleCount * weights[axis] / variances[axis]), row, row);
        }

        var inCovariates = new Matrix(count, _coordinates.Columns);
        _cohort.Cohort.Algebra.MultiplyAdd(1, loadings, transposeA: false, _coordinates, inCovariates);
        return new AxesRecipe(_snps, weights, loadings, inCovariates);
    }

    // The least variance of an axis; zero if these largest variances do not reach it.
    private double Floor(ReadOnlySpan<double> variances)
    {
        double held = 0;
        for (int axis = 0; axis < variances.Length; axis++)
        {
            held += variances[axis];
            if (axis + 1 == MostAxes || held >= Share * (1 - Tie) * _trace)
            {
                return variances[axis] * (1 - Tie);
            }
        }

        return 0;
    }

    private double[] RootWeights(Gene gene)
    {
        int codesPerSnp = SnpTable.CodesOf(_kernel);
        SnpWeighting weighting = _cohort.Study.Weighting;
        double[] weights = new double[_snps.Count * codesPerSnp];
        for (int code = 0; code < weights.Length; code++)
        {
            int snp = code / codesPerSnp;
            double minorFrequency = Math.Min(_snps.Means[snp], 2 - _snps.Means[snp]) / 2;
            weights[code] =
                weighting == SnpWeighting.File
                    ? gene.Weights![Array.BinarySearch(gene.Variants, _snps.Variants[snp])]
                    : SnpTable.Weight(weighting, minorFrequency);
        }

        double total = Vectors.Sum(weights);
        return Array.ConvertAll(weights, weight => Math.Sqrt(weight / total));
    }

    // Fills in the coordinates, and the weighted variance before and after the covariates.
    private void MeasureCodes()
    {
        double[] squares = new double[Codes];
        if (_kernel == KernelKind.AlleleMatching && _coordinates.Columns == 1)
        {
            Vectors.Multiply(_snps.Spreads, _snps.Spreads, squares);
        }
        else
        {
            _snps.ForEachPatch(_cohort, _kernel, _work, AddPatch);
        }

        for (int code = 0; code < Codes; code++)
        {
            double weight = _rootWeights[code] * _rootWeights[code];
            _centredTrace += weight * (squares[code] - _coordinates[code, 0] * _coordinates[code, 0]);
            _trace += weight * (squares[code] - Vectors.SumOfSquares(_coordinates.Row(code)));
        }

        void AddPatch(int code, int sample, Matrix patch)
        {
            Matrix basis = _cohort.BasisBySample.SliceRows(sample, patch.Columns);
            _cohort.Cohort.Algebra.MultiplyAdd(
                1,
                patch,
                transposeA: false,
                basis,
                _coordinates.SliceRows(code, patch.Rows)
            );
            for (int row = 0; row < patch.Rows; row++)
            {
                squares[code + row] += Vectors.SumOfSquares(patch.Row(row));
            }
        }
    }

    private Matrix Eigenvectors(out double[] variances)
    {
        if (Codes > Math.Max(LargestFullySolved, Math.Min(LargestGram, 4 * _cohort.SampleCount)))
        {
            return LeadingEigen.Find(Codes, _trace, TimesStreamed, Floor, out variances);
        }

        Matrix gram = SnpProducts.Gram(_cohort, _snps, _kernel, _work);
        _cohort.Cohort.Algebra.MultiplyAdd(-1, _coordinates, transposeA: false, _work.Transpose(_coordinates), gram);
        for (int code = 0; code < Codes; code++)
        {
            Vectors.Multiply(gram.Row(code), _rootWeights, gram.Row(code));
            Vectors.Scale(_rootWeights[code], gram.Row(code), gram.Row(code));
        }

        if (Codes > LargestFullySolved)
        {
            return LeadingEigen.Find(Codes, _trace, gram.Times, Floor, out variances);
        }

        variances = new double[Codes];
        return SymmetricEigen.Decompose(gram, variances);
    }

    private void TimesStreamed(ReadOnlySpan<double> vector, Span<double> image)
    {
        double[] loadings = new double[Codes];
        double[] bySample = new double[_cohort.SampleCount];
        double[] byCode = new double[Codes];
        Vectors.Multiply(vector, _rootWeights, loadings);
        _snps.ForEachPatch(_cohort, _kernel, _work, (code, sample, patch) =>
            patch.AddTransposedTimes(1, loadings.AsSpan(code), bySample.AsSpan(sample))
        );
        GramSchmidt.Remove(_cohort.Cohort.Basis, bySample);
        _snps.ForEachPatch(_cohort, _kernel, _work, AddPatch);
        Vectors.Multiply(byCode, _rootWeights, image);

        void AddPatch(int code, int sample, Matrix patch)
        {
            for (int row = 0; row < patch.Rows; row++)
            {
                byCode[code + row] += Vectors.Dot(patch.Row(row), bySample.AsSpan(sample));
            }
        }
    }
}
