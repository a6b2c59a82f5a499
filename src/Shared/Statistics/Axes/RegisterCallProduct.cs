using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.Studies;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>The product of <see cref="CallExpansion"/> with the calls decoded in AVX-512 registers.</summary>
internal static unsafe class RegisterCallProduct
{
    private const int WordSamples = CallExpansion.WordSamples;
    private const int TileAxes = 4;
    private const int Codes = 4;

    public static Matrix Multiply(Matrix loadings, double[] means, Matrix words, Scratch work)
    {
        Matrix centred = CentredDosages(means, work);
        Matrix sums = work.Zeros((loadings.Rows + TileAxes - 1) / TileAxes * TileAxes, words.Columns * WordSamples);
        double** axes = stackalloc double*[TileAxes];
        fixed (
            double* loadingData = loadings.Storage,
                tables = centred.Storage,
                calls = words.Storage,
                sumData = sums.Storage
        )
        {
            for (int snp = 0; snp < words.Rows; snp += SnpSet.PatchSnps)
            {
                int count = Math.Min(SnpSet.PatchSnps, words.Rows - snp);
                for (int axis = 0; axis < loadings.Rows; axis += TileAxes)
                {
                    for (int i = 0; i < TileAxes; i++)
                    {
                        axes[i] = loadingData + (nint)Math.Min(axis + i, loadings.Rows - 1) * loadings.Stride + snp;
                    }

                    for (int word = 0; word < words.Columns; word++)
                    {
                        long* firstCalls = (long*)calls + (nint)snp * words.Stride + word;
                        double* tile = sumData + (nint)axis * sums.Stride + word * WordSamples;
                        AddTile(
                            count,
                            axes,
                            (Vector512<double>*)tables + snp,
                            firstCalls,
                            words.Stride,
                            tile,
                            sums.Stride
                        );
                    }
                }
            }
        }

        return sums;
    }

    // For each SNP and code, twice over, since a lookup also sees the lowest bit of the next sample's code.
    private static Matrix CentredDosages(double[] means, Scratch work)
    {
        Matrix centred = work.Take(means.Length, 2 * Codes);
        for (int snp = 0; snp < means.Length; snp++)
        {
            for (int place = 0; place < centred.Columns; place++)
            {
                int code = place % Codes;
                centred[snp, place] = code == HardCall.Missing ? 0 : HardCall.DosageOf(code) - means[snp];
            }
        }

        return centred;
    }

    // Four axes by the 32 samples of one word.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddTile(
        int snps,
        double** axes,
        Vector512<double>* tables,
        long* calls,
        nint callStride,
        double* tile,
        nint tileStride
    )
    {
        Vector512<ulong> shifts = Vector512.Create(0UL, 2, 4, 6, 8, 10, 12, 14);
        Vector512<double> c00 = default,
            c01 = default,
            c02 = default,
            c03 = default,
            c10 = default,
            c11 = default,
            c12 = default,
            c13 = default;
        Vector512<double> c20 = default,
            c21 = default,
            c22 = default,
            c23 = default,
            c30 = default,
            c31 = default,
            c32 = default,
            c33 = default;
        for (int snp = 0; snp < snps; snp++, calls += callStride)
        {
            Vector512<long> codes = Avx512F.ShiftRightLogicalVariable(Vector512.Create(*calls), shifts);
            Vector512<double> table = tables[snp];
            Vector512<double> x0 = Avx512F.PermuteVar8x64(table, codes);
            Vector512<double> x1 = Avx512F.PermuteVar8x64(table, codes >>> 16);
            Vector512<double> x2 = Avx512F.PermuteVar8x64(table, codes >>> 32);
            Vector512<double> x3 = Avx512F.PermuteVar8x64(table, codes >>> 48);
            Step(axes[0][snp], x0, x1, x2, x3, ref c00, ref c01, ref c02, ref c03);
            Step(axes[1][snp], x0, x1, x2, x3, ref c10, ref c11, ref c12, ref c13);
            Step(axes[2][snp], x0, x1, x2, x3, ref c20, ref c21, ref c22, ref c23);
            Step(axes[3][snp], x0, x1, x2, x3, ref c30, ref c31, ref c32, ref c33);
        }

        AddRow((Vector512<double>*)tile, c00, c01, c02, c03);
        AddRow((Vector512<double>*)(tile + tileStride), c10, c11, c12, c13);
        AddRow((Vector512<double>*)(tile + 2 * tileStride), c20, c21, c22, c23);
        AddRow((Vector512<double>*)(tile + 3 * tileStride), c30, c31, c32, c33);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step(
        double loading,
        Vector512<double> x0,
        Vector512<double> x1,
        Vector512<double> x2,
        Vector512<double> x3,
        ref Vector512<double> c0,
        ref Vector512<double> c1,
        ref Vector512<double> c2,
        ref Vector512<double> c3
    )
    {
        Vector512<double> factor = Vector512.Create(loading);
        c0 = Avx512F.FusedMultiplyAdd(factor, x0, c0);
        c1 = Avx512F.FusedMultiplyAdd(factor, x1, c1);
        c2 = Avx512F.FusedMultiplyAdd(factor, x2, c2);
        c3 = Avx512F.FusedMultiplyAdd(factor, x3, c3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddRow(
        Vector512<double>* row,
        Vector512<double> c0,
        Vector512<double> c1,
        Vector512<double> c2,
        Vector512<double> c3
    )
    {
        row[0] += c0;
        row[1] += c1;
        row[2] += c2;
        row[3] += c3;
    }
}
