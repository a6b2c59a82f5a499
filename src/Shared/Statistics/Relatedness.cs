using System.Runtime.InteropServices;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics;

/// <summary>The genetic relationship matrix of each of a study's sample sets.</summary>
public sealed class Relatedness
{
    /// <summary>A matrix takes 8 n^2 bytes, and fitting it takes time in proportion to n^3.</summary>
    public const int MostSamples = 20_000;

    private const int ChunkVariants = 384;
    private const int PanelRows = 96;
    private const int ChunkNumbers = 1 << 20;

    private readonly double[][] _matrices;

    private Relatedness(double[][] matrices) => _matrices = matrices;

    /// <summary>From the study's own kinship matrix if it has one, else from all its genotypes.</summary>
    public static Relatedness Of(Study study, int threads) =>
        new([.. study.SampleSets.Select(set => study.Kinship is null ? FromGenotypes(study, set.Samples, threads) : Subset(study, set.Samples))]);

    public static Relatedness Read(Stream stream)
    {
        using var reader = new BinaryReader(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        var matrices = new double[reader.ReadInt32()][];
        for (int set = 0; set < matrices.Length; set++)
        {
            matrices[set] = new double[reader.ReadInt32()];
            for (int start = 0; start < matrices[set].Length; start += ChunkNumbers)
            {
                stream.ReadExactly(ChunkBytes(matrices[set], start));
            }
        }

        return new Relatedness(matrices);
    }

    /// <summary>Samples by samples, in the order of the set.</summary>
    public double[] Matrix(int sampleSet) => _matrices[sampleSet];

    public void Write(Stream stream)
    {
        using var writer = new BinaryWriter(stream, System.Text.Encoding.UTF8, leaveOpen: true);
        writer.Write(_matrices.Length);
        foreach (double[] matrix in _matrices)
        {
            writer.Write(matrix.Length);
            for (int start = 0; start < matrix.Length; start += ChunkNumbers)
            {
                writer.Write(ChunkBytes(matrix, start));
            }
        }
    }

    private static Span<byte> ChunkBytes(double[] matrix, int start) =>
        MemoryMarshal.AsBytes(matrix.AsSpan(start, Math.Min(ChunkNumbers, matrix.Length - start)));

    private static double[] Subset(Study study, int[] samples)
    {
        double[] matrix = new double[samples.Length * samples.Length];
        for (int i = 0; i < matrix.Length; i++)
        {
            matrix[i] = study.Kinship![samples[i / samples.Length] * study.SampleIds.Count + samples[i % samples.Length]];
        }

        return matrix;
    }

    // The mean over the varying SNPs of x x', with x = (g - 2f) / sqrt(2f (1 - f)) and missing calls at the mean.
    // Panels are fixed and the kernel is the built-in one, so the matrix does not depend on threads or back ends.
    private static double[] FromGenotypes(Study study, int[] samples, int threads)
    {
        int count = samples.Length, used = 0;
        double[] data = new double[count * count], dosages = new double[study.SampleIds.Count];
        Matrix sums = new(data, count, count), chunk = new(ChunkVariants, count);
        for (int variant = 0; variant < study.Variants.Count;)
        {
            int rows = 0;
            for (; rows < ChunkVariants && variant < study.Variants.Count; variant++)
            {
                study.Genotypes.Read(variant, dosages);
                rows += Standardize(dosages, samples, chunk.Row(rows)) ? 1 : 0;
            }

            used += rows;
            Parallel.For(0, (count + PanelRows - 1) / PanelRows, new ParallelOptions { MaxDegreeOfParallelism = threads }, panel =>
            {
                int start = panel * PanelRows, height = Math.Min(PanelRows, count - start);
                BuiltinLinearAlgebra.Best.MultiplyAdd(
                    1, chunk.Slice(0, start, rows, height), transposeA: true, chunk.Slice(0, start, rows, count - start), sums.Slice(start, start, height, count - start));
            });
        }

        for (int row = 0; row < count; row++)
        {
            for (int column = row; column < count; column++)
            {
                sums[column, row] = sums[row, column] /= Math.Max(1, used);
            }
        }

        return data;
    }

    private static bool Standardize(double[] dosages, int[] samples, Span<double> standardized)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            standardized[i] = dosages[samples[i]];
        }

        if (!SnpTable.FillMissing(standardized, sizes: default, out double mean, out _))
        {
            return false;
        }

        double scale = 1 / Math.Sqrt(mean * (1 - mean / 2));
        foreach (ref double value in standardized)
        {
            value = (value - mean) * scale;
        }

        return true;
    }
}
