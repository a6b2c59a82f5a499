using System.Numerics;

namespace Spa3G.Shared.Statistics;

/// <summary>
/// xoshiro256**, seeded through SplitMix64. Unlike <see cref="Random"/>, its sequence is fixed across .NET versions,
/// which resumed runs rely on. Different stream numbers give independent sequences under one seed.
/// </summary>
public sealed class SeededRandom
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;

    private ulong _s0;
    private ulong _s1;
    private ulong _s2;
    private ulong _s3;
    private double _spareNormal = double.NaN;

    public SeededRandom(long seed, params ReadOnlySpan<long> stream)
    {
        ulong state = Mix((ulong)seed + GoldenGamma);
        foreach (long number in stream)
        {
            state = Mix(state + GoldenGamma) ^ Mix((ulong)number);
        }

        _s0 = Mix(state + GoldenGamma);
        _s1 = Mix(state + unchecked(2 * GoldenGamma));
        _s2 = Mix(state + unchecked(3 * GoldenGamma));
        _s3 = Mix(state + unchecked(4 * GoldenGamma));
    }

    public ulong NextBits()
    {
        ulong result = BitOperations.RotateLeft(_s1 * 5, 7) * 9;
        ulong shifted = _s1 << 17;
        _s2 ^= _s0;
        _s3 ^= _s1;
        _s1 ^= _s2;
        _s0 ^= _s3;
        _s2 ^= shifted;
        _s3 = BitOperations.RotateLeft(_s3, 45);
        return result;
    }

    /// <summary>Uniform on [0, 1).</summary>
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    /// <summary>Uniform on 0 to <paramref name="count"/> - 1.</summary>
    public int Next(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    /// <summary>A standard normal value, by Marsaglia's polar method.</summary>
    public double NextNormal()
    {
        if (!double.IsNaN(_spareNormal))
        {
            double spare = _spareNormal;
            _spareNormal = double.NaN;
            return spare;
        }

        double x;
        double y;
        double radius;
        do
        {
            x = 2 * NextDouble() - 1;
            y = 2 * NextDouble() - 1;
            radius = x * x + y * y;
        } while (radius is >= 1 or 0);

        double factor = Math.Sqrt(-2 * Math.Log(radius) / radius);
        _spareNormal = y * factor;
        return x * factor;
    }

    /// <summary>With 1 and -1, equally likely.</summary>
    public void FillWithSigns(Span<double> values)
    {
        foreach (ref double value in values)
        {
            value = (long)NextBits() < 0 ? -1 : 1;
        }
    }

    public void Shuffle<T>(Span<T> values)
    {
        for (int last = values.Length - 1; last > 0; last--)
        {
            int other = Next(last + 1);
            (values[last], values[other]) = (values[other], values[last]);
        }
    }

    private static ulong Mix(ulong value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }
}
