using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Spa3G.Shared.LinearAlgebra;

namespace Spa3G.Shared.Statistics.Axes;

/// <summary>
/// A gene's axes in 16-bit integers, for the screen alone: one axis after another, each on its own scale.
/// </summary>
public readonly ref struct RoundedAxes(ReadOnlySpan<short> entries, ReadOnlySpan<double> steps, double error)
{
    public ReadOnlySpan<short> Entries { get; } = entries;

    /// <summary>The value of one integer step, for each axis. No entry is off by more than half of it.</summary>
    public ReadOnlySpan<double> Steps { get; } = steps;

    /// <summary>The Frobenius norm of what the rounding changed; 0 in an omnibus scan, which needs no bound.</summary>
    public double Error { get; } = error;

    /// <summary>A bound on that norm once each sample is weighted by its entry of a unit vector.</summary>
    public double WeightedError => 0.501 * Math.Sqrt(Vectors.SumOfSquares(Steps));

    /// <summary>
    /// A bound on that of any gene's axes: they are orthogonal, and the longest has a mean square of 1.
    /// </summary>
    public static double LargestSingularValue(int samples) => Math.Sqrt(samples) * (1 + 1e-4);

    public static RoundedAxes Of(GeneAxes axes) => Of(axes, axis => LargestMagnitude(axes.Rows.Row(axis)));

    /// <summary>
    /// No value exceeds its axis's length, so with that as the scale an entry does not depend on the other samples.
    /// </summary>
    /// <param name="samples">Of the whole cohort, of which the axes may hold only some.</param>
    public static RoundedAxes OnFixedScale(GeneAxes axes, int samples)
    {
        RoundedAxes rounded = Of(axes, axis => Math.Sqrt(axes.Weights[axis]) * LargestSingularValue(samples));
        return new RoundedAxes(rounded.Entries, rounded.Steps, error: 0);
    }

    /// <summary>At some samples alone.</summary>
    public RoundedAxes Pick(int[] samples)
    {
        short[] picked = new short[Steps.Length * samples.Length];
        for (int axis = 0; axis < Steps.Length; axis++)
        {
            ReadOnlySpan<short> entries = Axis(axis);
            Span<short> target = picked.AsSpan(axis * samples.Length, samples.Length);
            for (int place = 0; place < samples.Length; place++)
            {
                target[place] = entries[samples[place]];
            }
        }

        return new RoundedAxes(picked, Steps, error: 0);
    }

    public ReadOnlySpan<short> Axis(int axis)
    {
        int samples = Entries.Length / Steps.Length;
        return Entries.Slice(axis * samples, samples);
    }

    /// <summary>Fills the target with the values at as many samples as it has columns.</summary>
    public void CopyTo(int firstSample, Matrix target)
    {
        for (int axis = 0; axis < Steps.Length; axis++)
        {
            Convert(Axis(axis).Slice(firstSample, target.Columns), Steps[axis], target.Row(axis));
        }
    }

    private static RoundedAxes Of(GeneAxes axes, Func<int, double> largestOf)
    {
        int samples = axes.Rows.Columns;
        short[] entries = new short[axes.Count * samples];
        double[] steps = new double[axes.Count];
        double squaredError = 0;
        for (int axis = 0; axis < axes.Count; axis++)
        {
            steps[axis] = largestOf(axis) / short.MaxValue;
            squaredError += Round(axes.Rows.Row(axis), steps[axis], entries.AsSpan(axis * samples, samples));
        }

        return new RoundedAxes(entries, steps, Math.Sqrt(squaredError));
    }

    private static void Convert(ReadOnlySpan<short> entries, double step, Span<double> values)
    {
        ReadOnlySpan<Vector128<short>> eights = MemoryMarshal.Cast<short, Vector128<short>>(entries);
        Span<Vector256<double>> fours = MemoryMarshal.Cast<double, Vector256<double>>(values);
        for (int i = 0; i < eights.Length; i++)
        {
            Vector256<float> exact = Vector256.ConvertToSingle(Vector256.WidenLower(eights[i].ToVector256Unsafe()));
            fours[2 * i] = Vector256.WidenLower(exact) * step;
            fours[2 * i + 1] = Vector256.WidenUpper(exact) * step;
        }

        for (int i = 8 * eights.Length; i < entries.Length; i++)
        {
            values[i] = entries[i] * step;
        }
    }

    private static double LargestMagnitude(ReadOnlySpan<double> values)
    {
        double largest = 0;
        foreach (double value in values)
        {
            largest = double.MaxNative(largest, Math.Abs(value));
        }

        return largest;
    }

    // Returns the squared error.
    private static double Round(ReadOnlySpan<double> values, double step, Span<short> entries)
    {
        double scale = step > 0 ? 1 / step : 0;
        double squares = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double scaled = values[i] * scale;
            double rounded = Math.Round(scaled);
            entries[i] = (short)double.ConvertToIntegerNative<int>(rounded);
            squares += (scaled - rounded) * (scaled - rounded);
        }

        return squares * step * step;
    }
}
