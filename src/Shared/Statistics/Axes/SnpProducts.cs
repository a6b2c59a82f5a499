using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>
/// Products of SNPs over a cohort's samples: counted in bits for hard calls, and multiplied out for the rest.
/// </summary>
public static class SnpProducts
{
    /// <summary>The most SNPs on a side of one product.</summary>
    internal const int SliceSnps = 512;

    private const int ChunkSamples = 192;
    private const int BandBytes = 512 << 10;

    // The planes of a tile's columns and of one row fit the first cache together.
    private const int ChunkWords = 544;
    private const int TileColumns = 4;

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
    internal static Matrix Gram(AxesCohort cohort, SnpSet snps, KernelKind kernel, Scratch work)
    {
        int codes = snps.Count * SnpTable.CodesOf(kernel);
        Matrix gram = work.Zeros(codes, codes);
        using Scratch.Frame frame = work.Enter();
        if (kernel == KernelKind.AlleleMatching && Planes(cohort, snps, work) is { } planes)
        {
            Count(planes, planes, cohort.SampleCount, gram, lowerOnly: true);
        }
        else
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
            && Planes(cohort, rows, work) is { } ofRows
            && Planes(cohort, columns, work) is { } ofColumns
        )
        {
            Count(ofRows, ofColumns, cohort.SampleCount, products, lowerOnly: false);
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

    private static CallPlanes? Planes(AxesCohort cohort, SnpSet snps, Scratch work) =>
        CallPlanes.Of(cohort.Study.Genotypes, snps.Variants, cohort.Mask, work);

    private static void Count(in CallPlanes rows, in CallPlanes columns, int samples, Matrix products, bool lowerOnly)
    {
        for (int word = 0; word < rows.Words; word += ChunkWords)
        {
            AddCounts(rows, columns, word..Math.Min(rows.Words, word + ChunkWords), products, lowerOnly);
        }

        rows.Centre(columns, samples, products, lowerOnly);
    }

    private static void AddCounts(
        in CallPlanes rows,
        in CallPlanes columns,
        Range words,
        Matrix products,
        bool lowerOnly
    )
    {
        // A band of rows stays in the cache while the columns go by.
        int band = BandBytes / (2 * sizeof(ulong) * words.GetOffsetAndLength(rows.Words).Length);
        for (int start = 0; start < products.Rows; start += band)
        {
            int end = Math.Min(products.Rows, start + band);
            for (int tile = 0; tile < (lowerOnly ? end : products.Columns); tile += TileColumns)
            {
                for (int row = lowerOnly ? Math.Max(start, tile) : start; row < end; row++)
                {
                    int last = Math.Min(tile + TileColumns, lowerOnly ? row + 1 : products.Columns);
                    rows.AddProducts(row, columns, tile, words, products.Row(row)[tile..last]);
                }
            }
        }
    }

    private static Matrix Chunk(AxesCohort cohort, SnpSet snps, KernelKind kernel, int firstSample, Scratch work)
    {
        int samples = Math.Min(ChunkSamples, cohort.SampleCount - firstSample);
        Matrix chunk = work.Take(snps.Count * SnpTable.CodesOf(kernel), samples);
        snps.Decode(cohort, kernel, 0, firstSample, chunk, work);
        return chunk;
    }
}
