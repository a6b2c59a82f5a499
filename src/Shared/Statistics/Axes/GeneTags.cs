using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>
/// The features that stand for all of a gene's, after the covariates: those that vary enough, less each that repeats an
/// earlier tag. Many threads may use it at once.
/// </summary>
public sealed class GeneTags
{
    /// <summary>Of the gene's largest variance.</summary>
    private const double LeastVariance = 1.0 / 25;

    private const double RepeatR2 = 0.95;

    private readonly GeneCodes _codes;

    // Codes, ascending.
    private readonly int[] _candidates;
    private int[]? _tags;

    public GeneTags(AxesCohort cohort, int gene)
        : this(new GeneCodes(cohort, cohort.Study.Genes[gene], Scratch.OfThread)) { }

    internal GeneTags(GeneCodes codes)
    {
        _codes = codes;
        int[] all = [.. Enumerable.Range(0, _codes.Count)];
        double largest = all.Max(Variance);
        _candidates = Array.FindAll(all, code => Variance(code) >= LeastVariance * largest);

        double Variance(int code) => _codes.Weight(code) * _codes.SquaresLeft(code);
    }

    public long Bytes => _codes.Count * (8L * _codes.Coordinates.Columns + 44) + 300;

    /// <summary>Whether a tag of this gene has at least this r² with one of the other.</summary>
    /// <remarks>Choosing the tags costs more than one look at all features, which nearly always says no.</remarks>
    public bool AreAlike(AxesCohort cohort, GeneTags other, double leastR2) =>
        AnyAlike(cohort, _candidates, other, other._candidates, leastR2)
        && AnyAlike(cohort, Tags(cohort), other, other.Tags(cohort), leastR2);

    /// <param name="gram">Of all codes after the covariates, at any scales; unset if it is not at hand.</param>
    internal TagSet Describe(AxesCohort cohort, Matrix gram)
    {
        int[] tags = gram.IsUnset ? Tags(cohort) : Choose((rows, columns) => R2(gram, rows, columns));
        var coordinates = new Matrix(tags.Length, _codes.Coordinates.Columns);
        foreach ((int tag, int code) in tags.Index())
        {
            _codes.Coordinates.Row(code).CopyTo(coordinates.Row(tag));
        }

        double[] scales = Array.ConvertAll(tags, code => Math.Sqrt(cohort.SampleCount / _codes.SquaresLeft(code)));
        return new TagSet(_codes.Snps, tags, scales, coordinates);
    }

    private int[] Tags(AxesCohort cohort) => _tags ??= Choose((rows, columns) => R2(cohort, rows, this, columns));

    private int[] Choose(Func<int[], int[], Matrix> r2Of)
    {
        List<int> tags = [];
        foreach (int[] slice in _candidates.Chunk(SnpProducts.SliceSnps))
        {
            double[] closest = LargestR2(slice, tags, r2Of);
            using Scratch.Frame frame = Scratch.OfThread.Enter();
            Matrix within = r2Of(slice, slice);
            for (int place = 0; place < slice.Length; place++)
            {
                if (closest[place] >= RepeatR2)
                {
                    continue;
                }

                tags.Add(slice[place]);
                for (int later = place + 1; later < slice.Length; later++)
                {
                    closest[later] = Math.Max(closest[later], within[place, later]);
                }
            }
        }

        return [.. tags];
    }

    private bool AnyAlike(AxesCohort cohort, int[] codes, GeneTags other, int[] otherCodes, double leastR2) =>
        codes
            .Chunk(SnpProducts.SliceSnps)
            .Any(slice =>
                LargestR2(slice, otherCodes, (rows, columns) => R2(cohort, rows, other, columns)).Max() >= leastR2
            );

    // For each code of the slice.
    private static double[] LargestR2(int[] slice, IEnumerable<int> otherCodes, Func<int[], int[], Matrix> r2Of)
    {
        double[] largest = new double[slice.Length];
        foreach (int[] otherSlice in otherCodes.Chunk(SnpProducts.SliceSnps))
        {
            using Scratch.Frame frame = Scratch.OfThread.Enter();
            Matrix r2 = r2Of(slice, otherSlice);
            for (int row = 0; row < slice.Length; row++)
            {
                foreach (double value in r2.Row(row))
                {
                    largest[row] = Math.Max(largest[row], value);
                }
            }
        }

        return largest;
    }

    private static Matrix R2(Matrix gram, int[] rows, int[] columns)
    {
        Matrix r2 = Scratch.OfThread.Take(rows.Length, columns.Length);
        double[] inverses = Array.ConvertAll(columns, code => 1 / gram[code, code]);
        for (int row = 0; row < rows.Length; row++)
        {
            ReadOnlySpan<double> products = gram.Row(rows[row]);
            double inverse = 1 / products[rows[row]];
            Span<double> target = r2.Row(row);
            for (int column = 0; column < columns.Length; column++)
            {
                double product = products[columns[column]];
                target[column] = product * product * inverse * inverses[column];
            }
        }

        return r2;
    }

    // After the covariates, in working memory.
    private Matrix R2(AxesCohort cohort, int[] rows, GeneTags other, int[] columns)
    {
        KernelKind kernel = cohort.Study.Kernel;
        int codesPerSnp = SnpTable.CodesOf(kernel);
        SnpSet rowSnps = _codes.Snps.Pick(Array.ConvertAll(rows, code => code / codesPerSnp));
        SnpSet columnSnps = other._codes.Snps.Pick(Array.ConvertAll(columns, code => code / codesPerSnp));
        Matrix products = SnpProducts.Cross(cohort, rowSnps, columnSnps, kernel, Scratch.OfThread);
        Matrix r2 = Scratch.OfThread.Take(rows.Length, columns.Length);
        double[] columnSquares = Array.ConvertAll(columns, other._codes.SquaresLeft);
        for (int row = 0; row < rows.Length; row++)
        {
            ReadOnlySpan<double> ofRow = products.Row(row * codesPerSnp + rows[row] % codesPerSnp);
            ReadOnlySpan<double> coordinates = _codes.Coordinates.Row(rows[row]);
            double rowSquares = _codes.SquaresLeft(rows[row]);
            for (int column = 0; column < columns.Length; column++)
            {
                double absorbed = Vectors.Dot(coordinates, other._codes.Coordinates.Row(columns[column]));
                double left = ofRow[column * codesPerSnp + columns[column] % codesPerSnp] - absorbed;
                r2[row, column] = left * left / (rowSquares * columnSquares[column]);
            }
        }

        return r2;
    }
}
