using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>
/// Finds a gene's leading principal axes after the covariates. With codes G, weights w and the covariates' basis U,
/// they come from the eigenvectors of sqrt(w) (G'G - G'UU'G) sqrt(w).
/// </summary>
public sealed class AxesSearch
{
    public const int MostAxes = 16;

    /// <summary>Of a human gene.</summary>
    public const int UsualAxes = 7;

    /// <summary>Equal variances may take a gene past <see cref="MostAxes"/>, but not past this.</summary>
    public const int MostTiedAxes = 2 * MostAxes;

    public const double Share = 0.9;

    /// <summary>
    /// Past this order, or past four times the samples, streaming the codes beats holding their Gram matrix.
    /// </summary>
    public const int LargestGram = 4096;

    internal const double WeightPower = 0.25;

    // Variances this close count as equal, and stay together, so that no rotation among them matters.
    private const double Tie = 1e-6;
    private const double LeastShareLeft = 1e-9;
    private const int LargestFullySolved = 64;

    // Of an eigenvector, as a share of the trace. A p-value then has at least six digits.
    private const double Residual = 1e-10;

    private readonly AxesCohort _cohort;
    private readonly SnpSet _snps;
    private readonly Scratch _work;
    private readonly KernelKind _kernel;
    private readonly double[] _rootWeights;

    // G'U, one row a code.
    private readonly Matrix _coordinates;

    // The weighted variance before and after the covariates.
    private readonly double _centredTrace;
    private readonly double _trace;
    private readonly double _absorbedShare;

    // Null unless the tags are wanted. They are chosen from the Gram matrix while it is at hand.
    private readonly GeneTags? _tagChoice;
    private TagSet? _tags;

    private AxesSearch(AxesCohort cohort, GeneCodes codes, bool withTags, Scratch work)
    {
        _tagChoice = withTags ? new GeneTags(codes) : null;
        _cohort = cohort;
        _work = work;
        _kernel = cohort.Study.Kernel;
        _snps = codes.Snps;
        _rootWeights = codes.RootWeights;
        _coordinates = codes.Coordinates;
        for (int code = 0; code < Codes; code++)
        {
            _centredTrace += codes.Weight(code) * codes.CentredSquares(code);
            _trace += codes.Weight(code) * codes.SquaresLeft(code);
            _absorbedShare = double.MaxNumber(_absorbedShare, 1 - codes.SquaresLeft(code) / codes.CentredSquares(code));
        }
    }

    private int Codes => _rootWeights.Length;

    /// <summary>A gene that the covariates absorb has no axes, and nor has one of many singletons alone.</summary>
    public static AxesRecipe Find(AxesCohort cohort, int gene, Scratch work, bool withTags = false)
    {
        using Scratch.Frame frame = work.Enter();
        return new AxesSearch(cohort, new GeneCodes(cohort, cohort.Study.Genes[gene], work), withTags, work).Find();
    }

    private AxesRecipe Find()
    {
        double[] variances = [];
        Matrix directions = _trace > LeastShareLeft * _centredTrace ? Eigenvectors(out variances) : default;
        bool absorbed = variances.Length == 0 || variances[0] <= LeastShareLeft * _centredTrace;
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
        TagSet? tags = count == 0 ? null : _tags ?? _tagChoice?.Describe(_cohort, gram: default);
        return new AxesRecipe(_snps, weights, loadings, inCovariates)
        {
            Tags = tags,
            AbsorbedShare = _kernel == KernelKind.AlleleMatching ? _absorbedShare : null,
        };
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
                return WithinCap(variances, variances[axis] * (1 - Tie));
            }
        }

        return 0;
    }

    // A long run of equal variances, as singletons give, is left out whole.
    private static double WithinCap(ReadOnlySpan<double> variances, double floor)
    {
        int count = 0;
        while (count < variances.Length && variances[count] >= floor)
        {
            count++;
        }

        return count > MostTiedAxes ? variances[count - 1] * (1 + 2 * Tie) : floor;
    }

    private Matrix Eigenvectors(out double[] variances)
    {
        if (Codes > Math.Max(LargestFullySolved, Math.Min(LargestGram, 4 * _cohort.SampleCount)))
        {
            return LeadingEigen.Find(Codes, _trace, TimesStreamed, Floor, out variances, Residual);
        }

        Matrix gram = SnpProducts.Gram(_cohort, _snps, _kernel, _work);
        _cohort.Cohort.Algebra.MultiplyAdd(-1, _coordinates, transposeA: false, _work.Transpose(_coordinates), gram);
        for (int code = 0; code < Codes; code++)
        {
            Vectors.Multiply(gram.Row(code), _rootWeights, gram.Row(code));
            Vectors.Scale(_rootWeights[code], gram.Row(code), gram.Row(code));
        }

        _tags = _tagChoice?.Describe(_cohort, gram);
        if (Codes > LargestFullySolved)
        {
            return LeadingEigen.Find(
                Codes,
                _trace,
                (vector, image) => LowerTriangle.Times(gram, vector, image),
                Floor,
                out variances,
                Residual
            );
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
        GramSchmidt.Remove(_cohort.Covariates, bySample);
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
