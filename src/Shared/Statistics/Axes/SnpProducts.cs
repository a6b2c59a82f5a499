using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>
/// Products of SNPs over a cohort's samples: in integers where that is exact, and else in double precision.
/// </summary>
public static class SnpProducts
{
    /// <summary>The most SNPs on a side of one product.</summary>
    internal const int SliceSnps = 512;

    private const int ChunkSamples = 192;

    [ThreadStatic]
    private static CallProducts? _calls;

    [ThreadStatic]
    private static DosageGram? _dosages;

    private static CallProducts Calls => _calls ??= new(SimdWidths.Best);

    private static DosageGram Dosages => _dosages ??= new(SimdWidths.Best);

    /// <summary>The largest squared correlation between a SNP of one set and a SNP of the other.</summary>
    public static double MaxR2(AxesCohort cohort, SnpSet first, SnpSet second, Scratch work)
    {
        double largest = 0;
        for (int row = 0; row < first.Count; row += SliceSnps)
        {
            SnpSet rows = first.Slice(row, Math.Min(SliceSnps, first.Count - row));
            for (int column = 0; column < second.Count; column += SliceSnps)
            {
                SnpSet columns = second.Slice(column, Math.Min(SliceSnps, second.Count - column));
                largest = Math.Max(largest, LargestCorrelation(cohort, rows, columns, work));
            }
        }

        return largest < 1e-10 ? 0 : Math.Min(1, largest * largest);
    }

    /// <summary>The correlations of one SNP with several.</summary>
    public static double[] Correlations(AxesCohort cohort, SnpSet one, SnpSet others, Scratch work)
    {
        if (others.Count == 0)
        {
            return [];
        }

        using Scratch.Frame frame = work.Enter();
        Matrix products = Cross(cohort, one, others, KernelKind.AlleleMatching, work);
        return [.. others.Spreads.Select((spread, other) => products[0, other] / (one.Spreads[0] * spread))];
    }

    /// <summary>The Gram matrix of the codes that <see cref="SnpSet.Decode"/> gives, in working memory.</summary>
    /// <param name="rounds">Whether two digits of a dosage are enough.</param>
    internal static Matrix Gram(AxesCohort cohort, SnpSet snps, KernelKind kernel, Scratch work, bool rounds = false)
    {
        int codes = snps.Count * SnpTable.CodesOf(kernel);
        Matrix gram = work.Zeros(codes, codes);
        using Scratch.Frame frame = work.Enter();
        if (kernel == KernelKind.AlleleMatching && CallProducts.Serve(cohort, snps))
        {
            Calls.Fill(cohort, snps, snps, gram, work);
        }
        else if (kernel != KernelKind.AlleleMatching || !Dosages.TryFill(cohort, snps, rounds, gram))
        {
            for (int sample = 0; sample < cohort.SampleCount; sample += ChunkSamples)
            {
                using Scratch.Frame chunkFrame = work.Enter();
                Matrix bySample = work.Transpose(Chunk(cohort, snps, kernel, sample, work));
                Grams.AddLower(bySample, gram, cohort.Cohort.Algebra);
            }
        }

        Grams.Mirror(gram);
        return gram;
    }

    /// <summary>The products of two sets' codes, in working memory.</summary>
    internal static Matrix Cross(AxesCohort cohort, SnpSet rows, SnpSet columns, KernelKind kernel, Scratch work)
    {
        int codesPerSnp = SnpTable.CodesOf(kernel);
        Matrix products = work.Zeros(rows.Count * codesPerSnp, columns.Count * codesPerSnp);
        using Scratch.Frame frame = work.Enter();
        if (
            kernel == KernelKind.AlleleMatching
            && CallProducts.Serve(cohort, rows)
            && CallProducts.Serve(cohort, columns)
        )
        {
            // A copy, since one set with itself would get only a triangle.
            Calls.Fill(cohort, rows, columns with { }, products, work);
            return products;
        }

        for (int sample = 0; sample < cohort.SampleCount; sample += ChunkSamples)
        {
            using Scratch.Frame chunkFrame = work.Enter();
            Matrix left = Chunk(cohort, rows, kernel, sample, work);
            Matrix right = work.Transpose(Chunk(cohort, columns, kernel, sample, work));
            cohort.Cohort.Algebra.MultiplyAdd(1, left, transposeA: false, right, products);
        }

        return products;
    }

    private static double LargestCorrelation(AxesCohort cohort, SnpSet rows, SnpSet columns, Scratch work)
    {
        using Scratch.Frame frame = work.Enter();
        Matrix products = Cross(cohort, rows, columns, KernelKind.AlleleMatching, work);
        double largest = 0;
        for (int row = 0; row < rows.Count; row++)
        {
            for (int column = 0; column < columns.Count; column++)
            {
                double correlation = products[row, column] / (rows.Spreads[row] * columns.Spreads[column]);
                largest = double.MaxNative(largest, Math.Abs(correlation));
            }
        }

        return largest;
    }

    private static Matrix Chunk(AxesCohort cohort, SnpSet snps, KernelKind kernel, int firstSample, Scratch work)
    {
        int samples = Math.Min(ChunkSamples, cohort.SampleCount - firstSample);
        Matrix chunk = work.Take(snps.Count * SnpTable.CodesOf(kernel), samples);
        snps.Decode(cohort, kernel, 0, firstSample, chunk, work);
        return chunk;
    }
}
