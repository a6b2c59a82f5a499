namespace Spa3G.Worker.Blocks;

/// <summary>
/// The one proxy of work: a rough count of multiplications, in seconds at a round rate. It is the same on every
/// machine, so the blocks are too. A gene's size is its number of components, or the rank of its kernel.
/// </summary>
public readonly record struct WorkProxy(int Samples, double FixedEffects)
{
    /// <summary>The follow-up of a hit counts as this many exact tests.</summary>
    public const double TestsInFollowUp = 15;

    public const double PerSecond = 1e11;

    /// <summary>The 16-bit numbers that the first pass holds of one component.</summary>
    public double FirstPassDepth { get; init; } = Samples;

    /// <summary>Whether each test goes through a matrix of all samples by all samples.</summary>
    public bool HasKinshipMatrix { get; init; }

    /// <summary>A test of the inflation's sample, as a share of an exact one.</summary>
    public double InflationCost { get; init; } = 1;

    /// <summary>Readying genes of this size in all for a block's first pass.</summary>
    public double Loading(double size) => 100 * size * Samples / PerSecond;

    public double FirstPass(double size1, double size2) => (1000 + FirstPassDepth * size1 * size2) / PerSecond;

    /// <summary>The Gram matrix of a pair's features, its eigenvalues and a tail.</summary>
    public double ExactTest(double size1, double size2)
    {
        double features = size1 + size2 + Math.Min(size1 * size2, Samples);
        double gram = Samples * (FixedEffects + features) * (features + 100);
        double kinship = HasKinshipMatrix ? 40.0 * Samples * Samples : 0;
        return (gram + kinship + 5 * Math.Pow(features, 3) + 3e5) / PerSecond;
    }
}
