using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Spa3G.Shared.LinearAlgebra;
using Spa3G.Shared.LinearAlgebra.Quantized;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>
/// The Gram matrix of dosages that are whole steps of 1/255, as those of an 8-bit BGEN file are, multiplied in 16-bit
/// integers. For one thread.
/// </summary>
internal sealed class DosageGram(SimdWidth width)
{
    private const int StepsPerCopy = 255;
    private const int ChunkSamples = 2048;
    private const double Slack = 1e-9;

    private readonly IntegerRows<short> _steps = new();
    private readonly IntegerProducts _products = new(width);
    private readonly double[] _dosages = new double[ChunkSamples];

    /// <summary>The lower triangle, for the centred dosages.</summary>
    /// <param name="rounds">Whether other dosages, and missing ones, may take the nearest step.</param>
    /// <param name="gram">Zeros at first, and again if the dosages do not fit.</param>
    public bool TryFill(AxesCohort cohort, SnpSet snps, bool rounds, Matrix gram)
    {
        double[] sums = new double[snps.Count];
        for (int start = 0; start < cohort.SampleCount; start += ChunkSamples)
        {
            int samples = Math.Min(ChunkSamples, cohort.SampleCount - start);
            _steps.Resize(snps.Count, samples);
            _dosages.AsSpan(samples).Clear();
            for (int snp = 0; snp < snps.Count; snp++)
            {
                cohort.Read(snps.Variants[snp], start, _dosages.AsSpan(0, samples), Scratch.OfThread);
                if (!Round(snps.Means[snp], _steps.Row(snp), ref sums[snp]) && !rounds)
                {
                    gram.Clear();
                    return false;
                }
            }

            _products.AddTo(gram, _steps, _steps);
        }

        for (int row = 0; row < snps.Count; row++)
        {
            Vectors.AddScaled(-sums[row] / cohort.SampleCount, sums, gram.Row(row));
            Vectors.Scale(1.0 / (StepsPerCopy * StepsPerCopy), gram.Row(row), gram.Row(row));
        }

        return true;
    }

    // Returns whether nothing was lost.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Round(double mean, Span<short> steps, ref double sum)
    {
        ReadOnlySpan<Vector256<double>> fours = MemoryMarshal.Cast<double, Vector256<double>>(_dosages);
        Span<Vector128<short>> target = MemoryMarshal.Cast<short, Vector128<short>>(steps);
        Vector256<double> sums = default;
        Vector256<double> errors = default;
        for (int place = 0; place < target.Length; place++)
        {
            Vector256<double> lower = Scaled(fours[2 * place], mean);
            Vector256<double> upper = Scaled(fours[2 * place + 1], mean);
            (Vector256<double> wholeLower, Vector256<double> wholeUpper) = (
                Vector256.Round(lower),
                Vector256.Round(upper)
            );
            sums += wholeLower + wholeUpper;
            errors += Vector256.Abs(lower - wholeLower) + Vector256.Abs(upper - wholeUpper);
            Vector256<int> eight = Vector256.ConvertToInt32Native(Vector256.Narrow(wholeLower, wholeUpper));
            target[place] = Vector128.Narrow(eight.GetLower(), eight.GetUpper());
        }

        sum += Vector256.Sum(sums);
        return Vector256.Sum(errors) < Slack;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Scaled(Vector256<double> dosages, double mean) =>
        Vector256.ConditionalSelect(Vector256.IsNaN(dosages), Vector256.Create(mean), dosages) * StepsPerCopy;
}
