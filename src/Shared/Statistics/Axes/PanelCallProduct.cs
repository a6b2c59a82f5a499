using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>
/// The product of <see cref="CallExpansion"/> under AVX2, which has too few registers to decode in. A word of calls is
/// decoded straight into the panels that <see cref="TileKernel"/> reads.
/// </summary>
internal static unsafe class PanelCallProduct
{
    private const int WordSamples = CallExpansion.WordSamples;
    private const int PanelSamples = 8;
    private const int Panels = WordSamples / PanelSamples;
    private const int PanelSize = SnpSet.PatchSnps * PanelSamples;

    [SkipLocalsInit]
    public static Matrix Multiply(Matrix loadings, double[] means, Matrix words, Scratch work)
    {
        int tiles = (loadings.Rows + TileKernel.Rows - 1) / TileKernel.Rows;
        Matrix sums = work.Zeros(tiles * TileKernel.Rows, words.Columns * WordSamples);
        double* unaligned = stackalloc double[Panels * PanelSize + 8];
        double* panels = (double*)(((nint)unaligned + 63) & ~63);
        for (int snp = 0; snp < words.Rows; snp += SnpSet.PatchSnps)
        {
            int count = Math.Min(SnpSet.PatchSnps, words.Rows - snp);
            Matrix patchLoadings = loadings.SliceColumns(snp, count);
            for (int word = 0; word < words.Columns; word++)
            {
                Decode(words.Slice(snp, word, count, 1), means.AsSpan(snp, count), panels);
                AddTiles(patchLoadings, panels, sums.SliceColumns(word * WordSamples, WordSamples));
            }
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Decode(Matrix words, ReadOnlySpan<double> means, double* panels)
    {
        fixed (Vector256<double>* ofByte = HardCall.DosagesOfByte)
        fixed (double* firstWord = words.Storage)
        {
            for (int snp = 0; snp < means.Length; snp++)
            {
                byte* calls = (byte*)(firstWord + (nint)snp * words.Stride);
                Vector256<double> mean = Vector256.Create(means[snp]);
                double* target = panels + snp * PanelSamples;
                for (int panel = 0; panel < Panels; panel++, calls += 2, target += PanelSize)
                {
                    SnpSet.Centred(ofByte[calls[0]], mean).Store(target);
                    SnpSet.Centred(ofByte[calls[1]], mean).Store(target + 4);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTiles(Matrix loadings, double* panels, Matrix sums)
    {
        double** axes = stackalloc double*[TileKernel.Rows];
        fixed (double* loadingData = loadings.Storage)
        fixed (double* sumData = sums.Storage)
        {
            for (int axis = 0; axis < loadings.Rows; axis += TileKernel.Rows)
            {
                for (int i = 0; i < TileKernel.Rows; i++)
                {
                    axes[i] = loadingData + (nint)Math.Min(axis + i, loadings.Rows - 1) * loadings.Stride;
                }

                for (int panel = 0; panel < Panels; panel++)
                {
                    double* dosages = panels + panel * PanelSize;
                    double* tile = sumData + (nint)axis * sums.Stride + panel * PanelSamples;
                    TileKernel.Run(SimdWidth.Avx2, loadings.Columns, 1, axes, 1, dosages, tile, sums.Stride);
                }
            }
        }
    }
}
