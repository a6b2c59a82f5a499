using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Statistics.Genes;
using Spa3G.Shared.Statistics.Kinship;
using Spa3G.Shared.Studies;
using Spa3G.Shared.Threading;

namespace Spa3G.Coordinator.Preparation.Kinship;

/// <summary>Makes the relationship matrices that --kinship fits.</summary>
internal static class Relationships
{
    private const int ChunkVariants = 384;
    private const int PanelRows = 96;

    public static Relatedness Of(Study study, int threads) =>
        new([.. study.SampleSets.Select(set => Matrix(study, set, threads))]);

    /// <summary>From the study's own kinship matrix if it has one, else from all its genotypes.</summary>
    public static double[] Matrix(Study study, SampleSet set, int threads) =>
        study.SparseKinship is { } sparse ? sparse.Among(set.Samples).WriteOut()
        : study.Kinship is null ? FromGenotypes(study, set.Samples, threads)
        : Subset(study, set.Samples);

    private static double[] Subset(Study study, int[] samples)
    {
        double[] matrix = new double[samples.Length * samples.Length];
        for (int i = 0; i < matrix.Length; i++)
        {
            matrix[i] = study.Kinship![
                samples[i / samples.Length] * study.SampleIds.Count + samples[i % samples.Length]
            ];
        }

        return matrix;
    }

    // The mean over the varying SNPs of x x', with x = (g - 2f) / sqrt(2f (1 - f)) and missing calls at the mean.
    // Panels are fixed and the kernel is the built-in one, so the matrix does not depend on threads or back ends.
    private static double[] FromGenotypes(Study study, int[] samples, int threads)
    {
        int count = samples.Length;
        int used = 0;
        double[] data = new double[count * count];
        double[] dosages = new double[study.SampleIds.Count];
        double[] means = new double[ChunkVariants];
        var sums = new Matrix(data, count, count);

        // A fresh page that is read before it is written faults twice.
        sums.Clear();
        var chunk = new Matrix(ChunkVariants, count);
        var changes = new CallChanges(count);
        for (int variant = 0; variant < study.SnpCount; )
        {
            int rows = 0;
            for (; rows < ChunkVariants && variant < study.SnpCount; variant++)
            {
                study.Genotypes.Read(variant, firstSample: 0, dosages);
                bool varies = Fill(dosages, samples, chunk.Row(rows), out means[rows], out double spread);
                rows += varies && !KinshipSnp.IsSingleton(means[rows], spread, count) ? 1 : 0;
            }

            used += rows;
            if (!changes.TryAdd(chunk.SliceRows(0, rows), means, sums, threads))
            {
                AddProducts(chunk.SliceRows(0, rows), means, sums, threads);
            }
        }

        for (int row = 0; row < count; row++)
        {
            for (int column = row; column < count; column++)
            {
                sums[row, column] /= Math.Max(1, used);
                sums[column, row] = sums[row, column];
            }
        }

        return data;
    }

    // Returns whether the SNP varies.
    private static bool Fill(double[] dosages, int[] samples, Span<double> filled, out double mean, out double spread)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            filled[i] = dosages[samples[i]];
        }

        return SnpTable.FillMissing(filled, sizes: default, out mean, out spread);
    }

    // To the upper triangle. It overwrites the dosages.
    private static void AddProducts(Matrix dosages, double[] means, Matrix sums, int threads)
    {
        for (int row = 0; row < dosages.Rows; row++)
        {
            double scale = KinshipSnp.ScaleOf(means[row]);
            foreach (ref double value in dosages.Row(row))
            {
                value = (value - means[row]) * scale;
            }
        }

        int count = sums.Rows;
        Crew.For(threads, (count + PanelRows - 1) / PanelRows, panel =>
        {
            int start = panel * PanelRows;
            int height = Math.Min(PanelRows, count - start);
            BuiltinLinearAlgebra.Best.MultiplyAdd(
                1,
                dosages.SliceColumns(start, height),
                transposeA: true,
                dosages.SliceColumns(start, count - start),
                sums.Slice(start, start, height, count - start)
            );
        });
    }
}
